import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link } from "../address/navigation";
import { useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { describeGaps, describeJoint, type StoredJoint } from "../joints/catalogue";
import { MeasurementUpload } from "../measurement/measurement-upload";
import { ShimUpload } from "../shims/shim-upload";
import { Choice, type Option } from "../ui/fields";
import { Waiting } from "../ui/notices";
import type { FormProps } from "./form-fields";

interface Props extends FormProps {
  joints: StoredJoint[];
  joint?: StoredJoint;
  /** A model has been added to the store. */
  onStored: () => void;
}

/** Picks a joint, and for it stored gaps or a measurement. No aircraft is ever picked for the user. */
export function AircraftChoice({ joints, joint, form, faults, onChange, onStored }: Props): JSX.Element {
  const source = useSource();
  const [uploads, setUploads] = useState(0);
  const baseId = joint?.own.modelId ?? null;
  const { value: mapped, failure } = useRemote(baseId, () => source.joint(baseId ?? ""));
  const gaps = (joint?.models ?? []).map((model): Option => [model.modelId, describeGaps(model)]);

  // Holes and gaps belong to their joint.
  const pickJoint = (jointId: string) => onChange({ jointId, modelId: "", required: "", forbidden: "", start: "" });
  function pickGaps(modelId: string) {
    setUploads(uploads + 1);
    onChange({ jointId: joint?.jointId, modelId });
  }
  function takeUpload(modelId: string) {
    pickGaps(modelId);
    onStored();
  }
  return (
    <section class="card">
      <div class="heading">
        <h2>Joint and aircraft</h2>
        <Link to={{ view: "add-joint" }}>Add a joint</Link>
      </div>
      <div class="columns">
        <Choice
          label="Joint"
          value={joint?.jointId ?? ""}
          onChange={pickJoint}
          options={[["", "Choose a joint…"], ...joints.map((each): Option => [each.jointId, describeJoint(each)])]}
        />
        {joint && (
          <Choice
            label="Aircraft"
            value={form.modelId}
            fault={faults.modelId}
            onChange={pickGaps}
            options={[["", "Choose stored gaps, or upload below…"], ...gaps]}
          />
        )}
      </div>
      {baseId && !mapped && <Waiting failure={failure} text="Opening the joint…" />}
      {baseId && mapped && (
        <MeasurementUpload
          key={`${baseId} ${uploads}`}
          mapped={mapped}
          baseId={baseId}
          onStored={takeUpload}
          onBegun={() => onChange({ jointId: joint?.jointId, modelId: "" })}
        />
      )}
      {form.modelId && <ShimUpload key={form.modelId} modelId={form.modelId} onStored={takeUpload} />}
    </section>
  );
}
