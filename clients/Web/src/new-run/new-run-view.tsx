import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { go, Link, remember, useTitle } from "../address/navigation";
import { listMethods, startRun } from "../api/server";
import { useSource } from "../api/source";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { describeGaps, findJoints, type StoredJoint, useListedModel } from "../joints/catalogue";
import { Complaint, Notice, Waiting } from "../ui/notices";
import { AircraftChoice } from "./aircraft-choice";
import { addressOfForm, type Form, formIn, formOfRun, keeping, plansDrilling } from "./form";
import { ErrorFields, FormField, type FormProps, TargetFields } from "./form-fields";
import { LayoutSketch } from "./layout-sketch";
import { faultsIn, obstacleIn, type Preview, usePreview } from "./use-preview";

interface Props {
  address: URLSearchParams;
  /** A run whose request and result fill the form. */
  fromRun?: string;
}

/** From a joint and a measurement to a run. */
export function NewRunView({ address, fromRun }: Props): JSX.Element {
  const source = useSource();
  const [stores, setStores] = useState(0);
  const stored = useRemote(`${stores}`, findJoints);
  const opening = useRemote("opening", async (signal) => ({
    methods: await listMethods(signal),
    form: fromRun ? formOfRun(await source.run(fromRun, signal)) : formIn(address),
  }));
  const joints = stored.last?.joints ?? [];
  useTitle("New run");

  function content() {
    if (!stored.last || !opening.value) return <Waiting failure={stored.failure ?? opening.failure} />;
    if (joints.length > 0) return <RunForm {...opening.value} joints={joints} onStored={() => setStores(stores + 1)} />;
    return (
      <p class="card">
        No joint is stored yet. <Link to={{ view: "add-joint" }}>Add one, or load an example</Link>.
      </p>
    );
  }
  return (
    <>
      <div class="heading">
        <h1>New run</h1>
      </div>
      {content()}
    </>
  );
}

interface RunFormProps {
  form: Form;
  methods: string[];
  joints: StoredJoint[];
  onStored: () => void;
}

const jointIn = (jointId: string, joints: StoredJoint[]): StoredJoint | undefined =>
  joints.find((joint) => joint.jointId === jointId) ?? (joints.length === 1 ? joints[0] : undefined);

function RunForm({ form: first, methods, joints, onStored }: RunFormProps): JSX.Element {
  const source = useSource();
  const [form, setForm] = useState(first);
  const preview = usePreview(form);
  const { value: mapped, failure } = useRemote(form.modelId || null, () => source.joint(form.modelId));
  useEffect(() => remember({ view: "new-run", form: addressOfForm(form) }), [form]);
  useEffect(() => setForm((now) => keeping(now, mapped?.joint.measuredWith ?? [])), [mapped]);
  const model = useListedModel(form.modelId);
  const joint = jointIn(model?.jointId ?? form.jointId, joints);
  const onChange = (change: Partial<Form>) => setForm((now) => ({ ...now, ...change }));
  const shared = { form, faults: preview.faults, onChange };
  return (
    <>
      <AircraftChoice {...shared} joints={joints} joint={joint} model={model} onStored={onStored} />
      <TargetFields {...shared} methods={methods} />
      <ErrorFields {...shared} ofTheJoint={mapped?.joint.uncertainty} />
      {form.modelId && !mapped && <Waiting failure={failure} />}
      {mapped && !plansDrilling(form) && (
        <LayoutSketch key={form.modelId} {...shared} mapped={mapped} preview={preview} />
      )}
      <section class="card">
        <h2>Name the run</h2>
        <div class="columns">
          <FormField name="runId" {...shared} />
          <FormField name="labels" {...shared} />
        </div>
      </section>
      <StartBar {...shared} preview={preview} aircraft={model && describeGaps(model)} />
    </>
  );
}

/** It stays at the foot of the window, so that no answer from the server moves its button from under a click. */
function StartBar({ form, preview, aircraft }: FormProps & { preview: Preview; aircraft?: string }): JSX.Element {
  const { isBusy, failure, run } = useAction();
  const [tried, setTried] = useState<Form>();
  const { spec } = preview;
  const refusal = tried === form ? failure : undefined;
  const obstacle = preview.obstacle ?? obstacleIn(faultsIn(refusal));
  async function start() {
    setTried(form);
    if (spec) go({ view: "run", runId: await startRun(form.runId.trim(), spec) });
  }
  return (
    <div class="start-bar">
      <div id="start">
        {obstacle ? <Notice kind="fault">{obstacle}</Notice> : <Complaint failure={refusal} />}
        {!obstacle && <p>{aircraft ? `On ${aircraft}` : "Choose the aircraft's gaps first."}</p>}
      </div>
      <button
        type="button"
        class="primary"
        disabled={!spec || !aircraft || !!obstacle || isBusy}
        onClick={() => run(start)}
      >
        Start the run
      </button>
    </div>
  );
}
