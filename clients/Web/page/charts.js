import { svg } from "./dom.js";
import { termsOf } from "./objectives.js";
import { figure } from "./words.js";

const FRAME = { left: 52, right: 528, top: 24, bottom: 190 };

/**
 * @typedef {object} Series
 * @property {Run} run Gives the objective and the target.
 * @property {number[][]} points Each is [x, y].
 * @property {number} [colour]
 */

/**
 * @typedef {object} Chart
 * @property {string} xTitle
 * @property {Series[]} series All of one objective.
 * @property {boolean} [isConvergence] Draws steps on a logarithmic x, instead of dots on a linear one.
 * @property {number} [marker]
 * @property {(x: number) => void} [onPick]
 */

/** @param {number} most */
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  return power * ([1, 2, 5].find((factor) => most / (factor * power) <= 5) ?? 10);
}

/** Powers of ten, with 2 and 5 between them where there is room. @param {number} last */
function logTicks(last) {
  const powers = Array.from({ length: Math.floor(Math.log10(last)) + 1 }, (_, i) => 10 ** i);
  return powers.flatMap((power) => (last < 1000 ? [power, 2 * power, 5 * power] : [power])).filter((x) => x <= last);
}

/** The value that is good enough. @param {Run} run */
const targetOf = ({ spec: { criterion, targetDefectProbability } }) =>
  (termsOf(criterion).countsDefects ? targetDefectProbability : criterion.tolerance);

/** @param {Chart} chart */
export function lineChart({ xTitle, series, isConvergence, marker, onPick }) {
  const [{ run }] = series;
  const { heading } = termsOf(run.spec.criterion);
  const targets = series.map((each) => targetOf(each.run));
  const all = series.flatMap((each) => each.points);
  const lastX = all.reduce((most, [x]) => Math.max(most, x), Math.max(2, marker ?? 0));
  const highest = all.reduce((most, [, y]) => Math.max(most, y), Math.max(...targets, 1e-6));
  const yStep = roundStep(highest);
  const top = yStep * Math.ceil(1.02 * highest / yStep);
  const share = (/** @type {number} */ x) => (isConvergence ? Math.log(Math.max(x, 1)) / Math.log(lastX) : x / lastX);
  const px = (/** @type {number} */ x) => FRAME.left + (FRAME.right - FRAME.left) * share(x);
  const py = (/** @type {number} */ y) => FRAME.bottom - (FRAME.bottom - FRAME.top) * Math.min(1, y / top);
  const steps = (/** @type {number} */ step, /** @type {number} */ end) => Array.from({ length: Math.floor(end / step + 1e-9) + 1 }, (_, i) => i * step);
  const xTicks = isConvergence ? logTicks(lastX) : steps(Math.max(1, roundStep(lastX / 2)), lastX);
  const label = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ anchor, /** @type {string} */ text) => svg("text", { x, y, "text-anchor": anchor }, text);
  const targetLine = (/** @type {Series} */ each, /** @type {number} */ index) => {
    const [target, isShared] = [targets[index], new Set(targets).size === 1];
    const name = isShared ? "target" : `target of ${each.run.runId}`;
    return target > 0 && targets.indexOf(target) === index && svg("g", { class: "target" },
      svg("path", { class: "limit", d: `M${FRAME.left} ${py(target)}H${FRAME.right}` }),
      label(FRAME.left + 6, py(target) + (target > Math.min(...targets) ? -4 : 13), "start", name));
  };
  const lineTo = (/** @type {number[]} */ [x, y]) => (isConvergence ? `H${px(x)}V${py(y)}` : `L${px(x)} ${py(y)}`);
  const dot = (/** @type {number[]} */ [x, y]) =>
    svg("circle", { cx: px(x), cy: py(y), r: 4 }, svg("title", {}, `${x}: ${figure(y)}`));
  const curve = (/** @type {Series} */ { points, colour = 0 }) => points.length > 0
    && svg("g", { class: `series${colour}` },
      svg("path", { d: `M${px(points[0][0])} ${py(points[0][1])}${points.map(lineTo).join("")}` }),
      ...(isConvergence ? [] : points.map(dot)));

  const name = `${heading} against ${xTitle.toLowerCase()}`;
  const chart = svg("svg", { viewBox: "0 0 548 228", class: "chart", role: "img", "aria-label": name },
    label(4, 12, "start", heading), label((FRAME.left + FRAME.right) / 2, 223, "middle", xTitle),
    ...steps(yStep, top).flatMap((y) => [svg("path", { class: "grid", d: `M${FRAME.left} ${py(y)}H${FRAME.right}` }), label(FRAME.left - 6, py(y) + 4, "end", figure(y))]),
    ...xTicks.map((x) => label(px(x), FRAME.bottom + 16, "middle", x.toLocaleString("en"))),
    ...series.map(targetLine), ...series.map(curve),
    marker !== undefined && svg("path", { class: "marker", d: `M${px(marker)} ${FRAME.top}V${FRAME.bottom}` }));
  chart.addEventListener("click", (event) => {
    const box = chart.getBoundingClientRect();
    onPick?.(Math.round(lastX ** (((event.clientX - box.left) / box.width * 548 - FRAME.left) / (FRAME.right - FRAME.left))));
  });
  return chart;
}

/**
 * The best value against iterations or solves, carried on to where the run stands. A layout that exceeds a limit
 * has no place on an axis of gaps.
 * @param {Progress[]} improvements @param {Run} run @param {"iterations" | "solves"} axis
 */
export function convergence(improvements, run, axis) {
  const points = improvements.filter(({ best }) => !best?.violation)
    .map((progress) => [progress[axis], progress.best?.value ?? 0]);
  return { run, points: [...points, ...points.slice(-1).map(([x, value]) => [Math.max(x, run[axis]), value])] };
}

/** @param {Run} run */
export const countCurve = (run) =>
  ({ run, points: run.curve.filter((point) => !point.violation).map((point) => [point.fasteners, point.value]) });
