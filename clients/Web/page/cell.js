/** The node at the end of a link that leaves the map. */
export const RIM = -1;

/** @param {number} node @param {number} x @param {number} y @returns {Link} */
export const linkTo = (node, x, y) => ({ node, x, y, length: Math.sqrt(x * x + y * y) });

/** @param {Point[]} points */
export function boxAround(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.bottom, box.top] = [Math.min(box.bottom, y), Math.max(box.top, y)];
  }
  return box;
}

/** The convex piece of a map that takes a node's colour. */
export class Cell {
  /** @param {Point} centre @param {Corner[]} corners */
  constructor(centre, corners) {
    this.centre = centre;
    this.corners = corners;
  }

  /** @param {Point} centre @param {number} side */
  static square(centre, side) {
    return new Cell(centre, [[1, 0], [0, 1], [-1, 0], [0, -1]].map(([x, y]) => ({
      x: centre.x + (x + y) * side / 2, y: centre.y + (y - x) * side / 2, beyond: linkTo(RIM, x * side, y * side),
    })));
  }

  /** Leaves out the sides of no length, where four cells of a grid meet. */
  get sides() {
    return this.corners.map((from, i) => ({ from, to: this.corners[(i + 1) % this.corners.length] }))
      .filter(({ from, to }) => Math.hypot(to.x - from.x, to.y - from.y) > 1e-6);
  }

  /** The slack keeps rounding from leaving a point on a side in neither cell. @param {Point} point */
  contains(point) {
    return this.corners.every(({ beyond }) => this.#pastMiddle(beyond, point) < 1e-6);
  }

  /** Keeps what is nearer to the node than to the link's end, less an inset. @param {Link} link @returns {Cell} */
  cut(link, inset = 0) {
    const past = this.corners.map((corner) => this.#pastMiddle(link, corner) + inset);
    if (past.every((distance) => distance <= 0)) return this;
    return new Cell(this.centre, this.corners.flatMap((from, i) => {
      const next = (i + 1) % past.length;
      const isKept = past[i] <= 0;
      if (isKept === past[next] <= 0) return isKept ? [from] : [];
      const [to, share] = [this.corners[next], past[i] / (past[i] - past[next])];
      const crossing = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
      return isKept ? [from, { ...crossing, beyond: link }] : [{ ...crossing, beyond: from.beyond }];
    }));
  }

  /**
   * The sides at which a part ends, moved inward so that parts which end together all show.
   * @param {Set<number>} covered @param {number} inset
   */
  ends(covered, inset) {
    /** @type {Cell} */
    let inner = this;
    for (const { from: { beyond } } of this.sides) {
      if (!covered.has(beyond.node)) inner = inner.cut(beyond, Math.min(inset, beyond.length / 2.5));
    }
    return inner.sides.filter(({ from }) => !covered.has(from.beyond.node));
  }

  /** @param {Link} link @param {Point} point */
  #pastMiddle(link, { x, y }) {
    return ((x - this.centre.x) * link.x + (y - this.centre.y) * link.y) / link.length - link.length / 2;
  }
}
