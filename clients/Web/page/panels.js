import { button, fill, h, table } from "./dom.js";
import { changeOf, counted, figure, isJudgedByDrill, mm, moveOf, percent, startedAt } from "./words.js";

const MOST_CANDIDATES = 200;
const MOST_CHANGES = 1000;

/** @param {string[]} rules */
function namesOf(rules) {
  return rules.map((rule) => rule.replace("SHOP_RULE_", "").replaceAll("_", " ").toLowerCase()).join(" and ");
}

/** Release 1.0 gave no p-value, and its alarm may be chance. @param {HoldOut} held */
function heldOutOf(held) {
  const alarm = held.pValue === undefined ? ": flagged by release 1.0, perhaps by chance" : ": OVERFITTED";
  const failures = held.measures.drillingFailureRate ?? held.measures.assemblyFailureRate;
  return `${percent(failures)} of ${counted(held.samples, "sample")} fail `
    + `(${percent(held.failureRateLow)} to ${percent(held.failureRateHigh)})${held.overfitted ? alarm : ""}`;
}

/** Why the target is not met, or nothing if it is. @param {Run} run */
function outcomeOf({ outcome, obstacles, needsShim, spec }) {
  const layout = spec.minFasteners ? "layout" : `layout of ${counted(spec.fasteners, "fastener")}`;
  const without = obstacles.length > 0 ? `; without the rule on ${namesOf(obstacles)}, one does` : "";
  if (needsShim) return "NOT MET. Proved: no layout meets it, so the gap needs a shim";
  if (outcome === "OUTCOME_NOT_FOUND") {
    return `NOT MET. No ${layout} was found that meets it, but one may exist${without}`;
  }
  const isProved = outcome === "OUTCOME_BLOCKED" || outcome === "OUTCOME_IMPOSSIBLE";
  return isProved && `NOT MET. Proved: no ${layout} that keeps the rules meets it${without}`;
}

/** The gaps at rest and under the drill. @param {Run} run @returns {[string, string | false][]} */
function gapsOf({ measures, meetsTolerance, spec, findings }) {
  if (!measures) return [];
  const verdict = `, ${meetsTolerance ? "within" : "OVER"} the tolerance of ${spec.criterion.tolerance}\u00a0mm`;
  const [atRest, drilled] = isJudgedByDrill(measures) ? [" at rest", verdict] : [verdict, ""];
  const place = findings?.worstHole ? `, at hole ${findings.worstHole}` : "";
  return [
    ["Largest gap", mm(measures.maxGap) + atRest],
    ["Drilling gap", measures.maxDrillingGap !== undefined && mm(measures.maxDrillingGap) + drilled + place],
  ];
}

/** @param {Run} run @returns {[string, string][]} */
export function factsOf(run) {
  const { spec, measures, findings, sequence = [] } = run;
  const held = findings?.holdOut;
  const proof = run.provenOptimal ? (spec.minFasteners ? "proved the fewest" : "proved optimal") : "the best found";
  const rules = [
    spec.required.length > 0 && `required: ${spec.required.join(", ")}`, spec.forbidden.length > 0 && `forbidden: ${spec.forbidden.join(", ")}`,
    spec.minSpacing > 0 && `${spec.minSpacing} mm apart`, spec.criterion.maxContactForce > 0 && `contact force up to ${spec.criterion.maxContactForce} N`,
  ];
  /** @type {[string, string | false | undefined][]} */
  const facts = [
    ...gapsOf(run),
    ["Layout", measures && `${counted(run.layout.length, "fastener")}, ${proof}: ${run.layout.join(", ")}`],
    ["Sequence", sequence.length > 0 && `${counted(sequence.length, "step")}: ${sequence.join(", ")}`],
    ["Slack at the end", findings?.slack?.join(", ")],
    ["Target", outcomeOf(run)],
    ["Resumed", run.leg > 0 && `${counted(run.leg, "time")} from its best layout, as it could not go on exactly`],
    ["Search", `${spec.method}, seed ${spec.seed}: ${counted(run.iterations, "iteration")}, ${counted(run.solves, "solve")}, ${run.elapsedSeconds.toFixed(1)} s`],
    ["Asked by", `${run.caller}, ${startedAt(run)}`],
    ["Over tolerance", measures && measures.defectProbability > 0 && !isJudgedByDrill(measures)
      && `${percent(measures.defectProbability)} of the nodes, `
        + `in ${percent(measures.assemblyFailureRate)} of the samples`],
    ["Held out", held && heldOutOf(held)],
    ["Rules", rules.filter(Boolean).join("; ")],
    ["Error", run.error],
  ];
  return facts.flatMap(([name, value]) => (value ? [[name, value]] : []));
}

/** What an iteration tried, what it took, and why that follows. @param {RunEvent} event @param {Joint} joint */
export function decisionPanel({ iteration: decision, progress, omitted }, joint) {
  const merit = (/** @type {Candidate} */ tried) => (decision.guided ? tried.guide : tried.value) + tried.handicap;
  const chosen = decision.candidates[decision.chosen ?? -1];
  const tried = counted(decision.range?.count ?? decision.candidates.length + (omitted ?? 0), "candidate");
  const bar = decision.threshold === undefined ? "" : ` below the threshold of ${figure(decision.threshold)}`;
  const effect = chosen && (decision.baseValue === undefined ? `at ${figure(chosen.value)}` : `from ${figure(decision.baseValue)} to ${figure(chosen.value)}`);
  const waived = decision.waivedRules ?? [];
  const hasMerit = decision.guided || decision.candidates.some((candidate) => candidate.handicap !== 0);
  const ranked = decision.candidates.toSorted((a, b) => merit(a) - merit(b)).slice(0, MOST_CANDIDATES);
  return [
    h("h2", {}, `Iteration ${progress.iterations.toLocaleString("en")}: ${decision.step}`, progress.best?.iteration === progress.iterations && h("span", { className: "badge finished" }, "new best")),
    h("p", { className: "quiet" }, decision.reason),
    waived.length > 0 && h("p", {}, `The rule on ${namesOf(waived)} is set aside here, so this is no result.`),
    decision.cutShort && h("p", {}, "The solve budget ran out before all of it was scored."),
    h("p", {}, chosen ? h("b", {}, `Taken: ${moveOf(joint, chosen.move)}, ${effect}. `) : h("b", {}, "Nothing was taken. "),
      chosen ? `It is the ${decision.rule === "RULE_FIRST" ? "first" : "lowest"}${hasMerit ? " in merit" : ""} of ${tried}${bar}.` : `None of ${tried} came${bar}.`),
    table(["Tried", "Value", ...(hasMerit ? ["Merit"] : [])],
      ranked.map((candidate) => [moveOf(joint, candidate.move), ...[candidate.value, ...(hasMerit ? [merit(candidate)] : [])].map((value) => `${candidate.abandoned ? "≥ " : ""}${figure(value)}`)]),
      (row) => (ranked[row] === chosen ? "chosen" : "")),
    omitted !== undefined && h("p", { className: "quiet" }, "A report of so long a run lists the other candidates only where the best layout changed."),
  ];
}

/** @param {Source} source @param {Run} run @param {Joint} joint @param {number} hole @param {(iteration: number) => void} goTo */
export async function holePanel(source, run, joint, hole, goTo) {
  /** @type {HoleChange[]} */
  const changes = [];
  let count = 0;
  for await (const change of source.holeChanges(run, joint, hole)) {
    if (++count <= MOST_CHANGES || change.changedBest) changes.push(change);
  }
  const { id } = joint.holes[hole];
  const shown = changes.toSorted((a, b) => Number(b.changedBest) - Number(a.changedBest));
  return [
    h("h2", {}, `Hole ${id}`),
    h("p", { className: "quiet" }, `It is ${run.layout.includes(id) ? "fastened" : "free"} in the result. ${counted(count, "decision")} filled or freed it; those that changed the best layout come first.`),
    table(["Iteration", "", "Change", "Value", "Gain"], shown.map((change) => [
      button(String(change.iteration), () => goTo(change.iteration), `Go to iteration ${change.iteration}`), change.filled ? "filled" : "freed", changeOf(change.remove, change.add),
      figure(change.valueAfter), change.valueBefore === undefined ? "" : figure(change.valueBefore - change.valueAfter),
    ]), (row) => (shown[row].changedBest ? "chosen" : "")),
  ];
}

/** @param {Source} source @param {string} runId */
export function verifyPanel(source, runId) {
  const receipt = h("input", { placeholder: "Receipt (optional)", ariaLabel: "Receipt", spellcheck: false });
  const outcome = h("div", { id: "verdict", role: "status" });
  async function verify() {
    fill(outcome, h("p", { className: "quiet" }, "Checking the chain, the model, the decisions and the scores…"));
    try {
      const verdict = await source.verify(runId, receipt.value.trim());
      const checked = `${counted(verdict.events, "event")} checked, ${counted(verdict.layoutsSolved, "layout")} solved again${receipt.value.trim() ? "; the receipt matches" : ""}.`;
      fill(outcome, h("p", { className: verdict.valid ? "verdict valid" : "verdict invalid" }, h("b", {}, verdict.valid ? "Valid. " : "Not valid. "), verdict.valid ? checked : verdict.problem,
        h("br"), verdict.valid ? "Head hash " : "Last hash read ", h("code", {}, verdict.headHash),
        ...(verdict.warnings ?? []).map((warning) => h("small", {}, `Warning: ${warning}.`)),
        source.isOffline && h("small", {}, "This is the verdict from when the report was written. A report proves nothing by itself: verify the run's archive.")));
    } catch (failure) {
      fill(outcome, h("p", { className: "verdict invalid" }, `The run could not be checked: ${/** @type {Error} */ (failure).message}`));
    }
  }
  if (source.isOffline) verify();
  return { controls: h("span", { className: "group end" }, receipt, button("Verify", verify)), outcome, verify };
}
