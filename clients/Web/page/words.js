import { h } from "./dom.js";

/** @param {number} value */
export const mm = (value) => `${value.toFixed(4)}\u00a0mm`;

/** @param {number} share */
export const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;

/** @param {number} value */
export const figure = (value) => String(Number(value.toPrecision(5)));

/** A search's value, or the violation that stands in its place. @param {number} value @param {Violation} [violation] */
export const scoreOf = (value, violation) => violation?.text ?? figure(value);

/**
 * Rounding must not make a gap seem to lie on the other side of the tolerance.
 * @param {number} gap @param {boolean} isOver @param {number} tolerance
 */
export const judgedMm = (gap, isOver, tolerance) =>
  (Number(gap.toFixed(4)) > tolerance === isOver ? mm(gap) : `${Number(gap.toFixed(9))}\u00a0mm`);

/** @param {WorstGap} worst */
export function worstPlaceOf({ node, hole, between }) {
  const place = aircraftPlace(node) || `(${Number(node.x.toFixed(1))}, ${Number(node.y.toFixed(1))})`;
  return `node ${node.id} at ${place}, by hole ${hole}${between ? `, between ${between}` : ""}`;
}

/** The aircraft that a joint's gaps are of. @param {string[]} samples */
export const aircraftOf = (samples) =>
  (samples.length === 1 ? samples[0] : `${counted(samples.length, "sample")}, ${samples[0]} to ${samples.at(-1)}`);

/** @param {string} runId */
export const runLink = (runId) => `#/runs/${encodeURIComponent(runId)}`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {JointNode} node */
export function aircraftPlace({ place }) {
  return place ? `(${[place.x, place.y, place.z].map((value) => Number(value.toFixed(1))).join(", ")})` : "";
}

/** @param {Run} run */
export const startedAt = (run) => (run.startTime ? `${run.startTime.slice(0, 16).replace("T", " ")} UTC` : "");

/** @param {Run} run */
export const isLive = (run) => run.state === "RUN_STATE_RUNNING" || run.state === "RUN_STATE_QUEUED";

/** Whether the tolerance applies to the gap under the drill. @param {Measures} measures */
export const isJudgedByDrill = (measures) => measures.drillingFailureRate !== undefined;

/** @param {DrilledHole} hole */
export const isSafeToDrill = (hole) => hole.shareOverTolerance === 0;

/** @param {Run} run */
export function stateBadge(run) {
  const state = run.state.replace("RUN_STATE_", "").toLowerCase();
  return h("span", { className: `badge ${state}` }, state);
}

/** @param {{ assessment: Assessment }} judged */
export const verdictOf = ({ assessment }) =>
  ({ RUN_VERDICT_PASS: "PASS", RUN_VERDICT_FAIL: "FAIL" })[assessment.verdict] ?? "PENDING";

/** @param {string} word */
export const verdictBadge = (word) => h("span", { className: `badge ${word.toLowerCase()}` }, word);

/** @param {Joint} joint @param {number[]} holes */
export const holeIds = (joint, holes) => holes.map((hole) => joint.holes[hole]?.id ?? "?");

/** @param {string[]} remove @param {string[]} add */
export function changeOf(remove, add) {
  const list = (/** @type {string[]} */ ids) => ids.slice(0, 8).join(", ") + (ids.length > 8 ? ` and ${ids.length - 8} more` : "");
  if (remove.length === 0) return add.length === 0 ? "the layout as it is" : `fasten ${list(add)}`;
  return add.length === 0 ? `free ${list(remove)}` : `${list(remove)} → ${list(add)}`;
}

/** @param {Joint} joint @param {Move} move */
export function moveOf(joint, move) {
  if (move.steps?.length) return `the steps ${holeIds(joint, move.steps).join(", ")}`;
  return move.shares.length > 0 ? `new forces at ${counted(move.add.length, "hole")}` : changeOf(holeIds(joint, move.remove), holeIds(joint, move.add));
}
