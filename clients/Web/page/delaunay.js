import { boxAround, turnOf } from "./plane.js";

/** Whole numbers up to this multiply without rounding, so it is certain which way three points turn. */
const LATTICE = 2 ** 25;
/** Far above the rounding error, so four points on a circle are not flipped to and fro. */
const CIRCLE_SLACK = 1e-12;
const NO_TWIN = -1;

/** The sides of triangle t are 3t, 3t + 1 and 3t + 2. @param {number} side */
const following = (side) => (side % 3 === 2 ? side - 2 : side + 1);

/**
 * The Delaunay triangles, as three nodes each, anticlockwise. Of the nodes at one place, only the first is used.
 * @param {Point[]} points @param {number[]} nodes Indexes of the points.
 */
export function delaunay(points, nodes) {
  const sites = sitesOf(points, nodes);
  const sweep = new Sweep(sites);
  for (let site = 1; site < sites.length; site++) sweep.add(site);
  return sweep.starts.map((site) => sites[site].node);
}

/**
 * The nodes on the lattice, in order along their longer extent, which keeps the sweep's front short.
 * @param {Point[]} points @param {number[]} nodes
 */
function sitesOf(points, nodes) {
  const { left, right, bottom, top } = boxAround(nodes.map((node) => points[node]));
  const step = Math.max(right - left, top - bottom) / LATTICE || 1;
  const isWide = right - left >= top - bottom;
  const sites = nodes.map((node) => {
    const [x, y] = [Math.round((points[node].x - left) / step), Math.round((points[node].y - bottom) / step)];
    return isWide ? { node, x, y } : { node, x: y, y: -x };
  });
  sites.sort((a, b) => a.x - b.x || a.y - b.y);
  return sites.filter(({ x, y }, i) => x !== sites[i - 1]?.x || y !== sites[i - 1].y);
}

/** @param {Point} a @param {Point} b @param {Point} c Anticlockwise. @param {Point} point */
function isInCircle(a, b, c, point) {
  const lift = (/** @type {Point} */ { x, y }) => (x - point.x) ** 2 + (y - point.y) ** 2;
  const first = lift(a) * turnOf(point, b, c);
  const second = lift(b) * turnOf(point, c, a);
  const third = lift(c) * turnOf(point, a, b);
  return first + second + third > CIRCLE_SLACK * (Math.abs(first) + Math.abs(second) + Math.abs(third));
}

/** Joins each site to what it sees of the hull of those before it, and flips sides until all circles are empty. */
class Sweep {
  /** @type {number[]} The site at which each side starts. */
  starts = [];
  /** @type {number[]} The same side in the triangle beyond. */
  #twins = [];
  /** @type {Map<number, number>} The sides that have no twin, by their ends. */
  #open = new Map();
  #lowerHull = [0];
  #upperHull = [0];

  /** @param {Point[]} sites Ordered by x, then y. */
  constructor(sites) {
    this.sites = sites;
  }

  /** @param {number} site */
  add(site) {
    this.#extend(this.#lowerHull, site, false);
    this.#extend(this.#upperHull, site, true);
  }

  /** @param {number[]} hull @param {number} site @param {boolean} isUpper */
  #extend(hull, site, isUpper) {
    while (hull.length > 1) {
      const [from, to] = isUpper ? hull.slice(-2) : hull.slice(-2).reverse();
      if (turnOf(this.sites[from], this.sites[to], this.sites[site]) <= 0) break;
      const base = this.starts.push(from, to, site) - 3;
      for (const side of [base, base + 1, base + 2]) this.#attach(side);
      this.#flipFrom(base);
      hull.pop();
    }
    hull.push(site);
  }

  /** @param {number} from @param {number} to */
  #keyOf(from, to) {
    return this.starts[from] * this.sites.length + this.starts[to];
  }

  /** @param {number} side */
  #attach(side) {
    const reverse = this.#keyOf(following(side), side);
    this.#pair(side, this.#open.get(reverse) ?? NO_TWIN);
    this.#open.delete(reverse);
  }

  /** @param {number} side @param {number} twin */
  #pair(side, twin) {
    this.#twins[side] = twin;
    if (twin === NO_TWIN) this.#open.set(this.#keyOf(side, following(side)), side);
    else this.#twins[twin] = side;
  }

  /** @param {number} base The side opposite the new site. */
  #flipFrom(base) {
    const { starts, sites } = this;
    const suspects = [base];
    for (let side = suspects.pop(); side !== undefined; side = suspects.pop()) {
      const twin = this.#twins[side];
      if (twin === NO_TWIN) continue;
      const near = following(following(side));
      const far = following(following(twin));
      if (!isInCircle(sites[starts[side]], sites[starts[twin]], sites[starts[near]], sites[starts[far]])) continue;
      starts[side] = starts[far];
      starts[twin] = starts[near];
      this.#pair(side, this.#twins[far]);
      this.#pair(twin, this.#twins[near]);
      this.#pair(near, far);
      suspects.push(side, following(twin));
    }
  }
}
