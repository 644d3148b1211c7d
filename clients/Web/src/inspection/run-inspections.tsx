import type { JSX } from "preact";
import { Link } from "../address/navigation";
import { type Inspection, type Run, RunState } from "../api/messages";
import { useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { isLive } from "../run/run-facts";
import { useUser } from "../session/session";
import { Trouble } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { Badge, wordOf } from "../ui/verdict";
import { sentence, timeOf } from "../words/phrases";
import { listInspections } from "./calls";

/** Readings are of one aircraft, with a layout in place. Shims must first be given back as they were made. */
const takesReadings = (run: Run) =>
  !isLive(run) &&
  run.state !== RunState.FAILED &&
  run.measures !== undefined &&
  run.measures.checkForce === undefined &&
  (run.gaps?.samples ?? 1) === 1;

const rowOf = ({ inspectionId, assessment, time, request, caller }: Inspection): Row => ({
  key: inspectionId,
  cells: [
    <Badge key="verdict" word={wordOf(assessment)} />,
    <Link key="link" to={{ view: "inspection", inspectionId }}>
      {inspectionId}
    </Link>,
    `${request?.inspector === "" ? caller : request?.inspector}, ${timeOf(time)}`,
    sentence(assessment?.summary ?? ""),
  ],
});

/** Where to check a run's aircraft after fastening, and what was found. */
export function RunInspections({ run }: { run: Run }): JSX.Element | null {
  const { isReport } = useSource();
  const { runId, assessment, spec } = run;
  const mayInspect = useUser().maySubmit && !isReport && takesReadings(run);
  const key = isReport ? null : (run.inspection?.inspectionId ?? null);
  const { value: inspections = [], failure } = useRemote(key, (signal) => listInspections(runId, signal));
  const points = (assessment?.pointTexts ?? []).map(({ place, predicted }, index) => ({
    key: index,
    cells: [`P${index + 1}`, place, predicted],
  }));
  const follows = isReport ? "" : (spec?.after ?? "");
  if (!mayInspect && !assessment?.inspectionPoints && key === null && !follows) return null;

  return (
    <section class="card" id="inspection">
      <h2>Inspection after fastening</h2>
      {assessment?.inspectionPoints && <p>{sentence(assessment.inspectionPoints)}</p>}
      {points.length > 0 && (
        <Table name="Inspection points" headings={["Point", "Place", "Predicted gap"]} rows={points} isWhole />
      )}
      {inspections.length > 0 && (
        <Table
          name="Inspections"
          headings={["As built", "Inspection", "By", "Finding"]}
          rows={inspections.map(rowOf)}
          isWhole
        />
      )}
      <Trouble failure={failure} />
      <div class="buttons unprinted">
        {mayInspect && (
          <Link class="button" to={{ view: "readings", runId }}>
            Enter readings
          </Link>
        )}
        {follows && (
          <Link to={{ view: "inspection", inspectionId: follows }}>The inspection that this run follows</Link>
        )}
      </div>
    </section>
  );
}
