import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { TextField } from "../ui/fields";
import { save } from "../ui/save";
import { firstPlateValues, overlapOf, PLATE_FIELDS, PLATE_NUMBERS, plateFault, plateJointFile } from "./plate-joint";

/** Makes a joint from the built-in plate model. It writes a joint file, which is then read like any other. */
export function PlateForm({ isBusy, onMade }: { isBusy: boolean; onMade: (file: File) => void }): JSX.Element {
  const [values, setValues] = useState(firstPlateValues);
  const isGood = PLATE_NUMBERS.every((name) => !plateFault(values, name));
  const file = () => new File([plateJointFile(values)], "joint.json");
  const [length, width] = overlapOf(values);
  function submit(event: Event) {
    event.preventDefault();
    if (isGood) onMade(file());
  }
  return (
    <form onSubmit={submit}>
      <p>Two flat plates overlap along a seam. Each is clamped along its far edge, as by a frame.</p>
      <div class="fields">
        <TextField label="Name" value={values.name} onChange={(name) => setValues({ ...values, name })} isWide />
        {PLATE_NUMBERS.map((name) => (
          <TextField
            key={name}
            {...PLATE_FIELDS[name]}
            value={values[name]}
            inputMode="decimal"
            fault={plateFault(values, name)}
            onChange={(value) => setValues({ ...values, [name]: value })}
          />
        ))}
      </div>
      {isGood && (
        <p class="quiet">
          The overlap runs from x = 0 to {length} mm, and from y = 0 to {width} mm.
        </p>
      )}
      <div class="buttons">
        <button class="primary" disabled={isBusy || !isGood}>
          Make the joint
        </button>
        <button type="button" disabled={!isGood} onClick={() => save(file(), "joint.json")}>
          Download its joint file
        </button>
      </div>
      <small class="quiet">For stringers or other supports, edit the joint file and upload it.</small>
    </form>
  );
}
