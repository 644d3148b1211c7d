import type { CurvePoint, Progress, Run } from "../api/messages";
import { termsOf } from "../words/objectives";
import { isAChance } from "../words/phrases";

export interface Series {
  name: string;
  /** Ascending in x. */
  points: [x: number, y: number][];
  /** The value that is good enough. */
  target: number;
}

function seriesOf({ runId, spec }: Run, points: Series["points"]): Series {
  const target = termsOf(spec?.criterion).isAShare ? spec?.targetDefectProbability : spec?.criterion?.tolerance;
  return { name: runId, points, target: target ?? 0 };
}

/** The chart is of the objective as measured, also for a layout that is ranked by its probability. */
function heightOf({ spec }: Run, { value, measures }: Pick<CurvePoint, "value" | "measures">): number {
  if (measures?.shimShare !== undefined) return measures.shimShare;
  if (!isAChance(value) || !measures) return value;
  const { countsDefects, isJudgedAtRest } = termsOf(spec?.criterion);
  if (countsDefects) return measures.defectProbability;
  return isJudgedAtRest ? measures.maxGap : (measures.maxDrillingGap ?? 0);
}

/**
 * The best value against iterations or solves, carried on to where the run stands. A layout that exceeds a limit has no
 * place on an axis of gaps.
 */
export function convergence(run: Run, improvements: Progress[], axis: "iterations" | "solves"): Series {
  const values = new Map(
    improvements.flatMap((progress): Series["points"] =>
      progress.best && !progress.best.violation
        ? [[Math.max(1, Number(progress[axis])), heightOf(run, progress.best)]]
        : [],
    ),
  );
  const last = [...values].at(-1);
  if (last && Number(run[axis]) > last[0]) values.set(Number(run[axis]), last[1]);
  return seriesOf(run, [...values]);
}

export const countCurve = (run: Run): Series =>
  seriesOf(
    run,
    run.curve.filter((point) => !point.violation).map((point) => [point.fasteners, heightOf(run, point)]),
  );
