import { convergence, lineChart } from "./charts.js";
import { fill, h, table } from "./dom.js";
import { factsOf } from "./facts.js";
import { resultLayout } from "./layouts.js";
import { MapPair } from "./map-pair.js";
import { banner, linesOf } from "./verdict-panel.js";
import { aircraftOf, runLink, verdictOf } from "./words.js";

/** @param {Run[]} runs @param {Joint[]} joints */
function factsSideBySide(runs, joints) {
  const facts = runs.map((run, side) => new Map([
    ["Joint", run.jointName], ["Aircraft", aircraftOf(joints[side].samples)],
    ...linesOf(run.assessment), ...factsOf(run),
    ["Only here", run.layout.filter((id) => !runs[1 - side].layout.includes(id)).join(", ") || "none"],
  ]));
  const names = [...new Set(facts.flatMap((side) => [...side.keys()]))];
  const rows = names.map((name) => [name, ...facts.map((side) => side.get(name))]);
  return table(["Run", ...runs.map((run) => run.runId)], rows.filter(([, first, second]) => first || second));
}

/** Runs share a chart only if they minimize the same measure. @param {Run[]} runs @param {Progress[][]} improvements */
function convergenceCharts(runs, improvements) {
  const both = runs.map((run, side) => ({ ...convergence(improvements[side], run, "solves"), colour: side }));
  return [...Map.groupBy(both, ({ run }) => run.spec.criterion.objective).values()]
    .map((series) => lineChart({ xTitle: "Solves", series, isConvergence: true }));
}

/** @param {HTMLElement} page @param {Source} source @param {string[]} runIds Two of them. */
export async function showComparison(page, source, runIds) {
  const runs = await Promise.all(runIds.map((runId) => source.run(runId, true)));
  const first = await source.joint(runs[0]);
  const joints = [first, runs[1].spec.modelId === runs[0].spec.modelId ? first : await source.joint(runs[1])];
  const improvements = await Promise.all(runIds.map((runId) => source.improvements(runId, 0)));
  const maps = new MapPair(source, runs.map((run, side) => ({ run, joint: joints[side] })));
  const links = runIds.map((runId, side) => h("a", { href: runLink(runId), className: `series${side}` }, runId));
  document.title = `${runIds.join(" and ")} · FixtureMesh`;
  fill(page, h("div", { className: "controls heading" }, h("h1", {}, links[0], "and", links[1])),
    h("div", { className: "columns" },
      ...runs.map((run) => banner(verdictOf(run), `${run.runId}: ${run.assessment.summary}`))),
    maps.element,
    h("section", { className: "card" }, factsSideBySide(runs, joints)),
    h("section", { className: "card" }, h("h2", {}, "Convergence"),
      h("div", { className: "columns" }, ...convergenceCharts(runs, improvements))));
  await maps.show(runs.map((run, side) => ({ title: run.runId, layout: resultLayout(run, joints[side]) })));
}
