import { distanceOf, squareAround } from "./plane.js";

/**
 * The line through a region's outermost nodes, in straight pieces. The tool's Outline.cs does the same.
 * @param {import("./region.js").Region} region
 * @param {number} spacing The size of the square around a node that is in no triangle.
 * @returns {Stroke[]}
 */
export function outlineOf({ points, nodes, mesh }, spacing) {
  const alongRim = mesh.rim.map((side) => ({
    key: `${side.from} ${side.to}`,
    from: bendAt(points[mesh.before(side)], points[side.from], points[side.to]),
    to: bendAt(points[side.from], points[side.to], points[mesh.after(side)]),
  }));
  const aroundLoneNodes = nodes.filter((node) => mesh.fans[node].length === 0).flatMap((node) => {
    const square = squareAround(points[node], spacing);
    const bends = square.map((corner, i) => bendAt(square[(i + 3) % 4], corner, square[(i + 1) % 4]));
    return bends.map((from, i) => ({ key: `${node}`, from, to: bends[(i + 1) % 4] }));
  });
  return [...alongRim, ...aroundLoneNodes];
}

/** @param {Point} from @param {Point} to */
function leftOf(from, to) {
  const length = distanceOf(from, to);
  return { x: (from.y - to.y) / length, y: (to.x - from.x) / length };
}

/**
 * A sharp corner moves less than its sides would take it, and so has no spike.
 * @param {Point} before @param {Point} corner @param {Point} after @returns {Bend}
 */
function bendAt(before, corner, after) {
  const [first, second] = [leftOf(before, corner), leftOf(corner, after)];
  const overlap = Math.max(1, 1 + first.x * second.x + first.y * second.y);
  return { x: corner.x, y: corner.y, inward: { x: (first.x + second.x) / overlap, y: (first.y + second.y) / overlap } };
}
