import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { firstShown, type Subject, useLayoutPictures } from "../map/layout-pictures";
import { MapControls } from "../map/map-controls";
import { MapFigure } from "../map/map-figure";
import type { MappedJoint } from "../map/mapped-joint";
import { AircraftTable } from "../run/aircraft-table";
import { furtherFacts, leadFacts } from "../run/run-facts";
import { lacksCheckForce } from "../shims/check-force";
import { Facts } from "../ui/facts";
import { Choice, Tick } from "../ui/fields";
import { Trouble, Warnings } from "../ui/notices";
import { Banner, Verdict, wordOf } from "../ui/verdict";
import { readHoles } from "../words/lists";
import { afterClick, type ClickMode } from "./clicks";
import { FIELDS, type Form, stepsIn } from "./form";
import { FormField, type FormProps } from "./form-fields";
import { criterionOfSketch, type Preview } from "./use-preview";

const MODES = [
  ["start", "Fastens or frees a hole"],
  ["required", "Requires a hole"],
  ["forbidden", "Forbids a hole"],
] as const;

interface Props extends FormProps {
  mapped: MappedJoint;
  preview: Preview;
}

function subjectOf(form: Form, mapped: MappedJoint, { spec, judged }: Preview): Subject[] {
  if (!spec) return [];
  const holes = mapped.holesNamed(stepsIn(form));
  const marks = { required: mapped.holesNamed(spec.required), forbidden: mapped.holesNamed(spec.forbidden) };
  const job = { modelId: spec.modelId, criterion: criterionOfSketch(spec), holdOut: 0 };
  return [{ title: "This layout", mapped, job, layout: { holes }, marks, test: judged?.findings?.conformance }];
}

/** A layout that is clicked together, and judged at every change. */
export function LayoutSketch({ mapped, preview, ...props }: Props): JSX.Element {
  const { form, onChange } = props;
  const [shown, setShown] = useState(firstShown("all"));
  const [mode, setMode] = useState<ClickMode>("start");
  const [message, setMessage] = useState("");
  const subjects = subjectOf(form, mapped, preview);
  const { pictures, isCurrent, failure } = useLayoutPictures(subjects, shown);
  const { judged } = preview;
  function click(hole: number) {
    const clicked = afterClick(form, mode, mapped.joint.holes[hole].id);
    onChange(clicked.form);
    setMessage(clicked.message);
  }

  return (
    <>
      <section class="card">
        <h2>Try a layout, if you like</h2>
        <FormField name="start" {...props} isWide />
        <div class="controls">
          <Choice label="A click" value={mode} options={MODES} onChange={(value) => setMode(value as ClickMode)} />
          <MapControls
            mapped={mapped}
            hasChances={judged?.findings?.conformance !== undefined}
            criterion={preview.spec?.criterion}
            shown={shown}
            onChange={setShown}
          />
        </div>
        {pictures.map((picture, index) => (
          <MapFigure key={index} mapped={mapped} picture={picture} onHole={click} isStale={!isCurrent} showsSpace />
        ))}
        <p id="click" role="status">
          {message}
        </p>
        <SketchVerdict form={form} preview={preview} />
        <Trouble failure={preview.failure ?? (preview.obstacle ? undefined : failure)} />
        <Tick
          label={FIELDS.fromLayout.label}
          isOn={form.fromLayout === "yes"}
          onChange={(isOn) => onChange({ fromLayout: isOn ? "yes" : "no" })}
        />
      </section>
      {judged && judged.samples.length > 1 && (
        <AircraftTable
          results={judged.samples}
          mapped={mapped}
          job={subjects[0].job}
          onPick={(scope) => setShown({ ...shown, scope })}
        />
      )}
    </>
  );
}

/** The verdict of the form before is gone at once. */
function SketchVerdict({
  form,
  preview: { spec, judged, obstacle, failure },
}: {
  form: Form;
  preview: Preview;
}): JSX.Element {
  const assessment = judged?.assessment;
  const added = readHoles(form.required).filter((id) => !readHoles(form.start).includes(id));
  // A PASS would be taken for that of the request, which cannot even start.
  const isWithheld = obstacle !== undefined && wordOf(assessment) === "PASS";
  const lack = obstacle ?? (failure && !failure.isOutage ? "the layout could not be judged" : undefined);
  return (
    <div class="sketch-verdict">
      <div id="verdict" role="status">
        {assessment && !isWithheld ? (
          <Verdict assessment={assessment} criterion={spec?.criterion} />
        ) : (
          <Banner word={lack ? "NO VERDICT" : "PENDING"} lead={lack ?? "Solving…"} />
        )}
      </div>
      {assessment && lacksCheckForce(spec?.criterion) && (
        <p>No further shims are planned here. Give a check force to see some.</p>
      )}
      {assessment && added.length > 0 && <p>The required holes {added.join(", ")} are fastened too.</p>}
      <Facts id="assessment" facts={[...leadFacts(assessment, false), ...furtherFacts(assessment)]} />
      <Warnings warnings={assessment?.warnings ?? []} />
    </div>
  );
}
