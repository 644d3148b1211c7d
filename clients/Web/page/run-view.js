import { aircraftPanel } from "./aircraft-panel.js";
import { complaint, definitions, fill, h, latest, pause } from "./dom.js";
import { drillingPanel } from "./drilling-panel.js";
import { factsOf } from "./facts.js";
import { InstallationPanel } from "./installation-panel.js";
import { resultLayout } from "./layouts.js";
import { Replay } from "./replay.js";
import { RunActions } from "./run-actions.js";
import { SignInNeeded } from "./server-source.js";
import { VerdictPanel } from "./verdict-panel.js";
import { aircraftOf, isLive, stateBadge } from "./words.js";

/**
 * The panels of a run's result that only some runs have.
 * @param {Source} source @param {Run} run @param {Replay} replay @param {AbortSignal} signal
 */
async function resultPanels(source, run, { joint, maps }, signal) {
  const layout = resultLayout(run, joint);
  const aircraft = joint.samples.length > 1 && source.samples(run, layout).then(
    (results) => aircraftPanel(results, joint, run.spec, (sample) => maps.showSample(sample)), complaint);
  const steps = run.sequence?.length ? await source.steps(run, joint, layout) : [];
  return [
    await aircraft,
    steps.length > 0 && new InstallationPanel(source, run, steps, maps.anotherMap(), signal).element,
    run.spec.criterion.drillThrust !== undefined && await drillingPanel(source, run, layout, maps.anotherMap()),
  ];
}

/**
 * Yields a live run as it changes, through broken connections, to its end.
 * @param {Source} source @param {Run} run @param {AbortSignal} signal
 */
async function* follow(source, run, signal) {
  while (isLive(run) && !source.isOffline && !signal.aborted) {
    try {
      for await (run of source.watch(run.runId, signal)) yield run;
    } catch (failure) {
      if (failure instanceof SignInNeeded) throw failure;
      await pause(1000);
    }
  }
}

/**
 * @param {HTMLElement} page @param {Source} source @param {string} runId
 * @param {number | null} wanted The iteration in the URL. @param {AbortSignal} signal
 */
export async function showRun(page, source, runId, wanted, signal) {
  // Verify comes first, so that it is there even if the history is too damaged to show.
  const [verdict, actions] = [new VerdictPanel(source, runId), new RunActions()];
  const [title, facts, result] = [h("h1", {}, runId), h("dl", { className: "card facts", id: "facts" }), h("div")];
  fill(page, h("div", { className: "controls heading" }, title, actions.element), verdict.element, facts);
  let run = await source.run(runId);
  let aircraft = "";
  const describe = () => {
    if (signal.aborted) return;
    fill(title, run.jointName, h("span", { className: "quiet" }, run.runId), stateBadge(run));
    fill(facts, ...definitions([["Aircraft", aircraft], ...factsOf(run)]));
    verdict.show(run);
    if (!source.isOffline) actions.show(run);
  };
  if (source.isOffline) await verdict.verify();
  describe();

  const joint = await source.joint(run);
  aircraft = aircraftOf(joint.samples);
  describe();
  if (joint.isCorrupt) verdict.verify();
  if (signal.aborted) return;
  const replay = new Replay(source, run, joint, wanted, signal);
  page.append(replay.maps.element, replay.hole.element, replay.history, result);
  const update = latest(async () => {
    describe();
    await replay.update(run);
    if (isLive(run)) await pause(300);
  });
  await update();
  for await (run of follow(source, run, signal)) update();
  if (signal.aborted || !run.measures) return;
  if (!run.findings?.worst) run = await source.run(runId, true);
  describe();
  fill(result, ...await resultPanels(source, run, replay, signal));
}
