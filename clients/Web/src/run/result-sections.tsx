import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Conformance, Run } from "../api/messages";
import { jobOf, type Scope, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { firstShown, useLayoutPictures } from "../map/layout-pictures";
import { MapControls } from "../map/map-controls";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { hasShims } from "../shims/check-force";
import { ShimSection } from "../shims/shim-section";
import { StrainSection } from "../strain/strain-section";
import { Facts } from "../ui/facts";
import { Trouble } from "../ui/notices";
import { AircraftTable, asMeasured } from "./aircraft-table";
import { DrillingTable } from "./drilling-table";
import { HoleFinder, HoleReason } from "./hole-reason";
import { Installation } from "./installation";
import { allowsForError, isLive, layoutFacts, resultOf, ruleMarksOf } from "./run-facts";

interface Props {
  run: Run;
  mapped: MappedJoint;
  /** Nothing has been found wrong with its record. Otherwise no aircraft and no hole is called good. */
  isTrusted: boolean;
}

function titleOf(run: Run): string {
  if (!run.measures) return isLive(run) ? "No layout yet" : "No result";
  return isLive(run) ? "Best so far" : "Result";
}

/** The draws of a test, around one aircraft if one is chosen. */
function testAround(test: Conformance | undefined, scope: Scope): Conformance | undefined {
  if (!test?.draws || typeof scope !== "number") return test;
  return { ...test, draws: { ...test.draws, firstSample: scope, samples: 1 } };
}

/** The result's map, and the tables that only some runs have. The map is never of any other layout. */
export function ResultSections({ run, mapped, isTrusted }: Props): JSX.Element {
  const source = useSource();
  const [shown, setShown] = useState(firstShown("all"));
  const [picked, setPicked] = useState<number>();
  const section = useRef<HTMLElement>(null);
  const [job, layout] = [jobOf(run), resultOf(run, mapped)];
  const hasResult = !isLive(run) && run.measures !== undefined && isTrusted;
  const [isDrilled, isCloud] = [job.criterion?.drillThrust !== undefined, mapped.joint.samples.length > 1];
  const isShimmed = hasShims(job.criterion) || mapped.joint.madeShims.length > 0;
  const drilled = useRemote(hasResult && isDrilled ? "holes" : null, (signal) => source.drilling(job, layout, signal));
  const aircraft = useRemote(hasResult && isCloud ? "aircraft" : null, (signal) => source.samples(job, layout, signal));
  const marks = { ...ruleMarksOf(run, mapped), picked, drilled: drilled.value };
  const test = testAround(run.findings?.conformance, source.isReport ? "all" : shown.scope);
  const subject = { title: titleOf(run), mapped, job, layout, marks, test, isKept: !isLive(run) };
  const {
    pictures: [picture],
    isCurrent,
    failure,
  } = useLayoutPictures([subject], shown);

  function showAircraft(scope: number) {
    setShown({ ...shown, scope });
    section.current?.scrollIntoView({ block: "nearest" });
  }

  return (
    <>
      <section class="card" id="result" aria-label="Map" ref={section}>
        <MapFigure
          mapped={mapped}
          picture={picture}
          onHole={setPicked}
          isStale={!isCurrent && !isLive(run)}
          showsSpace
        />
        <Trouble failure={failure ?? drilled.failure ?? aircraft.failure} />
        {picked !== undefined && <HoleReason key={picked} run={run} mapped={mapped} hole={picked} />}
        <div class="controls unprinted">
          <MapControls
            mapped={mapped}
            holdsOut={job.holdOut > 0}
            hasChances={test !== undefined}
            criterion={job.criterion}
            shown={shown}
            onChange={setShown}
          />
          <HoleFinder mapped={mapped} onHole={setPicked} />
        </div>
        <Facts id="layout" facts={layoutFacts(run)} />
      </section>
      {hasResult && isShimmed && <ShimSection job={job} mapped={mapped} layout={layout} />}
      {hasResult && run.findings?.loading && <StrainSection job={job} mapped={mapped} layout={layout} />}
      {aircraft.value && (
        <AircraftTable
          results={allowsForError(run) ? aircraft.value.map(asMeasured) : aircraft.value}
          mapped={mapped}
          job={job}
          onPick={showAircraft}
        />
      )}
      {hasResult && run.sequence.length > 0 && <Installation job={job} mapped={mapped} layout={layout} />}
      {drilled.value && <DrillingTable holes={drilled.value} mapped={mapped} job={job} />}
    </>
  );
}
