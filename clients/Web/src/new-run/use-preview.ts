import { asFailure, type Failure } from "../api/failures";
import type { Criterion, JudgeLayoutResponse, RunSpec } from "../api/messages";
import { checkRun, judgeLayout } from "../api/server";
import { useRemote } from "../api/use-remote";
import { checkedWith } from "../shims/check-force";
import { sentence } from "../words/phrases";
import { type Faults, faultsOf, fieldRefused, FIELDS, type Form, specOf, stepsIn } from "./form";

/** What the server makes of a form before any run is started. */
export interface Preview {
  /** Absent while a field is mistyped, or no aircraft is chosen. */
  spec?: RunSpec;
  /** The verdict on the layout. It is absent while the request could not be started for its target or its rules. */
  judged?: JudgeLayoutResponse;
  faults: Faults;
  /** Why the run cannot start, in the form's words. */
  obstacle?: string;
  /** A failure that is no refusal of a field. */
  failure?: Failure;
}

interface Answer {
  judged?: JudgeLayoutResponse;
  refusal?: Failure;
}

async function refusalBy(check: Promise<unknown>): Promise<Failure | undefined> {
  try {
    await check;
    return undefined;
  } catch (thrown) {
    const failure = asFailure(thrown);
    if (!fieldRefused(failure.field)) throw failure;
    return failure;
  }
}

/** Until a search has chosen the check force, a layout is judged with no shims. */
export const criterionOfSketch = ({ criterion }: RunSpec): Criterion | undefined =>
  checkedWith(criterion, criterion?.checkForce ?? 0);

/** A layout that is still being clicked together may not yet be one to start from, and is judged all the same. */
async function askAbout(form: Form, spec: RunSpec, signal: AbortSignal): Promise<Answer> {
  if (spec.drillPlan) return { refusal: await refusalBy(checkRun(form.runId.trim(), spec, signal)) };
  const ofTarget = await refusalBy(checkRun("", { ...spec, start: [] }, signal));
  if (ofTarget) return { refusal: ofTarget };
  const judging = judgeLayout({ ...spec, criterion: criterionOfSketch(spec) }, stepsIn(form), signal);
  const ofLayout = await refusalBy(judging);
  if (ofLayout) return { refusal: ofLayout };
  return { judged: await judging, refusal: await refusalBy(checkRun(form.runId.trim(), spec, signal)) };
}

export function faultsIn(refusal: Failure | undefined): Faults {
  const field = fieldRefused(refusal?.field);
  return refusal && field ? { [field]: sentence(refusal.reason) } : {};
}

export function obstacleIn(faults: Faults): string | undefined {
  const first = Object.entries(faults).at(0);
  return first && `${FIELDS[first[0] as keyof Faults].label.split(",")[0]}: ${first[1]}`;
}

export function usePreview(form: Form): Preview {
  const typed = faultsOf(form);
  const spec = form.modelId && Object.keys(typed).length === 0 ? specOf(form) : undefined;
  const { value, failure } = useRemote(spec ? JSON.stringify(form) : null, (signal) =>
    askAbout(form, spec ?? specOf(form), signal),
  );
  const faults = { ...typed, ...faultsIn(value?.refusal) };
  return { spec, judged: value?.judged, faults, obstacle: obstacleIn(faults), failure };
}
