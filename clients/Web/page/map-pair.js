import { button, choice, fill, h, latest } from "./dom.js";
import { JointMap, moveView } from "./map.js";
import { Raster } from "./raster.js";
import { forceScale, gapScale, legend, shareScale } from "./scale.js";
import { hasPlaces, partsThatEnd } from "./stack.js";
import { counted } from "./words.js";

/** @typedef {{ title: string, layout: Layout, move?: Move }} Subject */

/** @type {(keyof Field)[]} */
const QUANTITIES = ["gaps", "contactForces", "sharesOverTolerance"];

/** @param {Raster} raster */
const areaOf = ({ left, top, width, height }) => [left, top, width, height].join();

/** @param {Raster} raster */
function wholeView(raster) {
  const view = { x: 0, y: 0, zoom: 1, onChange: [] };
  moveView(view, raster, view, 1);
  return view;
}

/** Two maps under one colour scale, with the controls that say what they show. */
export class MapPair {
  #shown = { quantity: 0, sample: -1, face: -1 };
  #legend = h("div");
  /** @type {Subject[]} */
  #subjects = [];
  /** @type {Map<string, Promise<Field[] | null>>} */
  #cache = new Map();
  #refresh = latest(() => this.#paint());

  /** @param {Source} source @param {{ run: Run, joint: Joint }[]} sides @param {(hole: number) => void} onHole @param {HTMLElement[]} moreControls */
  constructor(source, sides, onHole = () => {}, moreControls = []) {
    this.source = source;
    this.sides = sides;
    const [{ joint }, other] = sides;
    const raster = new Raster(joint);
    const rasters = [raster, other.joint === joint ? raster : new Raster(other.joint)];

    // Maps move together only if they show the same area. Otherwise one would be out of sight.
    const view = wholeView(raster);
    const views = [view, areaOf(rasters[1]) === areaOf(raster) ? view : wholeView(rasters[1])];
    const zoomBy = (/** @type {number} */ factor) => {
      for (const each of new Set(views)) moveView(each, rasters[views.indexOf(each)], each, each.zoom * factor);
    };
    this.maps = sides.map((side, i) => new JointMap(side.run, side.joint, rasters[i], views[i], onHole));
    const isLong = rasters.some(({ width, height }) => width > 6 * height);
    const setter = (/** @type {"quantity" | "sample" | "face"} */ key, offset = 0) => (/** @type {number} */ index) => {
      this.#shown[key] = index + offset;
      this.#refresh();
    };
    const isOneJoint = other.joint === joint;
    const faces = this.maps[0].stack.faces.map((face) => face.name);
    this.element = h("section", { className: "card" },
      h("div", { className: "controls" },
        choice("Show", ["Gap", "Contact force", "Share of samples over tolerance"], setter("quantity")),
        choice("Sample", isOneJoint && joint.samples.length > 1 ? ["Worst of all", ...joint.samples] : [], setter("sample", -1)),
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

  /** @param {Subject[]} subjects */
  show(subjects) {
    this.#subjects = subjects;
    return this.#refresh();
  }

  async #paint() {
    const [{ quantity, sample, face }, subjects] = [this.#shown, this.#subjects];
    const values = await Promise.all(subjects.map(async ({ layout }, side) => {
      const lists = (await this.#fields(side, layout, sample))?.map((field) => field[QUANTITIES[quantity]]);
      return lists ? this.maps[side].stack.spread(lists, face) : null;
    }));
    const largest = values.map((nodes, side) => {
      const zone = quantity === 1 ? [] : this.sides[side].joint.toleranceZone;
      const counting = nodes && zone.length > 0 ? zone.map((node) => nodes[node]) : nodes ?? [];
      return counting.filter((value) => value !== null).reduce((most, value) => Math.max(most, value), 0);
    });
    const scale = [gapScale(this.sides[0].run.spec.criterion.tolerance, Math.max(...largest)), forceScale(Math.max(...largest)), shareScale][quantity];
    subjects.forEach((subject, side) => {
      const found = values[side] ? `up to ${scale.format(largest[side])}` : "this file holds no map of it";
      const note = `${counted(new Set(subject.layout.holes).size, "fastener")}, ${found}`;
      this.maps[side].show({ ...subject, note, values: values[side], scale, face });
    });
    fill(this.#legend, legend(scale, [
      this.sides.some(({ joint }) => partsThatEnd(joint).length > 0) && "grey: no contact",
      this.sides.some(({ joint }) => hasPlaces(joint)) && "unrolled; marks give aircraft (x, y, z) in mm",
    ]));
  }

  /** @param {number} side @param {Layout} layout @param {number} sample */
  #fields(side, layout, sample) {
    const { run, joint } = this.sides[side];
    const key = JSON.stringify([run.runId, layout, sample]);
    const fields = this.#cache.get(key) ?? this.source.fields(run, joint, layout, sample);
    this.#cache.delete(key);
    this.#cache.set(key, fields);
    fields.catch(() => this.#cache.delete(key));
    [...this.#cache.keys()].slice(0, -24).forEach((oldest) => this.#cache.delete(oldest));
    return fields;
  }
}
