import { delaunay } from "./delaunay.js";

/** The three sides of a side's triangle. @param {Side} side @returns {Side[]} */
export const sidesOf = ({ from, to, apex }) =>
  [{ from, to, apex }, { from: to, to: apex, apex: from }, { from: apex, to: from, apex: to }];

/** The Delaunay triangles of some nodes, from which triangles can be taken away. */
export class Triangulation {
  /** @param {Point[]} points @param {number[]} nodes Indexes of the points. */
  constructor(points, nodes) {
    /** @type {Side[][]} The sides that start at each point. */
    this.fans = points.map(() => []);
    const corners = delaunay(points, nodes);
    for (let i = 0; i < corners.length; i += 3) {
      const triangle = { from: corners[i], to: corners[i + 1], apex: corners[i + 2] };
      for (const side of sidesOf(triangle)) this.fans[side.from].push(side);
    }
  }

  get sides() {
    // Several times quicker than flat().
    const sides = [];
    for (const fan of this.fans) sides.push(...fan);
    return sides;
  }

  get rim() {
    return this.sides.filter((side) => this.isOnRim(side));
  }

  /** @param {Side} side */
  isOnRim({ from, to }) {
    return !this.#find(to, from);
  }

  /** The node from which the rim comes to a side on it. @param {Side} side @returns {number} */
  before({ from, apex }) {
    const beyond = this.#find(from, apex);
    return beyond ? this.before(beyond) : apex;
  }

  /** The node to which the rim goes on from a side on it. @param {Side} side @returns {number} */
  after({ to, apex }) {
    const beyond = this.#find(apex, to);
    return beyond ? this.after(beyond) : apex;
  }

  /** @param {(triangle: Side) => boolean} isUnwanted Is asked about one side of each triangle. */
  remove(isUnwanted) {
    const triangles = this.sides.filter(({ from, to, apex }) => from < to && from < apex);
    for (const triangle of triangles.filter(isUnwanted)) this.#take(triangle);
  }

  /**
   * Takes triangles away from the rim inward, until no side on the rim is unwanted.
   * @param {(side: Side) => boolean} isUnwanted
   */
  peel(isUnwanted) {
    const exposed = this.rim;
    for (let side = exposed.pop(); side; side = exposed.pop()) {
      if (!this.#find(side.from, side.to) || !isUnwanted(side)) continue;
      this.#take(side);
      exposed.push(...sidesOf(side).flatMap(({ from, to }) => this.#find(to, from) ?? []));
    }
  }

  /** @param {number} from @param {number} to */
  #find(from, to) {
    return this.fans[from].find((side) => side.to === to);
  }

  /** @param {Side} triangle */
  #take(triangle) {
    for (const { from, to } of sidesOf(triangle)) this.fans[from] = this.fans[from].filter((side) => side.to !== to);
  }
}
