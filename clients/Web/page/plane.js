/** @param {Point[]} points */
export function boxAround(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.bottom, box.top] = [Math.min(box.bottom, y), Math.max(box.top, y)];
  }
  return box;
}

/** The spacing s of a square grid of as many nodes: (wide / s + 1)(high / s + 1) = count. @param {Point[]} nodes */
export function gridSpacing(nodes) {
  const { left, right, bottom, top } = boxAround(nodes);
  const [wide, high, count] = [right - left, top - bottom, nodes.length];
  return (wide + high + Math.sqrt((wide + high) ** 2 + 4 * (count - 1) * wide * high)) / (2 * (count - 1)) || 1;
}

/** @param {Point} a @param {Point} b */
export const distanceOf = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

/** @param {Point} a @param {Point} b */
export const midway = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/** Twice a triangle's area, and negative if it runs clockwise. @param {Point} a @param {Point} b @param {Point} c */
export const turnOf = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/** The dot product of the ways from a corner to two points. @param {Point} corner @param {Point} a @param {Point} b */
export const dotAt = (corner, a, b) => (a.x - corner.x) * (b.x - corner.x) + (a.y - corner.y) * (b.y - corner.y);

/** In degrees, up to 180. @param {Point} corner @param {Point} a @param {Point} b */
export const angleAt = (corner, a, b) =>
  Math.atan2(Math.abs(turnOf(corner, a, b)), dotAt(corner, a, b)) * 180 / Math.PI;

/** Its corners, anticlockwise. @param {Point} centre @param {number} side */
export const squareAround = (centre, side) =>
  [[1, -1], [1, 1], [-1, 1], [-1, -1]].map(([x, y]) => ({ x: centre.x + x * side / 2, y: centre.y + y * side / 2 }));
