import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link } from "../address/navigation";
import type { ExplainRunResponse, Run, TraceHoleResponse } from "../api/messages";
import { useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import type { MappedJoint } from "../map/mapped-joint";
import { Disclosure } from "../ui/disclosure";
import { TextField } from "../ui/fields";
import { Waiting } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { figure } from "../words/figures";
import { changeOf, counted, isAChance, scoreOf } from "../words/phrases";
import { isLive } from "./run-facts";

const MOST_CHANGES = 1000;

interface Props {
  run: Run;
  mapped: MappedJoint;
  hole: number;
}

function Reason({ run, id, explained }: { run: Run; id: string; explained: ExplainRunResponse | null }): JSX.Element {
  const subject = explained?.run ?? run;
  const found = [...(explained?.holes ?? []), ...(explained?.freeHoles ?? [])].find(({ hole }) => hole === id);
  const state = subject.layout.includes(id) ? "fastened" : "free";
  const layout = isLive(subject) ? `the best layout after ${counted(subject.iterations, "iteration")}` : "the result";
  const lack = "This report holds no reason for it. The run's page on the server has one.";
  return (
    <p>
      <b>
        Hole {id} is {state} in {layout}.
      </b>{" "}
      {found?.reason ?? lack}
    </p>
  );
}

/** Why a hole is fastened or free. What the search did with it comes second. */
export function HoleReason({ run, mapped, hole }: Props): JSX.Element {
  const source = useSource();
  const { id } = mapped.joint.holes[hole];
  const { value, failure } = useRemote(`${isLive(run)}`, (signal) => source.explain(run.runId, id, signal));
  return (
    <div id="hole" class="reason">
      <div role="status">
        {value === undefined ? (
          <Waiting failure={failure} text={`Solving with hole ${id} changed…`} />
        ) : (
          <Reason run={run} id={id} explained={value} />
        )}
      </div>
      <Disclosure class="unprinted" title="What the search did with it">
        <HoleChanges run={run} mapped={mapped} hole={hole} />
      </Disclosure>
    </div>
  );
}

function HoleChanges({ run, mapped, hole }: Props): JSX.Element {
  const source = useSource();
  const { runId } = run;
  const { value, failure } = useRemote(`${isLive(run)}`, async (signal) => {
    const found = { count: 0, changes: [] as TraceHoleResponse[] };
    for await (const change of source.holeChanges(runId, { id: mapped.joint.holes[hole].id, index: hole }, signal)) {
      if (++found.count <= MOST_CHANGES || change.changedBest) found.changes.push(change);
    }
    return found;
  });
  if (!value) return <Waiting failure={failure} />;

  function rowOf(change: TraceHoleResponse): Row {
    const { valueBefore, valueAfter, violationBefore, violationAfter } = change;
    const iteration = Number(change.iteration);
    const hasGain = valueBefore !== undefined && !violationBefore && !violationAfter && !isAChance(valueAfter);
    const cells = [
      <Link to={{ view: "run", runId, iteration }}>{iteration}</Link>,
      change.filled ? "filled" : "freed",
      changeOf(change.remove, change.add),
      scoreOf(valueAfter, violationAfter),
      hasGain && figure(valueBefore - valueAfter),
    ];
    return { key: `${iteration} ${change.changedBest}`, cells, class: change.changedBest ? "chosen" : undefined };
  }
  const changes = value.changes.toSorted((one, other) => Number(other.changedBest) - Number(one.changedBest));
  return (
    <>
      <p class="quiet">
        {counted(value.count, "decision")} filled or freed it. Each value is that of the layout at the time, and not of
        the result. The decisions that changed the best layout come first.
      </p>
      <Table name="Decisions" headings={["Iteration", "Hole", "Change", "Value", "Gain"]} rows={changes.map(rowOf)} />
    </>
  );
}

/** A field to name a hole in, which on a long joint is quicker than finding it. */
export function HoleFinder({ mapped, onHole }: { mapped: MappedJoint; onHole: (hole: number) => void }): JSX.Element {
  const [{ id, fault }, setTyped] = useState<{ id: string; fault?: string }>({ id: "" });
  const { holes } = mapped.joint;
  function submit(event: Event) {
    event.preventDefault();
    const hole = mapped.holesNamed([id.trim()]).at(0);
    if (hole !== undefined) onHole(hole);
    else
      setTyped({ id, fault: `There is no such hole. They run from ${holes[0].id} to ${holes[holes.length - 1].id}.` });
  }
  return (
    <form class="controls" onSubmit={submit}>
      <TextField
        label="Hole"
        value={id}
        fault={fault}
        placeholder={holes[0].id}
        onChange={(text) => setTyped({ id: text })}
      />
      <button>Explain</button>
    </form>
  );
}
