import { h, table } from "./dom.js";
import { counted,  moveOf, scoreOf } from "./words.js";

const MOST_CANDIDATES = 200;

/** @param {string[]} rules */
function namesOf(rules) {
  return rules.map((rule) => rule.replace("SHOP_RULE_", "").replaceAll("_", " ").toLowerCase()).join(" and ");
}

/** @param {Decision} decision @param {Candidate} tried */
const meritOf = (decision, tried) => (decision.guided ? tried.guide : tried.value) + tried.handicap;

/** @param {Decision} decision */
const hasMerit = (decision) => decision.guided || decision.candidates.some((candidate) => candidate.handicap !== 0);

/** @param {RunEvent} event @param {Joint} joint */
function choiceOf({ iteration: decision, omitted }, joint) {
  const { candidates, threshold, thresholdViolation, baseValue, baseViolation } = decision;
  const chosen = candidates[decision.chosen ?? -1];
  const tried = counted(decision.range?.count ?? candidates.length + (omitted ?? 0), "candidate");
  const bar = threshold === undefined ? "" : ` below the threshold of ${scoreOf(threshold, thresholdViolation)}`;
  if (!chosen) return [h("b", {}, "Nothing was taken. "), `None of ${tried} came${bar}.`];
  const from = baseValue === undefined ? "at" : `from ${scoreOf(baseValue, baseViolation)} to`;
  const rank = (decision.rule === "RULE_FIRST" ? "first" : "lowest") + (hasMerit(decision) ? " in merit" : "");
  return [
    h("b", {}, `Taken: ${moveOf(joint, chosen.move)}, ${from} ${scoreOf(chosen.value, chosen.violation)}. `),
    `It is the ${rank} of ${tried}${bar}.`,
  ];
}

/** @param {Decision} decision @param {Joint} joint */
function candidatesOf(decision, joint) {
  const ranked = decision.candidates.toSorted((a, b) => meritOf(decision, a) - meritOf(decision, b))
    .slice(0, MOST_CANDIDATES);
  const showsMerit = hasMerit(decision);
  const rowOf = (/** @type {Candidate} */ tried) => {
    const bound = tried.abandoned ? "≥ " : "";
    const merit = tried.violation ? "" : bound + scoreOf(meritOf(decision, tried));
    return [moveOf(joint, tried.move), bound + scoreOf(tried.value, tried.violation), ...(showsMerit ? [merit] : [])];
  };
  const chosen = decision.candidates[decision.chosen ?? -1];
  return table(["Tried", "Value", ...(showsMerit ? ["Merit"] : [])], ranked.map(rowOf),
    (row) => (ranked[row] === chosen ? "chosen" : ""));
}

/**
 * What an iteration tried, what it took, and why that follows.
 * @param {RunEvent} event @param {Joint} joint
 */
export function decisionPanel(event, joint) {
  const { iteration: decision, progress } = event;
  const waived = decision.waivedRules ?? [];
  return [
    h("h2", {}, `Iteration ${progress.iterations.toLocaleString("en")}: ${decision.step}`,
      progress.best?.iteration === progress.iterations && h("span", { className: "badge" }, "new best")),
    h("p", { className: "quiet" }, decision.reason),
    waived.length > 0 && h("p", {}, `The rule on ${namesOf(waived)} is set aside here, so this is no result.`),
    decision.cutShort && h("p", {}, "The solve budget ran out before all of it was scored."),
    h("p", {}, ...choiceOf(event, joint)),
    candidatesOf(decision, joint),
    event.omitted !== undefined && h("p", { className: "quiet" },
      "A report of so long a run lists the other candidates only where the best layout changed."),
  ];
}
