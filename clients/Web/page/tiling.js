import { boxAround, Cell, linkTo, RIM } from "./cell.js";

/** Nodes that are more spacings apart than this have a cut-out between them. */
const REACH = 2.9;
/** The cosine of 40°: a link within that angle of another runs the same way. */
const SAME_WAY = 0.766;
/** As a share of the longest link. No corner of a grid's cell lies beyond a half. */
const LONGEST_SPIKE = 0.51;
const ADJACENT = 6;
/** A node with so many others in line, and none beside them, is in a lone row. */
const LONGEST_ROW = 64;

/** @param {Link} a @param {Link} b */
const cosineOf = (a, b) => (a.x * b.x + a.y * b.y) / (a.length * b.length);

/** @param {Link} link */
const mirrored = (link) => linkTo(RIM, -link.x, -link.y);

/** @param {Link} a @param {Link} b */
const byLength = (a, b) => a.length - b.length;

/** @param {Link} a @param {Link} b */
const longer = (a, b) => (b.length > a.length ? b : a);

/** The first link that leaves the line of the shortest. @param {Link[]} links Shortest first. */
const toNextRow = (links) => links.find((link) => Math.abs(cosineOf(link, links[0])) < SAME_WAY);

/** The spacing s of a square grid of as many nodes: (wide / s + 1)(high / s + 1) = count. @param {Point[]} nodes */
export function gridSpacing(nodes) {
  const { left, right, bottom, top } = boxAround(nodes);
  const [wide, high, count] = [right - left, top - bottom, nodes.length];
  return (wide + high + Math.sqrt((wide + high) ** 2 + 4 * (count - 1) * wide * high)) / (2 * (count - 1)) || 1;
}

/**
 * Each node's Voronoi cell. Where a node has no neighbour on one side, its cell reaches as far there as it does on
 * the opposite side, so rims and cut-outs keep their shape at any spacing. The tool's Tiling.cs does the same.
 * @param {Point[]} nodes
 */
export function tile(nodes) {
  const neighbours = neighboursOf(nodes);
  const nearest = neighbours.flatMap((links) => links.slice(0, 1)).sort(byLength);
  const spacing = nearest[nearest.length >> 1]?.length ?? 1;
  return { spacing, cells: nodes.map((node, index) => cellOf(node, neighbours[index], spacing)) };
}

/** Sorts the nodes into buckets, and returns a search for the links within a radius. @param {Point[]} nodes */
function linkFinder(nodes) {
  const size = gridSpacing(nodes);
  const bucketOf = (/** @type {number} */ at) => Math.floor(at / size);
  const keyOf = (/** @type {number} */ column, /** @type {number} */ row) => column * 2 ** 20 + row;
  const buckets = Map.groupBy(nodes.keys(), (node) => keyOf(bucketOf(nodes[node].x), bucketOf(nodes[node].y)));
  const box = boxAround(nodes);
  return (/** @type {Point} */ { x, y }, /** @type {number} */ radius) => {
    const [left, right] = [Math.max(box.left, x - radius), Math.min(box.right, x + radius)].map(bucketOf);
    const [bottom, top] = [Math.max(box.bottom, y - radius), Math.min(box.top, y + radius)].map(bucketOf);
    const links = [];
    for (let column = left; column <= right; column++) {
      for (let row = bottom; row <= top; row++) {
        for (const node of buckets.get(keyOf(column, row)) ?? []) {
          links.push(linkTo(node, nodes[node].x - x, nodes[node].y - y));
        }
      }
    }
    return links.filter(({ length }) => length > 0 && length < radius).sort(byLength);
  };
}

/** Links hold both ways, so a fine patch meets a coarse one with no crack between them. @param {Point[]} nodes */
function neighboursOf(nodes) {
  const within = linkFinder(nodes);
  const first = gridSpacing(nodes);
  const nearby = nodes.map((node) => {
    for (let radius = 1.5 * first; ; radius *= 2) {
      const links = within(node, radius).slice(0, LONGEST_ROW);
      if (toNextRow(links) || links.length === LONGEST_ROW || radius > first * nodes.length) return links;
    }
  });

  // The distance to the next row is the larger spacing, where a mesh has two.
  const spacings = nearby.map((links) => (toNextRow(links) ?? links[0])?.length ?? 0);
  /** @type {Map<number, Link>[]} */
  const neighbours = nodes.map(() => new Map());
  nodes.forEach((node, index) => {
    const spacing = Math.max(spacings[index], ...nearby[index].slice(0, ADJACENT).map((link) => spacings[link.node]));
    for (const link of within(node, REACH * spacing)) {
      neighbours[index].set(link.node, link);
      neighbours[link.node].set(index, linkTo(index, -link.x, -link.y));
    }
  });
  return neighbours.map((links) => [...links.values()].sort(byLength));
}

/** @param {Point} node @param {Link[]} links Shortest first. @param {number} spacing */
function cellOf(node, links, spacing) {
  if (links.length === 0) return Cell.square(node, spacing);
  const voronoi = links.reduce((cell, link) => cell.cut(link), Cell.square(node, 2 * links.reduce(longer).length));
  const trimmed = rimOf(voronoi, links, spacing).reduce((cell, link) => cell.cut(link), voronoi);

  // A node in a notch of a ragged rim has neighbours nearly all round, and still a spike that runs out.
  const spike = trimmed.corners.map(({ x, y }) => linkTo(RIM, x - node.x, y - node.y)).reduce(longer);
  const isSpiked = spike.length > Math.max(spacing, LONGEST_SPIKE * links.reduce(longer).length);
  return isSpiked ? trimmed.cut(balancing(trimmed, spike)) : trimmed;
}

/**
 * The imagined neighbours that close a cell's open side.
 * @param {Cell} cell @param {Link[]} links @param {number} spacing
 */
function rimOf(cell, links, spacing) {
  const mirrors = cell.sides.map(({ from }) => mirrored(from.beyond))
    .filter((outward) => links.every((link) => cosineOf(link, outward) < SAME_WAY));
  if (!toNextRow(links)) {
    // A lone row has no width of its own, and is drawn one spacing wide.
    const [along] = links;
    const flank = linkTo(RIM, -along.y * spacing / along.length, along.x * spacing / along.length);
    return [flank, mirrored(flank), ...mirrors];
  }
  const angles = links.map(({ x, y }) => Math.atan2(y, x)).sort((a, b) => a - b);
  const openings = angles.map((angle, i) => (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle);
  const widest = Math.max(...openings);
  const middle = angles[openings.indexOf(widest)] + widest / 2;
  const isOnStraightRim = Math.abs(widest - Math.PI) < Math.PI / 4;
  return isOnStraightRim ? [balancing(cell, linkTo(RIM, Math.cos(middle), Math.sin(middle)))] : mirrors;
}

/**
 * The imagined neighbour that lets a cell reach as far outward as it does inward.
 * @param {Cell} cell @param {Link} outward
 */
function balancing(cell, outward) {
  const inward = cell.corners.map(({ beyond }) => beyond).filter((link) => cosineOf(link, outward) < 0);
  const length = Math.min(...inward.map((link) => link.length / -cosineOf(link, outward)));
  return linkTo(RIM, outward.x * length / outward.length, outward.y * length / outward.length);
}
