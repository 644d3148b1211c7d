/** @type {Record<string, number[]>} */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** A step aside counts so many times as much as one ahead, so that the keys keep to a row. */
const ASIDE = 4;

/**
 * The hole that a key leads to, or -1 for a key that has no such meaning. The arrows go by the map. Page Up and Page
 * Down go through the joint's list, and so reach every hole however they lie.
 * @param {Joint} joint @param {number} from -1 if no hole has been reached yet. @param {string} key
 */
export function holeToward({ holes, nodes }, from, key) {
  const last = holes.length - 1;
  const inList = { Home: 0, End: last, PageUp: Math.max(from - 1, 0), PageDown: Math.min(from + 1, last) }[key];
  if (inList !== undefined) return inList;
  if (!Object.hasOwn(WAYS, key)) return -1;
  if (from < 0) return 0;
  const [[right, up], here] = [WAYS[key], nodes[holes[from].node]];
  const costs = holes.map(({ node }) => {
    const [x, y] = [nodes[node].x - here.x, nodes[node].y - here.y];
    const [ahead, aside] = [x * right + y * up, Math.abs(x * up - y * right)];
    return ahead > aside / 100 ? ahead + ASIDE * aside : Infinity;
  });
  const least = Math.min(...costs);
  return least < Infinity ? costs.indexOf(least) : from;
}
