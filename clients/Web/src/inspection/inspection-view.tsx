import type { JSX } from "preact";
import { go, Link, useTitle } from "../address/navigation";
import type { Inspection } from "../api/messages";
import { startRun } from "../api/server";
import { useSource } from "../api/source";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { useDamage } from "../record/damage";
import { aircraftIn } from "../run/run-facts";
import { useUser } from "../session/session";
import { type Fact, Facts } from "../ui/facts";
import { Complaint, Waiting, Warnings } from "../ui/notices";
import { Table } from "../ui/table";
import { Verdict, wordOf } from "../ui/verdict";
import { labelText } from "../words/lists";
import { timeOf } from "../words/phrases";
import { getInspection } from "./calls";

/** The verdict on an aircraft as it was built, and each reading beside its prediction. */
export function InspectionView({ inspectionId }: { inspectionId: string }): JSX.Element {
  const source = useSource();
  const { value, failure } = useRemote(inspectionId, async (signal) => {
    const inspection = await getInspection(inspectionId, signal);
    return inspection && { inspection, run: await source.run(inspection.request?.runId ?? "", signal) };
  });
  const about = value ? [value.run.jointName, aircraftIn(value.run), labelText(value.run.spec?.labels)] : [];
  useTitle(`Inspection ${inspectionId}`);
  return (
    <>
      <div class="heading">
        <h1>Inspection {inspectionId}</h1>
        <p class="quiet">{about.filter(Boolean).join(" · ")}</p>
      </div>
      {value ? (
        <Findings inspection={value.inspection} latestId={value.run.inspection?.inspectionId ?? ""} />
      ) : (
        <Waiting failure={failure} />
      )}
    </>
  );
}

const leadFacts = ({ faultTexts, remedy, assessment }: Inspection): Fact[] => [
  ...faultTexts.map((text, index): Fact => (index === 0 ? ["Check first", text] : ["", `or ${text}`])),
  ["What to do", remedy],
  ["Probability", assessment?.conformance],
  ["Target", assessment?.target],
  ["Uncertainty", assessment?.uncertainty],
];

const recordFacts = ({ request, caller, time, hash, signingKeyId }: Inspection): Fact[] => [
  ["Checked by hand", request?.checked.join(", ")],
  ["Read by", request?.inspector],
  ["Stored by", `${caller}, ${timeOf(time)}`],
  ["Source", request?.source],
  ["Receipt", hash],
  ["Signature", signingKeyId ? `by key ${signingKeyId}` : "none"],
];

function Findings({ inspection, latestId }: { inspection: Inspection; latestId: string }): JSX.Element {
  const { inspectionId, assessment, readingTexts, findings, spec } = inspection;
  const runId = inspection.request?.runId ?? "";
  const [damage] = useDamage(runId, false);
  const isLatest = latestId === inspectionId;
  const superseded = isLatest ? [] : [`this is not the latest inspection of the aircraft; see run ${runId}`];
  const rows = readingTexts.map(({ place, predicted, found, remark }, index) => ({
    key: index,
    cells: [place, predicted, found, remark],
    class: findings?.readings[index].overTolerance ? "over" : undefined,
  }));
  return (
    <>
      <section class="card" aria-label="Verdict">
        <div id="verdict" role="status" aria-label={`${wordOf(assessment, damage?.problem)} as built`}>
          <Verdict assessment={assessment} damage={damage?.problem} />
        </div>
        <Warnings warnings={[...superseded, ...(assessment?.warnings ?? [])]} />
        {!damage && <Facts id="assessment" facts={leadFacts(inspection)} />}
        <div class="buttons unprinted">
          {inspection.wantsFollowUp && isLatest && !damage && <FollowUp inspectionId={inspectionId} />}
          <Link to={{ view: "run", runId }}>Run {runId}</Link>
          <Link to={{ view: "joint", modelId: spec?.modelId ?? "" }}>The model's record</Link>
        </div>
      </section>
      <section class="card" id="readings">
        <h2>Readings</h2>
        <Table name="Readings" headings={["Place", "Predicted", "Found", "Remark"]} rows={rows} isWhole />
      </section>
      <section class="card" id="record">
        <h2>Record</h2>
        <Facts facts={recordFacts(inspection)} />
        <p class="quiet">When you verify the run, its inspections are checked too.</p>
      </section>
    </>
  );
}

function FollowUp({ inspectionId }: { inspectionId: string }): JSX.Element | null {
  const { isBusy, failure, run } = useAction();
  if (!useUser().maySubmit) return null;
  const start = async () => go({ view: "run", runId: await startRun("", { after: inspectionId, minFasteners: true }) });
  return (
    <>
      <button type="button" class="primary" disabled={isBusy} onClick={() => run(start)}>
        Find the fasteners to add
      </button>
      <Complaint failure={failure} />
    </>
  );
}
