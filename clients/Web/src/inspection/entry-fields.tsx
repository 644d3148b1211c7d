import type { JSX } from "preact";
import type { PointText } from "../api/messages";
import { Choice, type Option, TextField } from "../ui/fields";
import { type Entry, faultsOf } from "./draft";

const BOUNDS: Option[] = [
  ["", "The gap is"],
  ["below", "Under: the blade does not go in"],
  ["above", "Over: the blade has room to spare"],
];
const KINDS: Option[] = [
  ["hole", "A hole"],
  ["node", "A node"],
  ["place", "Coordinates"],
];
const WHERE = { point: "Point", hole: "Hole", node: "Node", place: "x y z, mm" };

interface Props {
  entry: Entry;
  /** What a screen reader and the fitter call it. */
  name: string;
  point?: PointText;
  /** The names of the joint's pairs of parts. */
  pairs: string[];
  /** Why the server has refused it. */
  refusal?: string;
  onChange: (entry: Entry) => void;
}

/** One reading: at an inspection point, or at a place of the fitter's choice. */
export function EntryFields({ entry, name, point, pairs, refusal, onChange }: Props): JSX.Element {
  const faults = faultsOf(entry);
  const bound = (field: keyof Entry) => ({
    value: entry[field],
    onChange: (value: string) => onChange({ ...entry, [field]: value }),
  });
  return (
    <fieldset class="reading">
      <legend>
        <b>{name}</b>
        {point && `: ${point.place}`}
      </legend>
      <div class="fields">
        {!point && <Choice label="Read at" {...bound("kind")} options={KINDS} />}
        {!point && <TextField label={WHERE[entry.kind]} {...bound("where")} fault={faults.where ?? refusal} />}
        {!point && pairs.length > 1 && (
          <Choice label="Between" {...bound("between")} options={[["", "The only two parts there"], ...pairs]} />
        )}
        <Choice label="Kind of reading" {...bound("bound")} options={BOUNDS} />
        <TextField
          label="Gap, mm"
          {...bound("gap")}
          inputMode="decimal"
          hint={point && `Predicted: ${point.predicted}`}
          fault={faults.gap ?? (point && refusal)}
        />
      </div>
    </fieldset>
  );
}
