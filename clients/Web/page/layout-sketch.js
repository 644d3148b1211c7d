import { aircraftPanel } from "./aircraft-panel.js";
import { choice, complaint, definitions, fill, h, latest } from "./dom.js";
import { holesNamed } from "./layouts.js";
import { MapPair } from "./map-pair.js";
import { bench, serverSource } from "./server-source.js";
import { banner, linesOf } from "./verdict-panel.js";
import { verdictOf } from "./words.js";

/**
 * The list that a click puts a hole in, or takes it from.
 * @type {Record<string, import("./rules-form.js").FieldName>}
 */
const CLICKS = { "Fastens or frees a hole": "start", "Requires a hole": "required", "Forbids a hole": "forbidden" };

/**
 * The server's verdict, with all that stands beside it.
 * @param {Judgement} judged @param {string[]} added The required holes that the field Layout does not name.
 */
function verdictOn(judged, added) {
  const withAdded = added.length > 0 ? `, with the required ${added.join(", ")} added` : "";
  const lines = h("dl", {}, ...definitions(linesOf(judged.assessment)));
  return h("div", {}, banner(verdictOf(judged), judged.assessment.summary + withAdded), lines);
}

/** A layout that is clicked together on one model, and solved at every change. */
export class LayoutSketch {
  #verdict = h("div", { id: "verdict", role: "status" });
  #aircraft = h("div");
  #clicked = Object.values(CLICKS)[0];
  #turn = 0;
  #solve = latest(() => this.#paint());

  /** @param {string} modelId @param {Joint} joint @param {import("./rules-form.js").RulesForm} rules */
  constructor(modelId, joint, rules) {
    this.modelId = modelId;
    this.joint = joint;
    this.rules = rules;
    const onHole = (/** @type {number} */ hole) => {
      this.#toggle(joint.holes[hole].id);
      this.refresh();
    };
    const mode = choice("A click", Object.keys(CLICKS), (index) => { this.#clicked = Object.values(CLICKS)[index]; });
    this.maps = new MapPair(serverSource, [{ run: this.#job(), joint }], onHole, [mode]);
    this.maps.element.prepend(
      h("h2", {}, "Try a layout"), h("div", { className: "fields wide" }, rules.labelled("start")));
    this.maps.element.append(this.#verdict);
    this.parts = [this.maps.element, this.#aircraft];
  }

  /** The ids of the layout's steps. Required holes that it does not name come first. */
  get steps() {
    const own = this.rules.holes("start");
    return [...this.rules.holes("required").filter((id) => !own.includes(id)), ...own];
  }

  /** The verdict of the layout before is gone at once. */
  refresh() {
    this.#turn++;
    fill(this.#verdict, banner("PENDING", "solving…"));
    return this.#solve();
  }

  /** @returns {Job} */
  #job() {
    const { modelId, rules } = this;
    return { spec: { modelId, criterion: rules.criterion, holdOut: 0, forbidden: rules.holes("forbidden") } };
  }

  /** A hole is in one list at most. @param {string} id */
  #toggle(id) {
    const wasIn = (this.#clicked === "start" ? this.steps : this.rules.holes(this.#clicked)).includes(id);
    for (const list of Object.values(CLICKS)) {
      const others = this.rules.holes(list).filter((other) => other !== id);
      this.rules.set(list, list === this.#clicked && !wasIn ? [...others, id] : others);
    }
  }

  async #paint() {
    const turn = this.#turn;
    const [verdict, aircraft] = await this.#judge().catch((failure) => [complaint(failure), null]);
    if (turn !== this.#turn) return;
    fill(this.#verdict, verdict);
    fill(this.#aircraft, aircraft);
  }

  async #judge() {
    const { joint, maps, steps } = this;
    const [job, layout] = [this.#job(), { holes: holesNamed(joint, steps) }];
    const unknown = steps[layout.holes.indexOf(-1)];
    if (!this.rules.isValid) throw new Error("A number is missing, mistyped or 0. Its decimal mark is a point.");
    if (unknown !== undefined) throw new Error(`The joint has no hole '${unknown}'.`);
    const judged = await bench.judge(this.modelId, steps, this.rules.target);
    maps.sides[0].run = job;
    maps.maps[0].forbidden = new Set(job.spec.forbidden);
    await maps.show([{ title: "This layout", layout }]);
    const { samples } = judged;
    return [
      verdictOn(judged, steps.filter((id) => !this.rules.holes("start").includes(id))),
      samples.length > 1 && aircraftPanel(samples, joint, job.spec, (sample) => maps.showSample(sample)),
    ];
  }
}
