import { create } from "@bufbuild/protobuf";
import { type DrillPlan, DrilledHoleSchema, PlanAction, type PlanStep, type Run } from "../api/messages";
import { jobOf } from "../api/source";
import type { Subject } from "../map/layout-pictures";
import type { MappedJoint } from "../map/mapped-joint";
import { ruleMarksOf } from "../run/run-facts";

const NO_MAP = "The gap at rest is not mapped for a plan with elastic fasteners.";

export const actionOf = ({ action }: PlanStep): string => PlanAction[action].toLowerCase();

/** By stage, from 0 before the first: the number of steps that are done when it ends. */
export const stageEndsOf = ({ steps }: DrillPlan): number[] => [
  0,
  ...steps.flatMap((step, index) => (steps.at(index + 1)?.stage === step.stage ? [] : [index + 1])),
];

/** The ids of the holes that exist, and of those that hold a fastener, after so many steps. */
export function holesAfter({ steps, pilots }: DrillPlan, done: number): { existing: string[]; inPlace: string[] } {
  const [existing, inPlace] = [new Set(pilots), new Set<string>()];
  for (const { action, hole } of steps.slice(0, done)) {
    if (action === PlanAction.DRILL) existing.add(hole);
    if (action === PlanAction.FASTEN) inPlace.add(hole);
    if (action === PlanAction.REMOVE) inPlace.delete(hole);
  }
  return { existing: [...existing], inPlace: [...inPlace] };
}

/** The joint after `done` steps, with those from the index `from` on marked. */
export function subjectAt(run: Run, mapped: MappedJoint, title: string, [from, done]: [number, number]): Subject {
  const { drillPlan: plan } = run;
  const { existing = [], inPlace = [] } = plan ? holesAfter(plan, done) : {};
  const marked = plan?.steps.slice(from, done) ?? [];
  const holesOf = (action: PlanAction) =>
    mapped.holesNamed(marked.filter((step) => step.action === action).map(({ hole }) => hole));
  const drilled = marked
    .filter(({ gap }) => gap !== undefined)
    .map(({ hole, gap, overTolerance }) =>
      create(DrilledHoleSchema, { hole: mapped.holesNamed([hole])[0], gap, shareOverTolerance: Number(overTolerance) }),
    );
  const { fastenerStiffness, holes } = mapped.joint;
  const isElastic = fastenerStiffness > 0 || holes.some(({ stiffness }) => stiffness > 0);
  return {
    title,
    mapped,
    job: jobOf(run),
    layout: { holes: mapped.holesNamed(inPlace).sort((one, other) => one - other) },
    withoutMap: isElastic ? NO_MAP : undefined,
    marks: {
      forbidden: ruleMarksOf(run, mapped).forbidden,
      existing: mapped.holesNamed(existing),
      drilled: drilled.length > 0 ? drilled : undefined,
      changed: [...holesOf(PlanAction.FASTEN), ...holesOf(PlanAction.REMOVE)],
    },
  };
}
