import { outlineOf } from "./outline.js";
import { Region } from "./region.js";
import { tile } from "./tiling.js";

/** The shapes of a joint, its parts and its pairs on the map. Each is found once, when first needed. */
export class Shapes {
  /** @type {Map<string, Region>} */
  #regions = new Map();

  /** @param {Point[]} points */
  constructor(points) {
    this.points = points;
    this.all = [...points.keys()];
    this.spacing = this.#regionOf(this.all).spacing;
  }

  /** @param {number[]} nodes */
  cellsOf(nodes) {
    return tile(this.#regionOf(nodes), this.spacing);
  }

  /** @param {number[]} nodes */
  strokesAround(nodes) {
    return outlineOf(this.#regionOf(nodes), this.spacing);
  }

  /** @param {number[]} nodes */
  #regionOf(nodes) {
    const key = nodes.join();
    const region = this.#regions.get(key) ?? new Region(this.points, nodes);
    this.#regions.set(key, region);
    return region;
  }
}
