import { h, table } from "./dom.js";
import { gapScale, legend } from "./scale.js";
import { counted, isSafeToDrill, mm } from "./words.js";

/**
 * Every free hole's gap under the drill, on a map and in a table with the worst first.
 * @param {Source} source @param {Run} run @param {Layout} layout @param {import("./map.js").JointMap} map
 */
export async function drillingPanel(source, run, layout, map) {
  const { joint } = map;
  const holes = (await source.drilling(run, layout)).toSorted((a, b) => b.gap - a.gap);
  const { tolerance } = run.spec.criterion;
  const scale = { ...gapScale(tolerance, holes[0]?.gap ?? 0), title: "Drilling gap" };
  const note = holes.length === 0
    ? "no hole is left to drill"
    : `${holes.filter(isSafeToDrill).length} of ${counted(holes.length, "hole")} safe to drill within ${tolerance} mm`;
  map.show({ title: "Result", note, layout, values: null, scale, face: -1, drilled: holes });
  const rowOf = (/** @type {DrilledHole} */ hole) => [
    joint.holes[hole.hole].id, `${Number(hole.thrust.toPrecision(6))} N`, mm(hole.gap), joint.samples[hole.worstSample],
    isSafeToDrill(hole) ? "yes" : "NO",
  ];
  return h("section", { className: "card", id: "drilling" },
    h("h2", {}, "Under the drill"), map.element, legend(scale, ["■ safe to drill   ◆ not safe"]),
    table(["Hole", "Thrust", "Drilling gap", "Worst sample", "Safe"], holes.map(rowOf),
      (row) => (isSafeToDrill(holes[row]) ? "" : "over")));
}
