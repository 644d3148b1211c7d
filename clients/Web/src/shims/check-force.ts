import { type Criterion, Objective } from "../api/messages";

export const hasShims = (criterion: Criterion | undefined): boolean => Boolean(criterion?.checkForce);

/** Whether a search is to choose the check force. Until it has, no layout can be shimmed. */
export const lacksCheckForce = (criterion: Criterion | undefined): boolean =>
  criterion?.objective === Objective.SHIM_SHARE && !criterion.checkForce;

/** The criterion under which one layout of a search for shims is solved. A force of 0 leaves the shims out. */
export function checkedWith(criterion: Criterion | undefined, checkForce: number): Criterion | undefined {
  if (criterion?.objective !== Objective.SHIM_SHARE) return criterion;
  if (checkForce > 0) return { ...criterion, checkForce };
  return { ...criterion, checkForce, maxPullUp: 0, objective: Objective.MAX_GAP };
}
