import { convergence, lineChart } from "./charts.js";
import { choice, fill, h, latest } from "./dom.js";
import { drillingPanel } from "./drilling-panel.js";
import { InstallationPanel } from "./installation-panel.js";
import { layoutAfter, layoutOf } from "./layouts.js";
import { MapPair } from "./map-pair.js";
import { decisionPanel, factsOf, holePanel, verifyPanel } from "./panels.js";
import { SignInNeeded } from "./server-source.js";
import { Timeline } from "./timeline.js";
import { isLive, stateBadge } from "./words.js";

/**
 * The panels of a run's result that only some runs have.
 * @param {Source} source @param {Run} run @param {Layout} layout @param {MapPair} maps @param {AbortSignal} signal
 */
async function resultPanels(source, run, layout, maps, signal) {
  if (!run.measures) return [];
  const steps = run.sequence?.length ? await source.steps(run, maps.sides[0].joint, layout) : [];
  return [
    steps.length > 0 && new InstallationPanel(source, run, steps, maps.anotherMap(), signal).element,
    run.spec.criterion.drillThrust !== undefined && await drillingPanel(source, run, layout, maps.anotherMap()),
  ];
}

/** @param {HTMLElement} page @param {Source} source @param {string} runId @param {number | null} wanted The iteration in the URL. @param {AbortSignal} signal */
export async function showRun(page, source, runId, wanted, signal) {
  // Verify comes first, so that it is there even if the history is too damaged to show.
  const { controls, outcome, verify } = verifyPanel(source, runId);
  const [title, facts] = [h("h1", {}, runId), h("dl", { className: "card facts" })];
  fill(page, h("div", { className: "controls heading" }, title, controls), outcome, facts);
  let run = await source.run(runId);
  /** @type {Progress[]} */
  const improvements = [];
  const describe = async () => {
    fill(title, run.jointName, h("span", { className: "quiet" }, run.runId), stateBadge(run));
    fill(facts, ...factsOf(run).map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
    improvements.push(...await source.improvements(runId, improvements.at(-1)?.iterations ?? 0));
  };
  await describe();
  document.title = `${run.jointName} · ${run.runId} · FixtureMesh`;

  const joint = await source.joint(run);
  if (joint.isCorrupt) verify();
  const [decision, charts, hole] = [h("section", { className: "card", id: "decision" }), h("section", { className: "card" }), h("section", { className: "card", id: "hole", hidden: true })];
  let before = 0;
  let isFollowing = wanted === null;
  const render = latest(async () => {
    const at = timeline.at;
    if (at === 0 || signal.aborted) return;
    const [event, first] = await Promise.all([source.iteration(runId, at), before === 1 ? source.iteration(runId, 1) : null]);
    const move = event.iteration.candidates[event.iteration.chosen ?? -1]?.move;
    const best = { title: "Best so far", layout: layoutOf(event.progress.best) };
    const after = layoutAfter(event.iteration);

    // A live run is followed by its best layout. So is an iteration whose own map a report does not hold.
    const showsBest = isFollowing && (isLive(run) || event.progress.best?.iteration === at) || (source.isOffline && event.progress.best?.iteration !== at);
    await maps.show([
      [{ title: "Before fastening", layout: { holes: [] } }, { title: "Start layout", layout: first?.iteration.base ?? after }, { title: `Before iteration ${at}`, layout: event.iteration.base }][before],
      showsBest ? { ...best, title: isFollowing && !isLive(run) ? "Result" : best.title } : { title: `After iteration ${at}`, layout: after, move },
    ]);
    fill(decision, ...decisionPanel(event, joint));
    fill(charts, h("h2", {}, "Convergence"),
      lineChart({ xTitle: "Iteration", run, series: [convergence(improvements, run, "iterations")], isConvergence: true, marker: at, onPick: (picked) => timeline.goTo(picked) }),
      run.curve.length > 0 && h("h2", {}, "Quality against count"),
      run.curve.length > 0 && lineChart({ xTitle: "Fasteners", run, series: [run.curve.map((point) => [point.fasteners, point.value])] }));
    if (!isFollowing && !signal.aborted) history.replaceState(null, "", `#/runs/${encodeURIComponent(runId)}/${at}`);
  });
  const timeline = new Timeline(() => {
    isFollowing = isLive(run) && timeline.at === timeline.last;
    return render();
  }, signal);
  const onHole = async (/** @type {number} */ picked) => {
    fill(hole, ...await holePanel(source, run, joint, picked, (iteration) => timeline.goTo(iteration))).hidden = false;
    hole.scrollIntoView({ block: "nearest" });
  };
  const maps = new MapPair(source, [{ run, joint }, { run, joint }], onHole, [choice("Beside", ["No fasteners", "The start layout", "The iteration's base"], (index) => {
    before = index;
    render();
  })]);
  if (signal.aborted) return;
  const result = h("div");
  page.append(maps.element, timeline.element, h("div", { className: "columns" }, charts, decision), hole, result);

  const advance = () => {
    timeline.improving = improvements.map((progress) => progress.iterations);
    timeline.at = !isFollowing ? Math.min(Math.max(timeline.at || (wanted ?? 1), 1), run.iterations) : isLive(run) ? run.iterations : timeline.improving.at(-1) ?? 0;
    timeline.extend(run.iterations);
    return render();
  };
  await advance();
  const update = latest(() => describe().then(advance).then(() => new Promise((resolve) => setTimeout(resolve, 300))));
  while (isLive(run) && !source.isOffline && !signal.aborted) {
    try {
      for await (run of source.watch(runId, signal)) update();
    } catch (failure) {
      if (failure instanceof SignInNeeded) throw failure;
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
  if (signal.aborted) return;
  const holes = run.sequence?.length ? run.sequence : run.layout;
  const layout = { holes: holes.map((id) => joint.holes.findIndex((each) => each.id === id)) };
  fill(result, ...await resultPanels(source, run, layout, maps, signal));
}
