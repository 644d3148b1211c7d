import { dotAt, midway, squareAround, turnOf } from "./plane.js";

/**
 * A region shared out among its nodes: the corners of each one's cell. The tool's Tiling.cs does the same.
 * @param {import("./region.js").Region} region
 * @param {number} spacing The size of the cell of a node that is in no triangle.
 */
export const tile = ({ points, nodes, mesh: { fans } }, spacing) => nodes.map((node) => (
  { node, corners: fans[node].length > 0 ? cellOf(points, fans[node]) : squareAround(points[node], spacing) }));

/** @param {Point[]} points @param {Side[]} sides Those that start at the node. */
function cellOf(points, sides) {
  const node = points[sides[0].from];
  const bearingOf = (/** @type {Side} */ { to }) => Math.atan2(points[to].y - node.y, points[to].x - node.x);
  const fan = sides.toSorted((a, b) => bearingOf(a) - bearingOf(b));
  const corners = [];
  for (const [i, { to, apex }] of fan.entries()) {
    corners.push(midway(node, points[to]), centreOf(node, points[to], points[apex]));
    const endsAtRim = fan[(i + 1) % fan.length].to !== apex;
    if (endsAtRim) corners.push(midway(node, points[apex]), node);
  }
  return corners;
}

/**
 * Where the cells in a triangle meet: equally far from its nodes, or as near to that as the triangle allows.
 * Unlike the centroid, this gives a grid rectangles, whichever way its diagonals run.
 * @param {Point} a @param {Point} b @param {Point} c
 */
function centreOf(a, b, c) {
  if (dotAt(a, b, c) <= 0) return midway(b, c);
  if (dotAt(b, c, a) <= 0) return midway(c, a);
  if (dotAt(c, a, b) <= 0) return midway(a, b);
  const { x, y } = midway(a, b);
  const rise = dotAt(c, a, b) / turnOf(a, b, c) / 2;
  return { x: x - rise * (b.y - a.y), y: y + rise * (b.x - a.x) };
}
