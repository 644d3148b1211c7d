import type { MappedJoint, Point } from "./mapped-joint";
import type { Projection } from "./projection";

const WAYS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** A step aside counts so many times as much as one ahead, so that the keys keep to a row. */
const ASIDE = 4;

function cheapestHole(mapped: MappedJoint, costOf: (hole: number) => number, limit: number): number | undefined {
  let [best, least]: [number | undefined, number] = [undefined, limit];
  for (const hole of mapped.joint.holes.keys()) {
    const cost = costOf(hole);
    if (cost < least) [best, least] = [hole, cost];
  }
  return best;
}

/** The nearest hole within so many pixels of a place on the canvas. */
export function holeNear(
  mapped: MappedJoint,
  projection: Projection,
  [x, y]: Point,
  reach: number,
): number | undefined {
  const distanceTo = (hole: number) => {
    const [holeX, holeY] = projection.toScreen(mapped.nodeOf(hole));
    return Math.hypot(holeX - x, holeY - y);
  };
  return cheapestHole(mapped, distanceTo, reach);
}

/**
 * The hole that a key leads to, or undefined for a key that has no such meaning. The arrows go by the map. Page Up and
 * Page Down go through the joint's list, and so reach every hole however they lie.
 */
export function holeToward(mapped: MappedJoint, from: number | undefined, key: string): number | undefined {
  const [last, at] = [mapped.joint.holes.length - 1, from ?? -1];
  const inList: Record<string, number | undefined> = {
    Home: 0,
    End: last,
    PageUp: Math.max(at - 1, 0),
    PageDown: Math.min(at + 1, last),
  };
  const way = WAYS[key];
  if (!way) return inList[key];
  if (from === undefined) return 0;
  const here = mapped.nodeOf(from);
  const costOf = (hole: number) => {
    const [x, y] = [mapped.nodeOf(hole).x - here.x, mapped.nodeOf(hole).y - here.y];
    const [ahead, aside] = [x * way[0] + y * way[1], Math.abs(x * way[1] - y * way[0])];
    return ahead > aside / 100 ? ahead + ASIDE * aside : Infinity;
  };
  return cheapestHole(mapped, costOf, Infinity) ?? from;
}
