import { convergence, countCurve, lineChart } from "./charts.js";
import { decisionPanel } from "./decision-panel.js";
import { choice, fill, h, latest } from "./dom.js";
import { holeFinder, HolePanel } from "./hole-panel.js";
import { layoutAfter, layoutOf, resultLayout } from "./layouts.js";
import { MapPair } from "./map-pair.js";
import { Timeline } from "./timeline.js";
import { isLive, runLink } from "./words.js";

/** A run's maps and its timeline, with the decision at each point. The timeline's end is always the result. */
export class Replay {
  #decision = h("section", { className: "card", id: "decision" });
  #charts = h("section", { className: "card" });
  /** @type {Progress[]} */
  #improvements = [];
  #beside = 0;
  #render = latest(() => this.#paint());

  /**
   * @param {Source} source @param {Run} run @param {Joint} joint
   * @param {number | null} wanted The iteration to begin at, or null for the end. @param {AbortSignal} signal
   */
  constructor(source, run, joint, wanted, signal) {
    this.source = source;
    this.run = run;
    this.joint = joint;
    this.signal = signal;
    this.isFollowing = wanted === null;
    this.timeline = new Timeline(() => {
      this.isFollowing = isLive(this.run) && this.timeline.at === this.timeline.last;
      return this.#render();
    }, signal);
    this.timeline.at = wanted ?? 0;
    this.hole = new HolePanel(source, joint, (iteration) => this.timeline.goTo(iteration));
    const onHole = (/** @type {number} */ hole) => this.hole.show(this.run, hole);
    const beside = choice("Beside", ["No fasteners", "The start layout", "The iteration's base"], (index) => {
      this.#beside = index;
      this.#render();
    });
    this.maps = new MapPair(source, [{ run, joint }, { run, joint }], onHole, [beside, holeFinder(joint, onHole)]);
    this.maps.element.append(this.timeline.element);
    this.history = h("div", { className: "columns" }, this.#charts, this.#decision);
  }

  /** The maps do not wait for the chart, which takes long for a long run. @param {Run} run */
  async update(run) {
    const { timeline } = this;
    this.run = run;
    timeline.at = this.isFollowing ? run.iterations : Math.min(Math.max(timeline.at, 1), run.iterations);
    timeline.extend(run.iterations);
    await Promise.all([this.#render(), this.#readImprovements(), this.hole.keepUpWith(run)]);
  }

  async #readImprovements() {
    const known = this.#improvements.at(-1)?.iterations ?? 0;
    this.#improvements = this.#improvements.concat(await this.source.improvements(this.run.runId, known));
    this.timeline.improving = this.#improvements.map((progress) => progress.iterations);
    this.#drawCharts();
  }

  async #paint() {
    const [{ run, source }, { at }] = [this, this.timeline];
    if (at === 0 || this.signal.aborted) return;
    const [event, first] = await Promise.all(
      [source.iteration(run.runId, at), this.#beside === 1 ? source.iteration(run.runId, 1) : null]);
    const before = [
      { title: "Before fastening", layout: { holes: [] } },
      { title: "Start layout", layout: first?.iteration.base ?? { holes: [] } },
      { title: `Before iteration ${at}`, layout: event.iteration.base },
    ][this.#beside];
    await this.maps.show([before, this.#after(run, event)]);
    fill(this.#decision, ...decisionPanel(event, this.joint));
    this.#drawCharts();
    if (!this.isFollowing && !this.signal.aborted) history.replaceState(null, "", `${runLink(run.runId)}/${at}`);
  }

  /** @param {Run} run @param {RunEvent} event */
  #after(run, { iteration, progress }) {
    const at = progress.iterations;
    if (at === run.iterations && !isLive(run)) {
      return { title: run.measures ? "Result" : "No result", layout: resultLayout(run, this.joint) };
    }

    // A live run is followed by its best layout. So is an iteration whose own map a report does not hold.
    if (this.isFollowing || (this.source.isOffline && progress.best?.iteration !== at)) {
      return { title: "Best so far", layout: layoutOf(progress.best) };
    }
    const move = iteration.candidates[iteration.chosen ?? -1]?.move;
    return { title: `After iteration ${at}`, layout: layoutAfter(iteration), move };
  }

  #drawCharts() {
    const { run, timeline } = this;
    const series = [convergence(this.#improvements, run, "iterations")];
    const onPick = (/** @type {number} */ picked) => timeline.goTo(picked);
    fill(this.#charts, h("h2", {}, "Convergence"),
      lineChart({ xTitle: "Iteration", series, isConvergence: true, marker: timeline.at, onPick }),
      run.curve.length > 0 && h("h2", {}, "Quality against count"),
      run.curve.length > 0 && lineChart({ xTitle: "Fasteners", series: [countCurve(run)] }));
  }
}
