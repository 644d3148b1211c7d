import { convergence, lineChart } from "./charts.js";
import { fill, h, table } from "./dom.js";
import { layoutOf } from "./layouts.js";
import { MapPair } from "./map-pair.js";
import { factsOf } from "./panels.js";

/** @param {HTMLElement} page @param {Source} source @param {string[]} runIds Two of them. */
export async function showComparison(page, source, runIds) {
  const runs = await Promise.all(runIds.map((runId) => source.run(runId)));
  const first = await source.joint(runs[0]);
  const joints = [first, runs[1].spec.modelId === runs[0].spec.modelId ? first : await source.joint(runs[1])];
  const improvements = await Promise.all(runIds.map((runId) => source.improvements(runId, 0)));
  const facts = runs.map((run, side) => new Map([["Joint", run.jointName], ...factsOf(run), ["Only here", run.layout.filter((id) => !runs[1 - side].layout.includes(id)).join(", ") || "none"]]));
  const names = [...new Set(facts.flatMap((side) => [...side.keys()]))];
  const maps = new MapPair(source, runs.map((run, side) => ({ run, joint: joints[side] })));
  document.title = `${runIds.join(" and ")} · FixtureMesh`;
  fill(page, h("div", { className: "controls heading" }, h("h1", {}, ...runIds.flatMap((runId, side) => [side > 0 && "and", h("a", { href: `#/runs/${encodeURIComponent(runId)}`, className: `series${side}` }, runId)]))),
    maps.element,
    h("div", { className: "columns" },
      h("section", { className: "card" }, h("h2", {}, "Convergence"), lineChart({ xTitle: "Solves", run: runs[0], series: runs.map((run, side) => convergence(improvements[side], run, "solves")), isConvergence: true })),
      h("section", { className: "card" }, table(["", ...runIds], names.map((name) => [name, ...facts.map((side) => side.get(name))])))));
  await maps.show(runs.map((run, side) => ({ title: run.runId, layout: layoutOf(improvements[side].at(-1)?.best) })));
}
