import { angleAt, boxAround, distanceOf, gridSpacing, turnOf } from "./plane.js";
import { sidesOf, Triangulation } from "./triangulation.js";

/** A triangle that is so many times as long as those around it spans a cut-out. */
const CUT_OUT = 2.6;
/** At the rim or beside a cut-out, so many times is enough. */
const REACH = 2.1;
const [SQUARE_ANGLE, BLUNT_ANGLE, FLAT_ANGLE, STRAIGHT_ANGLE] = [85, 110, 155, 177];
/** As a share of a triangle's height: a node that near to a side is on it. */
const ON_SIDE = 0.05;

/**
 * The area within the outermost of some nodes: their Delaunay triangles, less those that span empty space.
 * The tool's Region.cs does the same.
 */
export class Region {
  /** @param {Point[]} points All the joint's nodes. @param {number[]} nodes Those that belong to the region. */
  constructor(points, nodes) {
    this.points = points;
    this.nodes = nodes;
    this.mesh = new Triangulation(points, nodes);
    /** The median distance from a node to the nearest other. */
    this.spacing = this.#medianSpacing();

    // Slivers go first, since they would pass for a fine mesh.
    this.mesh.peel((side) => this.#isSliver(side));
    this.#removeBridges();
    this.#removeWhatCoversOtherNodes();
    this.mesh.peel((side) => this.#isSliver(side) || this.#cutsInnerCorner(side));
  }

  #medianSpacing() {
    const { points } = this;
    const nearer = (/** @type {number} */ least, /** @type {Side} */ { from, to, apex }) =>
      Math.min(least, distanceOf(points[from], points[to]), distanceOf(points[from], points[apex]));
    const nearest = this.mesh.fans.filter((fan) => fan.length > 0).map((fan) => fan.reduce(nearer, Infinity));
    if (nearest.length > 0) return nearest.sort((a, b) => a - b)[nearest.length >> 1];

    // Without a triangle, the nodes are in one line.
    const { left, right, bottom, top } = boxAround(this.nodes.map((node) => points[node]));
    return Math.hypot(right - left, top - bottom) / (this.nodes.length - 1) || 1;
  }

  /** @param {number} first @param {number} corner @param {number} last */
  #angleOf(first, corner, last) {
    return angleAt(this.points[corner], this.points[first], this.points[last]);
  }

  /** @param {Side} side */
  #isSliver({ from, to, apex }) {
    return this.#angleOf(from, apex, to) > FLAT_ANGLE;
  }

  /** Whether the rim leaves a row of nodes for a short cut, where the row runs on into a corner. @param {Side} side */
  #cutsInnerCorner(side) {
    const { from, to, apex } = side;
    const [before, after] = [this.mesh.before(side), this.mesh.after(side)];
    const leavesRow = this.#isLine(before, from, apex) || this.#isLine(apex, to, after);
    const isSlantedEdge = this.#isLine(before, from, to) || this.#isLine(from, to, after);
    return leavesRow && !isSlantedEdge && this.#angleOf(from, apex, to) > SQUARE_ANGLE;
  }

  /** @param {number} first @param {number} middle @param {number} last */
  #isLine(first, middle, last) {
    return this.#angleOf(first, middle, last) > STRAIGHT_ANGLE;
  }

  /** @param {Side} triangle */
  #lengthOf({ from, to, apex }) {
    const [a, b, c] = [this.points[from], this.points[to], this.points[apex]];
    return Math.max(distanceOf(a, b), distanceOf(b, c), distanceOf(c, a));
  }

  /** Triangles are compared by their longest sides, so a stretched grid counts as even. */
  #removeBridges() {
    const { fans } = this.mesh;
    const shortest = fans.map((fan) => {
      const telling = fan.filter((side) => !this.#isBlunt(side));
      return Math.min(...(telling.length > 0 ? telling : fan).map((side) => this.#lengthOf(side)));
    });

    // Its neighbours speak for a node in a cluster, whose own shortest triangle is unusually short.
    const usual = fans.map((fan, node) => fan.filter((side) => this.#lengthOf(side) <= REACH * shortest[node])
      .reduce((most, { to, apex }) => Math.max(most, shortest[to], shortest[apex]), shortest[node]));
    const excessOf = (/** @type {Side} */ side) =>
      this.#lengthOf(side) / Math.max(usual[side.from], usual[side.to], usual[side.apex]);
    this.mesh.remove((triangle) => excessOf(triangle) > CUT_OUT);
    this.mesh.peel((side) => excessOf(side) > REACH);
  }

  /**
   * Such triangles lie within a wavy row of nodes, and do not tell how far off the next row is.
   * @param {Side} triangle
   */
  #isBlunt({ from, to, apex }) {
    const [first, second] = [this.#angleOf(from, apex, to), this.#angleOf(apex, from, to)];
    return Math.max(first, second, 180 - first - second) > BLUNT_ANGLE;
  }

  /** A node that does not belong shows an opening, even one too narrow to tell by its size. */
  #removeWhatCoversOtherNodes() {
    const { points, mesh } = this;
    const own = new Set(this.nodes);
    if (own.size === points.length) return;
    const othersNear = pointFinder(points.filter((_, node) => !own.has(node)), gridSpacing(points));
    const isWithin = (/** @type {Side} */ side, /** @type {Point} */ point) => {
      const [from, to] = [points[side.from], points[side.to]];
      return turnOf(from, to, point) / turnOf(from, to, points[side.apex]) > (mesh.isOnRim(side) ? ON_SIDE : -ON_SIDE);
    };
    mesh.remove((triangle) => {
      const sides = sidesOf(triangle);
      const corners = sides.map(({ from }) => points[from]);
      return othersNear(corners).filter((point) => corners.every((corner) => distanceOf(corner, point) > 0))
        .some((point) => sides.every((side) => isWithin(side, point)));
    });
  }
}

/**
 * Sorts points into square buckets, and returns a search for those in the buckets that a shape's box touches.
 * @param {Point[]} points @param {number} size
 */
function pointFinder(points, size) {
  const bucketOf = (/** @type {number} */ at) => Math.floor(at / size);
  const keyOf = (/** @type {number} */ column, /** @type {number} */ row) => column * 2 ** 20 + row;
  const buckets = Map.groupBy(points, ({ x, y }) => keyOf(bucketOf(x), bucketOf(y)));
  return (/** @type {Point[]} */ corners) => {
    const { left, right, bottom, top } = boxAround(corners);
    const found = [];
    for (let column = bucketOf(left); column <= bucketOf(right); column++) {
      for (let row = bucketOf(bottom); row <= bucketOf(top); row++) {
        found.push(...buckets.get(keyOf(column, row)) ?? []);
      }
    }
    return found;
  };
}
