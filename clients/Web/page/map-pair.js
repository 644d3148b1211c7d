import { button, choice, fill, h, latest } from "./dom.js";
import { JointMap, moveView, wholeView } from "./map.js";
import { Raster } from "./raster.js";
import { forceScale, gapScale, legend, shareScale } from "./scale.js";
import { hasPlaces, partsThatEnd } from "./stack.js";
import { counted } from "./words.js";

/** @typedef {{ title: string, layout: Layout, move?: Move }} Subject */
/** @typedef {{ quantity: number, sample: number, face: number }} Shown */

/** After so long, a map shows its holes while it waits for its colours. */
const PATIENCE_MILLISECONDS = 250;

/** @type {(keyof Field)[]} */
const QUANTITIES = ["gaps", "contactForces", "sharesOverTolerance"];

/** @param {Raster} raster */
const areaOf = ({ left, top, width, height }) => [left, top, width, height].join();

/** One map, or two side by side, with the controls that say what they show. */
export class MapPair {
  #shown = { quantity: 0, sample: -1, face: -1 };
  #legend = h("div");
  /** @type {Subject[]} */
  #subjects = [];
  /** @type {Map<string, Promise<Field[] | null>>} */
  #cache = new Map();
  #refresh = latest(() => this.#paint());

  /**
   * @param {Source} source @param {{ run: Job, joint: Joint }[]} sides
   * @param {(hole: number) => void} onHole @param {HTMLElement[]} moreControls
   */
  constructor(source, sides, onHole = () => {}, moreControls = []) {
    this.source = source;
    this.sides = sides;
    const [{ joint }, other = sides[0]] = sides;
    const raster = new Raster(joint);
    const rasters = [raster, other.joint === joint ? raster : new Raster(other.joint)];

    // Maps move together only if they show the same area. Otherwise one would be out of sight.
    const view = wholeView(raster);
    const views = [view, areaOf(rasters[1]) === areaOf(raster) ? view : wholeView(rasters[1])];
    const zoomBy = (/** @type {number} */ factor) => {
      for (const each of new Set(views)) moveView(each, rasters[views.indexOf(each)], each, each.zoom * factor);
    };
    this.maps = sides.map((side, i) => new JointMap(side.run, side.joint, rasters[i], views[i], onHole));
    const isLong = sides.length === 1 || rasters.some(({ width, height }) => width > 6 * height);
    const setter = (/** @type {"quantity" | "sample" | "face"} */ key, offset = 0) => (/** @type {number} */ index) => {
      this.#shown[key] = index + offset;
      this.#refresh();
    };
    const isOneJoint = other.joint === joint;
    const faces = this.maps[0].stack.faces.map((face) => face.name);
    const worst = sides.some(({ run }) => run.spec.holdOut > 0) ? "Worst of the searched" : "Worst of all";
    const samples = isOneJoint && joint.samples.length > 1 ? [worst, ...joint.samples] : [];
    this.sampleChoice = choice("Sample", samples, setter("sample", -1));
    this.element = h("section", { className: "card" },
      h("div", { className: "controls" },
        choice("Show", ["Gap", "Contact force", "Share of samples over tolerance"], setter("quantity")),
        this.sampleChoice,
        choice("Interface", isOneJoint && faces.length > 1 ? ["Worst of all", ...faces] : [], setter("face", -1)),
        ...moreControls,
        h("span", { className: "group end" },
          button("+", () => zoomBy(2), "Zoom in"), button("−", () => zoomBy(0.5), "Zoom out"),
          button("Fit", () => zoomBy(0), "Fit the whole joint"))),
      h("div", { className: isLong ? "maps long" : "maps" }, ...this.maps.map((map) => map.element)), this.#legend);
  }

  /** One more map of the first joint, with a view of its own. */
  anotherMap() {
    const [{ run, joint }, { raster }] = [this.sides[0], this.maps[0]];
    return new JointMap(run, joint, raster, wholeView(raster), () => {});
  }

  /** @param {number} sample */
  showSample(sample) {
    /** @type {HTMLSelectElement} */ (this.sampleChoice.control).selectedIndex = sample + 1;
    this.#shown.sample = sample;
    this.element.scrollIntoView({ block: "nearest" });
    return this.#refresh();
  }

  /** @param {Subject[]} subjects */
  show(subjects) {
    this.#subjects = subjects;
    return this.#refresh();
  }

  /** A map that is slow to solve does not hold up the other. */
  async #paint() {
    const [shown, subjects] = [{ ...this.#shown }, this.#subjects];
    /** @type {(Picture["values"] | undefined)[]} */
    const values = subjects.map(() => undefined);
    const patience = setTimeout(() => this.#draw(subjects, shown, values), PATIENCE_MILLISECONDS);
    const [started, waiting] = [performance.now(), [...subjects.entries()].reverse()];
    try {
      for (const [side, { layout }] of waiting) {
        const fields = await this.#fields(side, layout, shown.sample);
        const lists = fields?.map((field) => field[QUANTITIES[shown.quantity]]);
        values[side] = lists ? this.maps[side].stack.spread(lists, shown.face) : null;
        if (side === 0 || performance.now() - started > PATIENCE_MILLISECONDS) this.#draw(subjects, shown, values);
      }
    } finally {
      clearTimeout(patience);
    }
  }

  /**
   * @param {Subject[]} subjects @param {Shown} shown
   * @param {(Picture["values"] | undefined)[]} values Undefined for a map that is still being solved.
   */
  #draw(subjects, shown, values) {
    const largest = values.map((nodes, side) => {
      const zone = shown.quantity === 1 ? [] : this.sides[side].joint.toleranceZone;
      const counting = nodes && zone.length > 0 ? zone.map((node) => nodes[node]) : nodes ?? [];
      return counting.filter((value) => value !== null).reduce((most, value) => Math.max(most, value), 0);
    });
    const [top, tolerances] = [Math.max(...largest), this.sides.map(({ run }) => run.spec.criterion.tolerance)];
    const scales =
      tolerances.map((tolerance) => [gapScale(tolerance, top), forceScale(top), shareScale][shown.quantity]);
    subjects.forEach((subject, side) => {
      const lack = values[side] === null ? "this file holds no map of it" : "solving…";
      const found = values[side] ? `up to ${scales[side].format(largest[side])}` : lack;
      const fasteners = counted(new Set(subject.layout.holes).size, "fastener");
      const note = `${fasteners}, ${found}; ${this.#scopeOf(side, shown)}`;
      this.maps[side].show({ ...subject, note, values: values[side] ?? null, scale: scales[side], face: shown.face });
    });
    const keys = [
      this.sides.some(({ joint }) => partsThatEnd(joint).length > 0) && "grey: no contact",
      this.sides.some(({ joint }) => hasPlaces(joint)) && "unrolled; marks give aircraft (x, y, z) in mm",
    ];
    const isShared = scales.every((scale) => scale.pivot === scales[0].pivot);
    const titled = (/** @type {Scale} */ scale, /** @type {number} */ side) =>
      ({ ...scale, title: `${scale.title} of ${subjects[side].title}` });
    fill(this.#legend, ...(isShared ? scales.slice(0, 1) : scales.map(titled)).map((scale) => legend(scale, keys)));
  }

  /** What the controls have chosen, since a printout does not show them. @param {number} side @param {Shown} shown */
  #scopeOf(side, { sample, face }) {
    const { joint: { samples }, run: { spec: { holdOut } } } = this.sides[side];
    const all = `the worst of ${counted(samples.length - holdOut, holdOut > 0 ? "searched sample" : "sample")}`;
    const aircraft = sample < 0 && samples.length > 1 ? all : `sample ${samples[Math.max(sample, 0)]}`;
    return face < 0 ? aircraft : `${aircraft}; ${this.maps[side].stack.faces[face].name}`;
  }

  /** @param {number} side @param {Layout} layout @param {number} sample */
  #fields(side, layout, sample) {
    const { run, joint } = this.sides[side];
    const key = JSON.stringify([run.spec.modelId, run.spec.criterion, run.spec.holdOut, layout, sample]);
    const fields = this.#cache.get(key) ?? this.source.fields(run, joint, layout, sample);
    this.#cache.delete(key);
    this.#cache.set(key, fields);
    fields.catch(() => this.#cache.delete(key));
    [...this.#cache.keys()].slice(0, -24).forEach((oldest) => this.#cache.delete(oldest));
    return fields;
  }
}
