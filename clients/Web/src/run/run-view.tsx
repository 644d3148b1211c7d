import type { JSX } from "preact";
import { useCallback, useEffect, useRef } from "preact/hooks";
import { useTitle } from "../address/navigation";
import type { Run } from "../api/messages";
import { useSource } from "../api/source";
import { DamageContext, useRemote } from "../api/use-remote";
import { type DamageState, useDamage } from "../record/damage";
import { RunInspections } from "../inspection/run-inspections";
import { PlanSection } from "../plan/plan-section";
import { RecordPanel } from "../record/record-panel";
import { PLAIN_CHECK, useRecord } from "../record/use-record";
import { Replay } from "../replay/replay";
import { Disclosure } from "../ui/disclosure";
import { Facts } from "../ui/facts";
import { Trouble, Waiting, Warnings } from "../ui/notices";
import { Verdict, wordOf } from "../ui/verdict";
import { labelText } from "../words/lists";
import { timeOf } from "../words/phrases";
import { ResultSections } from "./result-sections";
import { RunActions } from "./run-actions";
import { aircraftIn, furtherFacts, isLive, leadFacts, requestFacts, stateOf } from "./run-facts";
import { useRun } from "./use-run";

const CORRUPT = "a matrix of the model is corrupt, so its gaps are wrong; store the joint again, and repeat the run";

interface Props {
  runId: string;
  /** Opens the search at this iteration. */
  iteration?: number;
}

/** Whichever part of the view finds the record damaged, the verdict goes. */
export function RunView(props: Props): JSX.Element {
  const damage = useDamage(props.runId, useSource().isReport);
  const latest = useRef(damage);
  useEffect(() => {
    latest.current = damage;
  });
  const onDamage = useCallback((problem: string) => {
    const [known, note] = latest.current;
    if (!known) note({ problem });
  }, []);
  return (
    <DamageContext.Provider value={onDamage}>
      <RunPage {...props} damageState={damage} />
    </DamageContext.Provider>
  );
}

function RunPage({ runId, iteration, damageState }: Props & { damageState: DamageState }): JSX.Element {
  const source = useSource();
  const { run, failure } = useRun(runId);
  const modelId = run?.spec?.modelId ?? null;
  const joint = useRemote(modelId, () => source.joint(modelId ?? ""));
  const record = useRecord(runId, damageState);

  // A report holds its own check, and shows no verdict before that is read.
  const written = useRemote(source.isReport ? runId : null, () => source.verify(runId, PLAIN_CHECK));
  const isRead = run !== undefined && (!source.isReport || written.value !== undefined);
  const hasEnded = run !== undefined && !isLive(run);
  const writtenDamage = hasEnded && written.value?.valid === false ? written.value.problem : undefined;
  const damage = damageState[0]?.problem ?? writtenDamage ?? (joint.value?.isCorrupt ? CORRUPT : undefined);
  const word = wordOf(isRead ? run.assessment : undefined, damage);
  const asWritten = hasEnded && written.value ? { check: PLAIN_CHECK, found: written.value } : undefined;
  const checked = record.checked ?? asWritten;
  const isPlan = run?.spec?.drillPlan !== undefined;
  useTitle([word, run?.jointName, runId].filter(Boolean).join(" · "));

  return (
    <div class="run">
      <p class="running-head">
        {word} · run {runId}
        {run && ` · ${run.jointName} · ${aircraftIn(run)}`}
      </p>
      <div class="run-body">
        <Heading runId={runId} run={run} />
        {!run && !damage ? <Waiting failure={failure} /> : <Trouble failure={damage ? undefined : failure} />}
        {(isRead || damage) && <Lead run={run} damage={damage} checkRecord={() => record.verify(PLAIN_CHECK)} />}
        {run && !joint.value && <Waiting failure={joint.failure} text="Loading the joint…" />}
        {isRead && joint.value && !isPlan && <ResultSections run={run} mapped={joint.value} isTrusted={!damage} />}
        {isRead && joint.value && isPlan && !damage && <PlanSection run={run} mapped={joint.value} />}
        {isRead && !damage && <RunInspections run={run} />}
        {isRead && (
          <Disclosure class="card" id="details" title="More about this run" isPrinted>
            <Facts facts={[...furtherFacts(run.assessment), ...requestFacts(run)]} />
          </Disclosure>
        )}
        {run && joint.value && !isPlan && (
          <Disclosure
            class="card unprinted"
            id="search"
            title="The search, step by step"
            startsOpen={Boolean(iteration)}
          >
            <Replay run={run} mapped={joint.value} first={iteration} />
          </Disclosure>
        )}
        {(run ?? damage) && (
          <RecordPanel
            record={{ ...record, checked }}
            damage={damageState[0]}
            isLive={run !== undefined && !hasEnded}
          />
        )}
      </div>
    </div>
  );
}

function Heading({ runId, run }: { runId: string; run?: Run }): JSX.Element {
  if (!run)
    return (
      <div class="heading">
        <h1>Run {runId}</h1>
      </div>
    );
  const about = [`Run ${runId}`, stateOf(run), timeOf(run.startTime), labelText(run.spec?.labels)];
  return (
    <div class="heading">
      <h1>{[run.jointName, aircraftIn(run)].filter(Boolean).join(" · ")}</h1>
      <p class="quiet" id="about">
        {about.filter(Boolean).join(" · ")}
      </p>
    </div>
  );
}

function Lead({ run, damage, checkRecord }: { run?: Run; damage?: string; checkRecord: () => void }): JSX.Element {
  const { isReport } = useSource();
  return (
    <section class="card" aria-label="Verdict">
      <div id="verdict" role="status">
        <Verdict assessment={run?.assessment} criterion={run?.spec?.criterion} damage={damage} />
      </div>
      {run && (
        <div class="lead">
          {damage ? (
            <p class="quiet">What follows is only what the record claims.</p>
          ) : (
            <Facts id="assessment" facts={leadFacts(run.assessment, Boolean(run.spec?.holdOut))} />
          )}
          {!isReport && <RunActions run={run} isTrusted={!damage} checkRecord={checkRecord} />}
        </div>
      )}
      <Warnings warnings={run?.assessment?.warnings ?? []} />
    </section>
  );
}
