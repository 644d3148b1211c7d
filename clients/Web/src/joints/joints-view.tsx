import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, useTitle } from "../address/navigation";
import { newRun, runsWith, trendsOf } from "../address/routes";
import type { Model } from "../api/messages";
import { useRemote } from "../api/use-remote";
import { useUser } from "../session/session";
import { Disclosure } from "../ui/disclosure";
import { TextField } from "../ui/fields";
import { Waiting, Warnings } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { whole } from "../words/figures";
import { counted, timeOf } from "../words/phrases";
import { aircraftNamed, findJoints, NEWEST_MODELS, sourceOf, type StoredJoint, useNewestModels } from "./catalogue";

/** With more joints, each fetches its gaps only when it is opened. */
const MOST_OPEN = 8;

export function JointsView(): JSX.Element {
  const { maySubmit } = useUser();
  const { value, failure } = useRemote("joints", findJoints);
  useTitle("Joints");
  return (
    <>
      <div class="heading">
        <h1>Joints</h1>
        {maySubmit && (
          <Link class="button primary" to={{ view: "add-joint" }}>
            Add a joint
          </Link>
        )}
      </div>
      {!value && <Waiting failure={failure} />}
      {value?.joints.length === 0 && value.errors.length === 0 && <p class="card">No joint is stored yet.</p>}
      <Warnings warnings={value?.errors ?? []} />
      {value?.joints.map((joint) => (
        <JointCard key={joint.jointId} joint={joint} startsOpen={value.joints.length <= MOST_OPEN} />
      ))}
    </>
  );
}

function JointCard({ joint, startsOpen }: { joint: StoredJoint; startsOpen: boolean }): JSX.Element {
  const { jointId, name, own, models } = joint;
  const size = [counted(own.parts, "part"), counted(own.nodes, "node"), counted(own.holes, "hole")];
  return (
    <section class="card">
      <div class="heading">
        <h2>{name}</h2>
        <div class="buttons">
          <Link to={trendsOf(name)}>Trends of {name}</Link>
          <Link to={runsWith({ jointName: name })}>All runs of {name}</Link>
          {useUser().maySubmit && <Link to={newRun({ jointId })}>New run on {name}</Link>}
        </div>
      </div>
      <p class="quiet">{size.join(", ")}.</p>
      <Disclosure title={`${counted(models, "set")} of gaps`} startsOpen={startsOpen}>
        <StoredGaps joint={joint} />
      </Disclosure>
    </section>
  );
}

const rowOf = (model: Model): Row => ({
  key: model.modelId,
  cells: [
    <Link to={{ view: "joint", modelId: model.modelId }}>{aircraftNamed(model)}</Link>,
    sourceOf(model),
    timeOf(model.storeTime),
    <Link to={runsWith({ modelId: model.modelId })}>Its runs</Link>,
  ],
});

function StoredGaps({ joint }: { joint: StoredJoint }): JSX.Element {
  const [aircraft, setAircraft] = useState("");
  const { value: models, failure } = useNewestModels(joint, aircraft);
  return (
    <>
      {joint.models > NEWEST_MODELS && <AircraftSearch joint={joint} value={aircraft} onChange={setAircraft} />}
      {!models && <Waiting failure={failure} />}
      <Warnings warnings={(models ?? []).map(({ error }) => error).filter(Boolean)} />
      {models && (
        <Table
          name={`Gaps of ${joint.name}`}
          headings={["Gaps of", "From", "Stored", "Runs"]}
          rows={models.filter(({ error }) => !error).map(rowOf)}
        />
      )}
    </>
  );
}

interface SearchProps {
  joint: StoredJoint;
  value: string;
  onChange: (aircraft: string) => void;
}

export function AircraftSearch({ joint, value, onChange }: SearchProps): JSX.Element {
  const hint = `The newest ${NEWEST_MODELS} of ${whole(joint.models)} are listed. Type a whole name to find another.`;
  return <TextField label="Find an aircraft" type="search" placeholder="MSN 21" {...{ hint, value, onChange }} />;
}
