import type { Criterion, Objective } from "../api/messages";

export interface ObjectiveTerms {
  id: Objective;
  /** What the search makes small. */
  measure: string;
  /** The gap that the tolerance applies to, as a heading. */
  gap: string;
  /** The measure with its unit, for an axis. */
  heading: string;
  countsDefects: boolean;
  /** Its measure is a share of the points, and no gap. */
  isAShare: boolean;
  isJudgedAtRest: boolean;
}

/** The server writes its own table into the page. The first is the default. */
export const OBJECTIVES = JSON.parse(document.getElementById("objectives")?.textContent ?? "[]") as ObjectiveTerms[];

export const termsOf = (criterion: Criterion | undefined): ObjectiveTerms =>
  OBJECTIVES.find(({ id }) => id === criterion?.objective) ?? OBJECTIVES[0];
