import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { SolveSequenceResponse } from "../api/messages";
import { type Holes, type Job, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { firstShown, useLayoutPictures } from "../map/layout-pictures";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { Player } from "../replay/player";
import { Trouble, Waiting } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { gauged, newtons } from "../words/figures";

const STEP_MILLISECONDS = 700;

interface Props {
  job: Job;
  mapped: MappedJoint;
  layout: Holes;
}

/** Plays a sequence step by step: the gap on a map, and each fastener's force. */
export function Installation(props: Props): JSX.Element {
  const source = useSource();
  const { job, mapped, layout } = props;
  const { value, failure } = useRemote("steps", (signal) =>
    source.steps(job, mapped.joint.samples.length, layout, signal),
  );
  return (
    <section class="card" id="installation">
      <h2>The order of fastening</h2>
      {value ? <Steps {...props} steps={value} /> : <Waiting failure={failure} />}
    </section>
  );
}

function Steps({ job, mapped, steps }: Props & { steps: SolveSequenceResponse[] }): JSX.Element {
  const [done, setDone] = useState(steps.length);
  const ids = mapped.idsOf(steps.map(({ hole }) => hole));
  const layout = { holes: steps.slice(0, done).map(({ hole }) => hole) };
  const title = done > 0 ? `After step ${done}, ${ids[done - 1]}` : "Before fastening";

  // One scale serves all the steps, so that the gap is seen to close.
  const leastTop = Math.max(...steps.map(({ maxGap }) => maxGap));
  const marks = { move: { remove: [], add: layout.holes.slice(-1) } };
  const {
    pictures: [picture],
    isCurrent,
    failure,
  } = useLayoutPictures([{ title, mapped, job, layout, marks, leastTop }], firstShown("searched"));

  const rowOf = (step: SolveSequenceResponse, index: number): Row => ({
    key: index,
    class: index + 1 === done ? "chosen" : undefined,
    cells: [
      <button type="button" aria-label={`Go to step ${index + 1}`} onClick={() => setDone(index + 1)}>
        {index + 1}
      </button>,
      `${ids.indexOf(ids[index]) < index ? "tighten again" : "fasten"} ${ids[index]}`,
      gauged(step.maxGap, job.criterion?.tolerance),
      newtons(step.maxContactForce),
    ],
  });
  return (
    <>
      <Player
        name="Step"
        first={0}
        last={steps.length}
        at={done}
        onMove={setDone}
        isShown={isCurrent}
        position={`${done} of ${steps.length}`}
        milliseconds={STEP_MILLISECONDS}
      />
      <MapFigure mapped={mapped} picture={picture} isStale={!isCurrent} />
      <Trouble failure={failure} />
      <div class="columns">
        <Table name="Steps" headings={["Step", "Action", "Largest gap", "Contact force"]} rows={steps.map(rowOf)} />
        {done > 0 && <Forces mapped={mapped} placed={[...new Set(layout.holes)]} step={steps[done - 1]} />}
      </div>
    </>
  );
}

function Forces(props: { mapped: MappedJoint; placed: number[]; step: SolveSequenceResponse }): JSX.Element {
  const {
    mapped: { joint },
    placed,
    step,
  } = props;
  const rowOf = (hole: number, index: number): Row => ({
    key: hole,
    class: hole === step.hole ? "chosen" : undefined,
    cells: [joint.holes[hole].id, step.slack.includes(hole) ? "SLACK" : newtons(step.forces[index])],
  });
  const force = joint.samples.length > 1 ? "Its least force on any aircraft" : "Its force";
  return <Table name="Forces" headings={["Fastener", force]} rows={placed.map(rowOf)} />;
}
