import { button, complaint, fill, h, table } from "./dom.js";
import { changeOf, counted, figure, isLive,  scoreOf } from "./words.js";

const MOST_CHANGES = 1000;

/** @param {Run} run */
const standingOf = (run) => JSON.stringify([isLive(run), run.layout, run.sequence]);

/** Why a hole is fastened or free in a run's result. What the search did with it comes second. */
export class HolePanel {
  element = h("section", { className: "card", id: "hole", hidden: true });
  #hole = -1;
  /** The layout that the reason is of. */
  #explained = "";

  /** @param {Source} source @param {Joint} joint @param {(iteration: number) => void} goTo */
  constructor(source, joint, goTo) {
    this.source = source;
    this.joint = joint;
    this.goTo = goTo;
  }

  /** @param {Run} run @param {number} hole */
  show(run, hole) {
    const shown = this.#explain(run, hole);
    this.element.scrollIntoView({ block: "nearest" });
    return shown;
  }

  /** A reason holds for one layout only. @param {Run} run */
  async keepUpWith(run) {
    if (this.#hole < 0 || this.#explained === standingOf(run)) return;
    if (!isLive(run)) await this.#explain(run, this.#hole);
    else fill(this.element, this.element.firstChild, h("p", {}, "The layout has changed since. Pick the hole again."));
  }

  /** @param {Run} run @param {number} hole */
  async #explain(run, hole) {
    [this.#hole, this.#explained] = [hole, standingOf(run)];
    const reason = h("div", { role: "status" }, h("p", { className: "quiet" }, "Solving with this hole changed…"));
    const changes = h("details", {}, h("summary", {}, "What the search did with it"));
    changes.addEventListener("toggle", async () => changes.append(...await this.#changesOf(run, hole)), { once: true });
    fill(this.element, h("h2", {}, `Hole ${this.joint.holes[hole].id}`), reason, changes).hidden = false;
    fill(reason, await this.#reasonOf(run, this.joint.holes[hole].id).catch(complaint));
  }

  /** @param {Run} run @param {string} id */
  async #reasonOf(run, id) {
    const explained = await this.source.explain(run, id);
    const found = [...explained.holes, ...explained.freeHoles].find(({ hole }) => hole === id);
    const layout = isLive(explained.run) ? "best so far" : "result";
    const state = `It is ${explained.run.layout.includes(id) ? "fastened" : "free"} in the ${layout}. `;
    const left = `This report holds no reason for it. Run: fixturemesh explain ${run.runId} --hole ${id}`;
    return h("p", {}, h("b", {}, state), found?.reason ?? left);
  }

  /** @param {Run} run @param {number} hole */
  async #changesOf(run, hole) {
    /** @type {HoleChange[]} */
    const changes = [];
    let count = 0;
    for await (const change of this.source.holeChanges(run, this.joint, hole)) {
      if (++count <= MOST_CHANGES || change.changedBest) changes.push(change);
    }
    const shown = changes.toSorted((a, b) => Number(b.changedBest) - Number(a.changedBest));
    const rowOf = (/** @type {HoleChange} */ change) => {
      const { iteration, filled, remove, add, valueBefore, valueAfter, violationBefore, violationAfter } = change;
      const hasGain = valueBefore !== undefined && !violationBefore && !violationAfter;
      return [
        button(String(iteration), () => this.goTo(iteration), `Go to iteration ${iteration}`),
        filled ? "filled" : "freed",
        changeOf(remove, add), scoreOf(valueAfter, violationAfter), hasGain && figure(valueBefore - valueAfter),
      ];
    };
    return [
      h("p", { className: "quiet" },
        `${counted(count, "decision")} filled or freed it. Each value is that of the layout `
        + "at the time, not of the result. Those that changed the best layout come first."),
      table(["Iteration", "Hole", "Change", "Value", "Gain"], shown.map(rowOf),
        (row) => (shown[row].changedBest ? "chosen" : "")),
    ];
  }
}

/**
 * A field to name a hole in, which on a long joint is quicker than finding it.
 * @param {Joint} joint @param {(hole: number) => void} onHole
 */
export function holeFinder(joint, onHole) {
  const id = h("input", { size: 8, required: true, spellcheck: false, oninput: () => id.setCustomValidity("") });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const hole = joint.holes.findIndex((each) => each.id === id.value.trim());
    id.setCustomValidity(hole < 0 ? `The holes run from ${joint.holes[0].id} to ${joint.holes.at(-1)?.id}.` : "");
    if (id.reportValidity()) onHole(hole);
  };
  return h("form", { className: "group", onsubmit }, h("label", {}, "Hole", id), h("button", {}, "Explain"));
}
