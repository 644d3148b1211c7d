import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link } from "../address/navigation";
import type { Model } from "../api/messages";
import { useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { describeGaps, describeJoint, NEWEST_MODELS, type StoredJoint, useNewestModels } from "../joints/catalogue";
import { AircraftSearch } from "../joints/joints-view";
import { MeasurementUpload } from "../measurement/measurement-upload";
import { ShimUpload } from "../shims/shim-upload";
import { TemplateChoice } from "../templates/template-choice";
import { Choice, type Option } from "../ui/fields";
import { Waiting } from "../ui/notices";
import type { FormProps } from "./form-fields";

interface Props extends FormProps {
  joints: StoredJoint[];
  joint?: StoredJoint;
  /** The one that is chosen, which may be too old to be among the newest. */
  model?: Model;
  /** A model has been added to the store. */
  onStored: () => void;
}

/** Picks a joint, and for it stored gaps or a measurement. No aircraft is ever picked for the user. */
export function AircraftChoice({ joints, joint, model, form, faults, onChange, onStored }: Props): JSX.Element {
  const source = useSource();
  const [uploads, setUploads] = useState(0);
  const baseId = joint?.own.modelId ?? null;
  const { value: mapped, failure } = useRemote(baseId, () => source.joint(baseId ?? ""));
  const [sought, setSought] = useState("");
  const newest = useNewestModels(joint, sought).last?.filter(({ jointId }) => jointId === joint?.jointId) ?? [];
  const older = model && !newest.some(({ modelId }) => modelId === model.modelId) ? [model] : [];
  const gaps = [...newest, ...older].map((each): Option => [each.modelId, describeGaps(each)]);

  // Holes, gaps and templates belong to their joint.
  const pickJoint = (jointId: string) =>
    onChange({ jointId, modelId: "", required: "", forbidden: "", start: "", template: "", revision: "" });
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
        {joint && joint.models > NEWEST_MODELS && <AircraftSearch joint={joint} value={sought} onChange={setSought} />}
        {joint && <TemplateChoice jointName={joint.name} {...{ form, faults, onChange }} />}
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
