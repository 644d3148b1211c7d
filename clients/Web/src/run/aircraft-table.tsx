import type { JSX } from "preact";
import type { SampleResult } from "../api/messages";
import type { Job } from "../api/source";
import type { MappedJoint } from "../map/mapped-joint";
import { type Row, Table } from "../ui/table";
import { Badge } from "../ui/verdict";
import { gauged, newtons, whole } from "../words/figures";
import { termsOf } from "../words/objectives";
import { worstPlaceOf } from "../words/phrases";

const MOST_AIRCRAFT = 500;

interface Props {
  results: SampleResult[];
  mapped: MappedJoint;
  job: Job;
  onPick: (aircraft: number) => void;
}

const fails = (result: SampleResult) => result.passes === false;

/** Under an uncertainty, an aircraft that holds as measured has not passed on its own. */
export const asMeasured = (result: SampleResult): SampleResult =>
  fails(result) ? result : { ...result, passes: undefined };

/** A solver of release 1.1 gives no verdict on one aircraft either. */
function verdictOf({ passes, overTolerance, overForceLimit }: SampleResult): JSX.Element | string {
  if (passes !== undefined) return <Badge word={passes ? "PASS" : "FAIL"} />;
  return overTolerance || overForceLimit ? "over a limit" : "holds as measured";
}

/** Those that fail come first, and among equals the widest gap. */
const worstFirst = (one: SampleResult, other: SampleResult) =>
  Number(fails(other)) - Number(fails(one)) || (other.worst?.gap ?? 0) - (one.worst?.gap ?? 0);

/** One layout on each of several aircraft. */
export function AircraftTable({ results, mapped, job: { criterion, holdOut }, onPick }: Props): JSX.Element {
  const names = mapped.joint.samples;
  const shown = results.toSorted(worstFirst).slice(0, MOST_AIRCRAFT);
  function rowOf(result: SampleResult): Row {
    const { sample, worst, measures, overForceLimit } = result;
    const force = newtons(measures?.peakContactForce ?? measures?.maxContactForce ?? 0);
    const use = sample >= names.length - holdOut ? "held out" : "searched";
    const cells = [
      verdictOf(result),
      <button type="button" aria-label={`Show ${names[sample]} on the map`} onClick={() => onPick(sample)}>
        {names[sample]}
      </button>,
      worst ? gauged(worst.gap, criterion?.tolerance) : "no hole is left to drill",
      worst && worstPlaceOf(worst),
      overForceLimit ? `${force}, over the limit` : force,
    ];
    return { key: sample, cells: holdOut > 0 ? [...cells, use] : cells, class: fails(result) ? "over" : undefined };
  }
  const headings = ["Verdict", "Aircraft", termsOf(criterion).gap, "Worst place", "Contact force"];
  const isAsMeasured = results.some(({ passes }) => passes === undefined);
  const cut = results.length > shown.length ? ` The worst ${shown.length} are listed.` : "";
  return (
    <section class="card" id="aircraft">
      <h2>Each aircraft, the worst first</h2>
      <p class="quiet">
        {isAsMeasured ? "Failing as measured, with no error allowed for" : "Failing"}:{" "}
        {whole(results.filter(fails).length)} of {whole(results.length)} aircraft.{cut}
      </p>
      <Table name="Aircraft" headings={holdOut > 0 ? [...headings, "Use"] : headings} rows={shown.map(rowOf)} />
    </section>
  );
}
