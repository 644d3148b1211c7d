import type { Candidate, IterationDecided, Move, Standing } from "../api/messages";
import type { Holes } from "../api/source";

/** A best layout, with its steps if it has an order. */
export const layoutOf = (best: Standing | undefined): Holes => ({ holes: best?.sequence?.holes ?? best?.holes ?? [] });

export const chosenIn = ({ candidates, chosen }: IterationDecided): Candidate | undefined =>
  chosen === undefined ? undefined : candidates.at(chosen);

/** An added hole takes over the steps of the freed one in its place. */
function stepsAfter(steps: number[], { remove, add, steps: given }: Move): number[] {
  if (given.length > 0) return given;
  const kept = steps.flatMap((hole) => (remove.includes(hole) ? (add.at(remove.indexOf(hole)) ?? []) : hole));
  return [...kept, ...add.slice(remove.length)];
}

/** The layout that an iteration leaves. */
export function layoutAfter(decision: IterationDecided): Holes {
  const { holes: before = [], shares: given = [], ordered } = decision.base ?? {};
  const move = chosenIn(decision)?.move;
  if (ordered) return { holes: move ? stepsAfter(before, move) : before };
  const shares = new Map(before.map((hole, index) => [hole, given.at(index) ?? 1]));
  move?.remove.forEach((hole) => shares.delete(hole));
  move?.add.forEach((hole, index) => shares.set(hole, move.shares.at(index) ?? 1));
  const holes = [...shares.keys()].sort((one, other) => one - other);
  const isRelaxed = [...shares.values()].some((share) => share !== 1);
  return isRelaxed ? { holes, shares: holes.map((hole) => shares.get(hole) ?? 1) } : { holes };
}
