import type { JSX } from "preact";
import { Link, useTitle } from "../address/navigation";
import { newRun } from "../address/routes";
import type { Model } from "../api/messages";
import { listModels } from "../api/server";
import { useRemote } from "../api/use-remote";
import { useUser } from "../session/session";
import { Waiting, Warnings } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { counted, timeOf } from "../words/phrases";
import { aircraftNamed, jointsOf, sourceOf, type StoredJoint } from "./catalogue";

const MOST_MODELS = 200;

export function JointsView(): JSX.Element {
  const { maySubmit } = useUser();
  const { value: models, failure } = useRemote("models", listModels);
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
      {!models && <Waiting failure={failure} />}
      {models?.length === 0 && <p class="card">No joint is stored yet.</p>}
      <Warnings warnings={(models ?? []).map(({ error }) => error).filter(Boolean)} />
      {jointsOf(models ?? []).map((joint) => (
        <JointCard key={joint.jointId} joint={joint} />
      ))}
    </>
  );
}

function JointCard({ joint: { jointId, name, own, models } }: { joint: StoredJoint }): JSX.Element {
  const { maySubmit } = useUser();
  const rowOf = (model: Model): Row => ({
    key: model.modelId,
    cells: [
      <Link to={{ view: "joint", modelId: model.modelId }}>{aircraftNamed(model)}</Link>,
      sourceOf(model),
      timeOf(model.storeTime),
      <Link to={{ view: "runs", filter: new URLSearchParams({ modelId: model.modelId }) }}>Its runs</Link>,
    ],
  });
  const size = [counted(own.parts, "part"), counted(own.nodes, "node"), counted(own.holes, "hole")];
  const cut = models.length > MOST_MODELS ? ` The newest ${MOST_MODELS} sets of gaps are listed.` : "";
  return (
    <section class="card">
      <div class="heading">
        <h2>{name}</h2>
        {maySubmit && <Link to={newRun({ jointId })}>New run on {name}</Link>}
      </div>
      <p class="quiet">
        {size.join(", ")}.{cut}
      </p>
      <Table
        name={`Gaps of ${name}`}
        headings={["Gaps of", "From", "Stored", "Runs"]}
        rows={models.slice(0, MOST_MODELS).map(rowOf)}
      />
    </section>
  );
}
