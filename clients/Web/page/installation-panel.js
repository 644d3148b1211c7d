import { button, fill, h, latest, pause, table } from "./dom.js";
import { gapScale, legend } from "./scale.js";
import { holeIds, mm } from "./words.js";

const STEP_MILLISECONDS = 700;

/** Plays a sequence step by step: the gap on a map, and each fastener's force. */
export class InstallationPanel {
  #slider = h("input", { type: "range", min: "0", ariaLabel: "Step", oninput: () => this.#show() });
  #position = h("output");
  #play = button("Play the steps", () => this.#toggle());
  #legend = h("div");
  #forces = h("div");
  #isPlaying = false;
  #show = latest(() => this.#paint());

  /**
   * @param {Source} source @param {Run} run @param {StepResult[]} steps
   * @param {import("./map.js").JointMap} map @param {AbortSignal} signal Ends the playing.
   */
  constructor(source, run, steps, map, signal) {
    this.source = source;
    this.run = run;
    this.steps = steps;
    this.map = map;
    this.signal = signal;
    this.#slider.max = String(steps.length);
    this.#slider.value = this.#slider.max;
    const ids = holeIds(map.joint, steps.map((step) => step.hole));
    const rows = steps.map((step, index) => [
      button(String(index + 1), () => this.#goTo(index + 1), `Go to step ${index + 1}`),
      `${ids.indexOf(ids[index]) < index ? "tighten again" : "fasten"} ${ids[index]}`,
      mm(step.maxGap), `${step.maxContactForce.toFixed(1)} N`,
    ]);
    this.element = h("section", { className: "card", id: "installation" },
      h("h2", {}, "Installation"), h("div", { className: "controls" }, this.#play, this.#slider, this.#position),
      map.element, this.#legend,
      h("div", { className: "columns" },
        table(["Step", "Action", "Largest gap", "Contact force"], rows), this.#forces));
    this.#show();
  }

  /** @param {number} done */
  #goTo(done) {
    this.#slider.value = String(done);
    return this.#show();
  }

  async #paint() {
    const [{ joint, stack }, done] = [this.map, this.#slider.valueAsNumber];
    const [layout, step] = [{ holes: this.steps.slice(0, done).map(({ hole }) => hole) }, this.steps[done - 1]];
    const fields = await this.source.fields(this.run, joint, layout, -1);
    const values = fields && stack.spread(fields.map((field) => field.gaps), -1);

    // One scale serves all the steps, so that the gap is seen to close.
    const scale = gapScale(this.run.spec.criterion.tolerance, Math.max(...this.steps.map(({ maxGap }) => maxGap)));
    const title = step ? `After step ${done}, ${joint.holes[step.hole].id}` : "Before fastening";
    const note = [step && `up to ${mm(step.maxGap)}`, !values && "this file holds no map of it"].filter(Boolean);
    const move = step && { remove: [], add: [step.hole], shares: [] };
    this.map.show({ title, note: note.join("; "), layout, values, scale, face: -1, move });
    this.#position.value = `${done} of ${this.steps.length}`;
    fill(this.#legend, legend(scale, []));
    const placed = [...new Set(layout.holes)];
    const forceAt = (/** @type {number} */ hole, /** @type {number} */ at) =>
      (step.slack.includes(hole) ? "SLACK" : `${step.forces[at].toFixed(1)} N`);
    fill(this.#forces, table(["Fastener", joint.samples.length > 1 ? "Least force over the samples" : "Force"],
      placed.map((hole, at) => [joint.holes[hole].id, forceAt(hole, at)]),
      (row) => (placed[row] === step.hole ? "chosen" : "")));
  }

  async #toggle() {
    this.#setPlaying(!this.#isPlaying);
    const isAtEnd = () => this.#slider.valueAsNumber === this.steps.length;
    if (this.#isPlaying && isAtEnd()) await this.#goTo(0);
    while (this.#isPlaying && !isAtEnd() && !this.signal.aborted) {
      await pause(STEP_MILLISECONDS);
      if (this.#isPlaying) await this.#goTo(this.#slider.valueAsNumber + 1);
    }
    this.#setPlaying(false);
  }

  /** @param {boolean} isPlaying */
  #setPlaying(isPlaying) {
    this.#isPlaying = isPlaying;
    this.#play.textContent = this.#play.ariaLabel = this.#play.title = isPlaying ? "Pause the steps" : "Play the steps";
  }
}
