import type { JSX } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { remember } from "../address/navigation";
import type { IterationDecided, Progress, Run } from "../api/messages";
import { type Iteration, jobOf, type Source, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { LineChart } from "../charts/line-chart";
import { convergence, countCurve } from "../charts/series";
import { firstShown, type Subject, useLayoutPictures } from "../map/layout-pictures";
import { MapControls } from "../map/map-controls";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { Viewpoint } from "../map/viewpoint";
import { isLive, resultOf, ruleMarksOf } from "../run/run-facts";
import { Choice } from "../ui/fields";
import { Trouble } from "../ui/notices";
import { whole } from "../words/figures";
import { termsOf } from "../words/objectives";
import { Decision } from "./decision";
import { chosenIn, layoutAfter, layoutOf } from "./layouts";
import { Player } from "./player";

const FRAME_MILLISECONDS = 120;
const BESIDE = [
  ["none", "No fasteners"],
  ["start", "The start layout"],
  ["base", "The layout before"],
] as const;

interface Props {
  run: Run;
  mapped: MappedJoint;
  /** The iteration to open at. Without one, it opens at the end. */
  first?: number;
}

/** One position of the timeline. At the end, there is no iteration. */
interface Frame {
  iteration?: Iteration;
  start?: Iteration;
}

interface Shape extends Pick<Subject, "title" | "layout" | "marks"> {
  /** As in jobOf. */
  checkForce?: number;
}

const decisionOf = (iteration?: Iteration) =>
  iteration?.event.kind.case === "iteration" ? iteration.event.kind.value : undefined;

/** It is not recorded if the request fixes it. */
const checkForceOf = ({ checkForce }: IterationDecided) => (checkForce > 0 ? checkForce : undefined);

function before({ iteration, start }: Frame, beside: string): Shape {
  const [decision, first] = [decisionOf(iteration), decisionOf(start)];
  if (beside === "base" && decision?.base) {
    return { title: "Before this iteration", layout: decision.base, checkForce: checkForceOf(decision) };
  }
  if (beside === "start" && first) {
    return { title: "Start layout", layout: layoutAfter(first), checkForce: checkForceOf(first) };
  }
  return { title: "Before fastening", layout: { holes: [] }, checkForce: 0 };
}

function after({ iteration }: Frame, { run, mapped }: Props, { isReport }: Source): Shape {
  const [decision, progress] = [decisionOf(iteration), iteration?.event.progress];
  if (!decision || !progress) return { title: isLive(run) ? "Best so far" : "Result", layout: resultOf(run, mapped) };

  // A report holds the maps of the best layouts only.
  const number = whole(progress.iterations);
  if (isReport && progress.best?.iteration !== progress.iterations) {
    return { title: `Best up to iteration ${number}`, layout: layoutOf(progress.best) };
  }
  const move = chosenIn(decision)?.move;
  const marks = { move: move?.shares.length === 0 ? move : undefined };
  return {
    title: `After iteration ${number}`,
    layout: layoutAfter(decision),
    marks,
    checkForce: checkForceOf(decision),
  };
}

/** Reads only those that are new, as a run goes on. */
function useImprovements(run: Run): Progress[] {
  const source = useSource();
  const known = useRef<Progress[]>([]);
  const { last } = useRemote(`${run.iterations}`, async (signal) => {
    const added = await source.improvements(run.runId, known.current.at(-1)?.iterations ?? 0n, signal);
    known.current = [...known.current, ...added];
    return known.current;
  });
  return last ?? [];
}

/** A search, iteration by iteration. One more position at the end stands for the result, which no move leads to. */
export function Replay(props: Props): JSX.Element {
  const { run, mapped, first } = props;
  const source = useSource();
  const end = Number(run.iterations) + 1;
  const [wanted, setWanted] = useState(first);
  const [beside, setBeside] = useState("none");
  const [shown, setShown] = useState(firstShown(run.spec?.holdOut ? "searched" : "all"));
  const [viewpoint] = useState(() => new Viewpoint());
  const element = useRef<HTMLDivElement>(null);
  const at = wanted !== undefined && wanted < end ? Math.max(wanted, 1) : undefined;
  const improvements = useImprovements(run);
  const moveTo = useCallback((to: number) => setWanted(to < end ? to : undefined), [end]);
  useEffect(() => remember({ view: "run", runId: run.runId, iteration: at }), [run.runId, at]);
  useEffect(() => {
    if (first) element.current?.scrollIntoView();
  }, [first]);

  const needsStart = beside === "start" && end > 1;
  const frame = useRemote(`${at} ${needsStart}`, async (signal): Promise<Frame> => ({
    iteration: at === undefined ? undefined : await source.iteration(run.runId, at, signal),
    start: needsStart ? await source.iteration(run.runId, 1, signal) : undefined,
  }));
  const subjectOf = (shape: Shape): Subject => ({
    ...shape,
    mapped,
    job: jobOf(run, shape.checkForce),
    marks: { ...ruleMarksOf(run, mapped), ...shape.marks },
  });
  const seen = frame.failure && !frame.failure.isOutage ? undefined : frame.last;
  const maps = useLayoutPictures(seen ? [before(seen, beside), after(seen, props, source)].map(subjectOf) : [], shown);
  const isShown = frame.value !== undefined && maps.isCurrent;
  const atEnd = isLive(run) ? "Best so far" : "Result";

  return (
    <div ref={element}>
      <Player
        name="Iteration"
        first={1}
        last={end}
        at={at ?? end}
        onMove={moveTo}
        isShown={isShown}
        position={at === undefined ? atEnd : `${whole(at)} of ${whole(end - 1)}`}
        milliseconds={FRAME_MILLISECONDS}
        improvements={improvements.map((progress) => Number(progress.iterations))}
      />
      <Trouble failure={frame.failure ?? maps.failure} />
      <div class="columns">
        {seen &&
          maps.pictures.map((picture, side) => (
            <MapFigure key={side} mapped={mapped} picture={picture} viewpoint={viewpoint} isStale={!isShown} />
          ))}
      </div>
      <div class="controls">
        <Choice label="Beside it" value={beside} options={BESIDE} onChange={setBeside} />
        <MapControls
          criterion={jobOf(run).criterion}
          mapped={mapped}
          holdsOut={Boolean(run.spec?.holdOut)}
          shown={shown}
          onChange={setShown}
        />
      </div>
      <div class="columns">
        <div id="decision">
          {seen?.iteration && <Decision iteration={seen.iteration} mapped={mapped} />}
          {seen && !seen.iteration && <Ending run={run} found={improvements.at(-1)} onMove={moveTo} />}
        </div>
        <Charts run={run} improvements={improvements} at={at} onMove={moveTo} />
      </div>
    </div>
  );
}

function Ending({ run, found, onMove }: { run: Run; found?: Progress; onMove: (to: number) => void }): JSX.Element {
  if (!run.measures) return <p>The search has no layout that keeps the rules.</p>;
  const iteration = Number(found?.iterations);
  return (
    <>
      <h2>{isLive(run) ? "The best layout so far" : "The result"}</h2>
      {found && <p>Iteration {whole(iteration)} found this layout. No move after it is a part of the result.</p>}
      {found && (
        <button type="button" onClick={() => onMove(iteration)}>
          Go to iteration {whole(iteration)}
        </button>
      )}
    </>
  );
}

function Charts(props: { run: Run; improvements: Progress[]; at?: number; onMove: (to: number) => void }): JSX.Element {
  const { run, improvements, at, onMove } = props;
  const yTitle = termsOf(run.spec?.criterion).heading;
  return (
    <div>
      <h2>The best layout, as the search went on</h2>
      <LineChart
        xTitle="Iteration"
        yTitle={yTitle}
        series={[convergence(run, improvements, "iterations")]}
        isConvergence
        marker={at}
        onPick={onMove}
      />
      {run.curve.length > 0 && <h2>The best layout of each count</h2>}
      {run.curve.length > 0 && <LineChart xTitle="Fasteners" yTitle={yTitle} series={[countCurve(run)]} />}
    </div>
  );
}
