/** A best layout, with its steps if it has an order. @param {Standing | undefined} best @returns {Layout} */
export const layoutOf = (best) => ({ holes: best?.sequence?.holes ?? best?.holes ?? [] });

/** @param {Joint} joint @param {string[]} ids @returns {number[]} -1 stands for an id that the joint lacks. */
export function holesNamed(joint, ids) {
  const indexOf = new Map(joint.holes.map(({ id }, hole) => [id, hole]));
  return ids.map((id) => indexOf.get(id) ?? -1);
}

/** The ids of a run's holes, or of its steps. @param {Run} run */
export const stepsOf = (run) => (run.sequence?.length ? run.sequence : run.layout);

/** @param {Run} run @param {Joint} joint @returns {Layout} */
export const resultLayout = (run, joint) => ({ holes: holesNamed(joint, stepsOf(run)) });

/** An added hole takes over the steps of the freed one in its place. @param {number[]} steps @param {Move} move */
function stepsAfter(steps, { remove, add, steps: given }) {
  if (given?.length) return given;
  const kept = steps.map((hole) => (remove.includes(hole) ? add[remove.indexOf(hole)] : hole));
  return [...kept.filter((hole) => hole !== undefined), ...add.slice(remove.length)];
}

/** The layout that an iteration leaves. @param {Decision} decision @returns {Layout} */
export function layoutAfter({ base, candidates, chosen }) {
  const move = candidates[chosen ?? -1]?.move;
  if (base.ordered) return { holes: move ? stepsAfter(base.holes, move) : base.holes };
  const shares = new Map(base.holes.map((hole, i) => [hole, base.shares?.[i] ?? 1]));
  move?.remove.forEach((hole) => shares.delete(hole));
  move?.add.forEach((hole, i) => shares.set(hole, move.shares[i] ?? 1));
  const holes = [...shares.keys()].sort((a, b) => a - b);
  const isRelaxed = [...shares.values()].some((share) => share !== 1);
  return isRelaxed ? { holes, shares: holes.map((hole) => shares.get(hole) ?? 1) } : { holes };
}
