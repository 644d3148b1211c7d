import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, useTitle } from "../address/navigation";
import { asFailure, Code, Failure } from "../api/failures";
import type { Progress, Run } from "../api/messages";
import { jobOf, type Source, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { LineChart } from "../charts/line-chart";
import { convergence } from "../charts/series";
import { firstShown, type Subject, useLayoutPictures } from "../map/layout-pictures";
import { MapControls } from "../map/map-controls";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { Viewpoint } from "../map/viewpoint";
import { subjectAt } from "../plan/moments";
import { damageOf, noteDamage, useDamageNotes } from "../record/damage";
import { furtherFacts, layoutFacts, leadFacts, planFacts, requestFacts, resultOf, ruleMarksOf } from "../run/run-facts";
import type { Fact } from "../ui/facts";
import { Trouble, Waiting } from "../ui/notices";
import { Table } from "../ui/table";
import { Verdict } from "../ui/verdict";
import { termsOf } from "../words/objectives";

interface Side {
  run: Run;
  mapped: MappedJoint;
  improvements: Progress[];
}

async function readSide(source: Source, runId: string, signal: AbortSignal): Promise<Side> {
  try {
    const run = await source.run(runId, signal);
    const mapped = await source.joint(jobOf(run).modelId);
    return { run, mapped, improvements: await source.improvements(runId, 0n, signal) };
  } catch (thrown) {
    const { code, reason } = asFailure(thrown);
    if (code !== Code.dataLoss) throw thrown;
    noteDamage(runId, damageOf(runId) ?? { problem: reason });
    throw new Failure(code, `The record of run ${runId} is damaged, so it has no verdict: ${reason}`);
  }
}

export function CompareView({ runIds }: { runIds: [string, string] }): JSX.Element {
  const source = useSource();
  const { value, failure } = useRemote("runs", (signal) =>
    Promise.all(runIds.map((id) => readSide(source, id, signal))),
  );
  const [first, second] = runIds.map((runId) => (
    <Link key={runId} to={{ view: "run", runId }}>
      {runId}
    </Link>
  ));
  useTitle(runIds.join(" and "));
  return (
    <>
      <div class="heading">
        <h1>
          {first} and {second}
        </h1>
      </div>
      {value ? <Comparison sides={value} /> : <Waiting failure={failure} />}
    </>
  );
}

function subjectOf({ run, mapped }: Side): Subject {
  const steps = run.drillPlan?.steps.length ?? 0;
  if (run.spec?.drillPlan) return subjectAt(run, mapped, `${run.runId}, after its last step`, [steps, steps]);
  return { title: run.runId, mapped, job: jobOf(run), layout: resultOf(run, mapped), marks: ruleMarksOf(run, mapped) };
}

function Comparison({ sides }: { sides: Side[] }): JSX.Element {
  const [shown, setShown] = useState(firstShown("all"));
  const [viewpoint] = useState(() => new Viewpoint());
  const [one, other] = sides;
  const subjects = sides.map(subjectOf);
  const { pictures, isCurrent, failure } = useLayoutPictures(subjects, shown);
  useDamageNotes();

  // Maps move together only if they show the same area. Otherwise one would be out of sight.
  const shared = JSON.stringify(one.mapped.box) === JSON.stringify(other.mapped.box) ? viewpoint : undefined;
  const isOneModel = jobOf(one.run).modelId === jobOf(other.run).modelId;
  const damageIn = ({ run, mapped }: Side) => {
    const whileSolving = failure?.code === Code.dataLoss ? failure.reason : undefined;
    return damageOf(run.runId)?.problem ?? (mapped.isCorrupt ? "a matrix of the model is corrupt" : whileSolving);
  };
  return (
    <>
      <section class="card" aria-label="Verdicts and maps">
        <div class="columns">
          {sides.map((side, index) => (
            <div key={index}>
              <Verdict assessment={side.run.assessment} criterion={side.run.spec?.criterion} damage={damageIn(side)} />
              <MapFigure mapped={side.mapped} picture={pictures[index]} viewpoint={shared} isStale={!isCurrent} />
            </div>
          ))}
        </div>
        <Trouble failure={failure} />
        <div class="controls">
          <MapControls mapped={isOneModel ? one.mapped : undefined} shown={shown} onChange={setShown} />
        </div>
      </section>
      <section class="card" aria-label="Facts">
        <SideBySide runs={[one.run, other.run]} />
      </section>
      <section class="card" hidden={sides.every(({ run }) => run.spec?.drillPlan)}>
        <h2>The best layout, as each search went on</h2>
        {sides.some(({ run }) => run.spec?.minFasteners) && (
          <p class="quiet">In a search for the fewest, the line rises where a layout passes with one fastener less.</p>
        )}
        <div class="columns">
          <Charts sides={sides.filter(({ run }) => !run.spec?.drillPlan)} />
        </div>
      </section>
    </>
  );
}

function factsOf(run: Run, other: Run): Fact[] {
  return [
    ["Joint", run.jointName],
    ...leadFacts(run.assessment, Boolean(run.spec?.holdOut)),
    ["Warnings", run.assessment?.warnings.join("; ")],
    ...layoutFacts(run),
    ...planFacts(run),
    ["Only in this run", run.measures && (run.layout.filter((id) => !other.layout.includes(id)).join(", ") || "none")],
    ...furtherFacts(run.assessment),
    ...requestFacts(run),
  ];
}

function SideBySide({ runs: [one, other] }: { runs: [Run, Run] }): JSX.Element {
  const sides = [new Map(factsOf(one, other)), new Map(factsOf(other, one))];
  const labels = [...sides[0].keys()].filter((label) => sides.some((side) => side.get(label)));
  const rows = labels.map((label) => ({
    key: label,
    cells: [<b>{label}</b>, ...sides.map((side) => side.get(label))],
  }));
  return <Table name="Facts" headings={["Run", one.runId, other.runId]} rows={rows} isWhole />;
}

/** Runs share a chart only if they minimize the same measure. */
function Charts({ sides }: { sides: Side[] }): JSX.Element {
  const headingOf = ({ run }: Side) => termsOf(run.spec?.criterion).heading;
  const chartOf = (heading: string) => {
    const series = sides
      .filter((side) => headingOf(side) === heading)
      .map(({ run, improvements }) => convergence(run, improvements, "solves"));
    return <LineChart key={heading} xTitle="Solves" yTitle={heading} series={series} isConvergence />;
  };
  return <>{[...new Set(sides.map(headingOf))].map(chartOf)}</>;
}
