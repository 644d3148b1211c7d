import { h } from "./dom.js";

/** @param {number} value */
export const mm = (value) => `${value.toFixed(4)}\u00a0mm`;

/** @param {number} share */
export const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;

/** @param {number} value */
export const figure = (value) => String(Number(value.toPrecision(5)));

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

/** @param {Run} run */
export const objectiveOf = (run) => (run.spec.criterion.objective === "OBJECTIVE_MAX_GAP" ? "Largest gap, mm" : "Defect probability");

/** @param {Run} run */
export function stateBadge(run) {
  const state = run.state.replace("RUN_STATE_", "").toLowerCase();
  return h("span", { className: `badge ${state}` }, state);
}

/** @param {Run} run */
export function resultOf(run) {
  if (!run.measures) return run.error;
  return h("span", { className: run.meetsTolerance ? "" : "over" },
    `${counted(run.layout.length, "fastener")}, ${mm(run.measures.maxGap)}${run.meetsTolerance ? "" : " (over tolerance)"}`);
}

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
  return move.shares.length > 0 ? `new forces at ${counted(move.add.length, "hole")}` : changeOf(holeIds(joint, move.remove), holeIds(joint, move.add));
}
