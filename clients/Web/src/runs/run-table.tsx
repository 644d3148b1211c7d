import type { JSX } from "preact";
import { Link } from "../address/navigation";
import { type Run, RunState, VerdictCause } from "../api/messages";
import { damageOf, useDamageNotes } from "../record/damage";
import { aircraftIn, allowsForError, stateOf } from "../run/run-facts";
import { type Row, Table } from "../ui/table";
import { Badge, wordOf } from "../ui/verdict";
import { labelText } from "../words/lists";
import { counted, timeOf } from "../words/phrases";

const HEADINGS = ["Verdict", "Run", "Joint and aircraft", "Predicted", "Started", "Compare"];

/** The prediction beside these says all that the cause would. */
const PLAIN_CAUSES = [VerdictCause.MET, VerdictCause.TARGET_MISSED];

interface Props {
  runs: Run[];
  ticked: string[];
  onTick: (runId: string, isTicked: boolean) => void;
}

function Lines({ first, second }: { first: JSX.Element | string; second: string }): JSX.Element {
  return (
    <span>
      {first}
      <small class="quiet">{second}</small>
    </span>
  );
}

function resultOf(run: Run, damage?: string): JSX.Element {
  const { assessment, state } = run;
  if (damage || !assessment) return <Lines first="the record is not intact" second={damage ?? ""} />;
  const { measured, summary, cause, target, warnings } = assessment;
  const notes = [
    run.retirement && `retired into the archive ${run.retirement.archiveName}`,
    assessment.template && `template ${assessment.template}`,
    measured && !PLAIN_CAUSES.includes(cause) && summary,
    target && `target: ${target}`,
    allowsForError(run) || assessment.conformance ? assessment.conformance : "no error allowed for",
    state === RunState.CANCELLED && "cancelled",
    warnings.length > 0 && `${counted(warnings.length, "warning")}: ${warnings[0]}`,
  ];
  return <Lines first={measured || summary} second={notes.filter(Boolean).join(" · ")} />;
}

export function RunTable({ runs, ticked, onTick }: Props): JSX.Element {
  useDamageNotes();
  function rowOf(run: Run): Row {
    const { runId } = run;
    const damage = damageOf(runId)?.problem ?? (run.damaged ? run.error : undefined);
    const cells = [
      <Badge word={wordOf(run.assessment, damage)} />,
      <Lines first={<Link to={{ view: "run", runId }}>{runId}</Link>} second={labelText(run.spec?.labels)} />,
      <Lines first={run.jointName} second={aircraftIn(run)} />,
      resultOf(run, damage),
      <Lines
        first={<time>{timeOf(run.startTime)}</time>}
        second={[run.caller, stateOf(run)].filter(Boolean).join(" · ")}
      />,
      <input
        type="checkbox"
        aria-label={`Compare ${runId}`}
        checked={ticked.includes(runId)}
        onChange={(event) => onTick(runId, event.currentTarget.checked)}
      />,
    ];
    return { key: runId, cells };
  }
  return <Table name="Runs" headings={HEADINGS} rows={runs.map(rowOf)} isWhole />;
}
