import { button, h, pause } from "./dom.js";

const FRAME_MILLISECONDS = 120;

/** The slider, its buttons and the arrow keys. */
export class Timeline {
  #slider = h("input", { type: "range", min: "1", ariaLabel: "Iteration", oninput: () => this.goTo(this.#slider.valueAsNumber) });
  #label = h("output", { id: "position" });
  #play = button("Play", () => this.#toggle());
  #isPlaying = false;
  at = 0;
  last = 0;
  /** The iterations that found a better layout, ascending. @type {number[]} */
  improving = [];

  /** @param {() => Promise<void>} onMove @param {AbortSignal} signal Ends the keys and the playing. */
  constructor(onMove, signal) {
    this.onMove = onMove;
    this.signal = signal;
    const [back, on] = [() => this.goTo(this.improving.findLast((at) => at < this.at) ?? 1), () => this.goTo(this.improving.find((at) => at > this.at) ?? this.last)];
    this.element = h("div", { className: "controls timeline" },
      h("span", { className: "group" }, button("«", back, "Previous improvement"), button("‹", () => this.goTo(this.at - 1), "Previous iteration"), this.#play,
        button("›", () => this.goTo(this.at + 1), "Next iteration"), button("»", on, "Next improvement")), this.#slider, this.#label);
    addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const hasOwnKeys = event.target instanceof Element && event.target.matches("input, select, canvas, .scroll");
      if (!step || event.altKey || event.metaKey || (hasOwnKeys && event.target !== this.#slider)) return;
      event.preventDefault();
      if (event.shiftKey) (step < 0 ? back : on)();
      else this.goTo(this.at + step);
    }, { signal });
  }

  /** @param {number} iteration */
  goTo(iteration) {
    this.at = Math.min(Math.max(iteration, 1), this.last);
    this.extend(this.last);
    return this.onMove();
  }

  /** @param {number} last */
  extend(last) {
    this.last = last;
    [this.#slider.max, this.#slider.value] = [String(last), String(this.at)];
    this.#label.value = `${this.at.toLocaleString("en")} of ${last.toLocaleString("en")}`;
  }

  async #toggle() {
    this.#setPlaying(!this.#isPlaying);
    if (this.#isPlaying && this.at === this.last) await this.goTo(1);
    while (this.#isPlaying && this.at < this.last && !this.signal.aborted) {
      await pause(FRAME_MILLISECONDS);
      if (this.#isPlaying) await this.goTo(this.at + 1);
    }
    this.#setPlaying(false);
  }

  /** @param {boolean} isPlaying */
  #setPlaying(isPlaying) {
    this.#isPlaying = isPlaying;
    this.#play.textContent = this.#play.ariaLabel = this.#play.title = isPlaying ? "Pause" : "Play";
  }
}
