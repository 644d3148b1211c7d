import { button, definitions, fill, h } from "./dom.js";
import { counted, isLive, verdictOf } from "./words.js";

const UNTRUSTED = "the record does not verify; what follows is only its claim";

/** What stands with a verdict. @param {Assessment} assessment @returns {[string, string][]} */
export const linesOf = ({ gaps, target, measured, worst, elsewhere, holdOut, proof, warnings }) => [
  ["Gaps", gaps], ["Target", target], ["Measured", measured], ["Worst place", worst], ["Elsewhere", elsewhere],
  ["Hold-out", holdOut], ["Proof", proof], ["Warning", warnings.join(". Also: ")],
];

/** @param {string} word @param {string} summary */
export const banner = (word, summary) => h("p", { className: `banner ${word.toLowerCase().replace(" ", "-")}` },
  h("b", {}, word), " ", h("span", {}, summary));

/** @param {Verdict} verdict */
function signatureOf({ signingKeyId, trusted }) {
  if (!signingKeyId) return "Not signed.";
  const key = `key ${signingKeyId.slice(0, 16)}…`;
  return trusted ? `Signed by the given ${key}` : `Signed by ${key}, which was not compared with a key that you trust.`;
}

/** PASS or FAIL against the target, and under it the other question: whether the record is intact. */
export class VerdictPanel {
  #verdict = h("div", { id: "verdict", role: "status" });
  #record = h("div", { id: "record", role: "status" });
  #lines = h("dl", { id: "assessment" });
  #receipt = h("input", { placeholder: "Receipt (optional)", ariaLabel: "Receipt", spellcheck: false });
  #keys = h("input", { type: "file", multiple: true, accept: ".pem,.pub" });
  #isFull = h("input", { type: "checkbox" });
  #isBroken = false;
  /** @type {Run | null} */
  #run = null;

  /** @param {Source} source @param {string} runId */
  constructor(source, runId) {
    this.source = source;
    this.runId = runId;
    const keys = !source.isOffline && h("label", {}, "Public key", this.#keys);
    const full = !source.isOffline && h("label", { title: "Solve every candidate again" }, this.#isFull, "Full");
    const check =
      h("span", { className: "group end" }, keys, this.#receipt, full, button("Verify", () => this.verify()));
    this.element = h("section", { className: "card" },
      this.#verdict, h("div", { className: "record" }, this.#record, check), this.#lines);
    this.#say("not checked yet.");
  }

  /** @param {Run} run */
  show(run) {
    // A history that was checked before its end has grown since.
    if (this.#run && isLive(this.#run) && !isLive(run)) this.#say("not checked yet.").className = "";
    const word = this.#isBroken ? "NO VERDICT" : verdictOf(run);
    const summary = this.#isBroken ? UNTRUSTED : run.assessment.summary;
    const shown = banner(word, summary);

    // A screen reader would read an unchanged verdict again.
    if (this.#verdict.textContent !== shown.textContent) fill(this.#verdict, shown);
    fill(this.#lines, ...definitions(linesOf(run.assessment)));
    document.title = `${word} · ${run.jointName} · ${run.runId} · FixtureMesh`;
    this.#run = run;
  }

  async verify() {
    const receipt = this.#receipt.value.trim();
    this.#say("checking the chain, the model, the decisions and the scores…");
    try {
      const found = await this.source.verify(this.runId, receipt, await this.#publicKeys(), this.#isFull.checked);
      const checked =
        `${counted(found.events, "event")} checked, ${counted(found.layoutsSolved, "layout")} solved again`;
      const hash = h("small", {}, found.valid ? "Receipt " : "Last hash read ", h("code", {}, found.headHash));
      this.#say(
        found.valid ? `intact. ${checked}${receipt ? "; the receipt matches" : ""}.` : `NOT VALID. ${found.problem}`,
        hash, found.valid && h("small", {}, signatureOf(found)),
        ...(found.warnings ?? []).map((warning) => h("small", {}, `Warning: ${warning}.`)),
        this.source.isOffline && h("small", {},
          "That was so when the report was written. A report proves nothing by itself: verify the run's archive."));
      this.#isBroken = !found.valid && (this.#run === null || verdictOf(this.#run) !== "PENDING");
      this.#record.className = found.valid ? "" : "notice invalid";
      if (this.#run) this.show(this.#run);
    } catch (failure) {
      this.#say(`could not be checked: ${/** @type {Error} */ (failure).message}`);
    }
  }

  async #publicKeys() {
    const keys = await Promise.all([...this.#keys.files ?? []].map((file) => file.text()));
    if (keys.some((key) => key.includes("PRIVATE KEY"))) throw new Error("that is a private key, and was not sent.");
    return keys;
  }

  /** @param {string} state @param {...(Node | false)} more */
  #say(state, ...more) {
    return fill(this.#record, h("b", {}, "Record: "), state, ...more);
  }
}
