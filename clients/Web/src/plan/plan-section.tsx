import type { JSX } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import type { DrillPlan, PlanStep, Run } from "../api/messages";
import { firstShown, useLayoutPictures } from "../map/layout-pictures";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { Player } from "../replay/player";
import { isLive, planFacts } from "../run/run-facts";
import { Facts } from "../ui/facts";
import { Choice } from "../ui/fields";
import { Trouble } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { gauged } from "../words/figures";
import { actionOf, stageEndsOf, subjectAt } from "./moments";

const MILLISECONDS = { stage: 1500, step: 250 };
const UNITS = [
  ["stage", "A stage at a time"],
  ["step", "A step at a time"],
] as const;

interface Props {
  run: Run;
  mapped: MappedJoint;
}

/** A run's drill plan, which can be played. */
export function PlanSection(props: Props): JSX.Element {
  const { run } = props;
  const { drillPlan: plan } = run;
  const none = isLive(run) ? "The first plan is being drafted." : "The run ended before it had a plan.";
  return (
    <section class="card" id="plan">
      <h2>{isLive(run) ? "The best plan so far" : "The plan"}</h2>
      <Facts id="layout" facts={planFacts(run)} />
      {plan ? <PlanPlayer key={plan.steps.length} {...props} plan={plan} /> : <p>{none}</p>}
    </section>
  );
}

function titleOf({ steps }: DrillPlan, done: number, isByStage: boolean): string {
  if (done === 0) return "Before the first step";
  const step = steps[done - 1];
  return isByStage ? `Stage ${step.stage}` : `Step ${done}: ${actionOf(step)} ${step.hole}`;
}

function PlanPlayer({ run, mapped, plan }: Props & { plan: DrillPlan }): JSX.Element {
  const ends = useMemo(() => stageEndsOf(plan), [plan]);
  const firstStage = plan.steps.at((plan.fault?.step ?? 1) - 1)?.stage ?? plan.stages;
  const [unit, setUnit] = useState<keyof typeof MILLISECONDS>("stage");
  const [reached, setReached] = useState(ends[firstStage]);
  const isByStage = unit === "stage";
  const stage = reached > 0 ? plan.steps[reached - 1].stage : 0;
  const done = isByStage ? ends[stage] : reached;
  const moveTo = useCallback((to: number) => setReached(isByStage ? ends[to] : to), [isByStage, ends]);

  const from = Math.max(0, isByStage ? (ends.at(Math.max(0, stage - 1)) ?? 0) : done - 1);
  const subject = subjectAt(run, mapped, titleOf(plan, done, isByStage), [from, done]);
  const { pictures, isCurrent, failure } = useLayoutPictures([subject], firstShown("all"));

  function showStep(number: number) {
    setUnit("step");
    setReached(number);
  }
  const [at, last] = isByStage ? [stage, plan.stages] : [done, plan.steps.length];
  const listed = Math.max(stage, 1);
  const rows = plan.steps
    .slice(ends[listed - 1], ends[listed])
    .map((each, index) => rowOf(run, each, ends[listed - 1] + index + 1, isByStage ? 0 : done, showStep));
  return (
    <>
      <Player
        name={isByStage ? "Stage" : "Step"}
        first={0}
        last={last}
        at={at}
        onMove={moveTo}
        isShown={isCurrent}
        position={`${at} of ${last}`}
        milliseconds={MILLISECONDS[unit]}
      />
      <MapFigure mapped={mapped} picture={pictures[0]} isStale={!isCurrent} showsSpace />
      <Trouble failure={failure} />
      <div class="controls unprinted">
        <Choice label="Show" value={unit} options={UNITS} onChange={(value) => setUnit(value as typeof unit)} />
      </div>
      <h3>The steps of stage {listed}</h3>
      <Table name="Steps" headings={["Step", "Action", "Gap under the drill"]} rows={rows} />
    </>
  );
}

function rowOf(run: Run, step: PlanStep, number: number, chosen: number, onPick: (number: number) => void): Row {
  const isUnsafe = step.overTolerance || run.drillPlan?.fault?.step === number;
  return {
    key: number,
    class: number === chosen ? "chosen" : undefined,
    cells: [
      <button type="button" aria-label={`Go to step ${number}`} onClick={() => onPick(number)}>
        {number}
      </button>,
      <span class={isUnsafe ? "over" : undefined}>
        {actionOf(step)} {step.hole}
        {isUnsafe && ": NOT SAFE"}
      </span>,
      step.gap === undefined ? "" : gauged(step.gap, run.spec?.criterion?.tolerance),
    ],
  };
}
