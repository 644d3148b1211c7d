import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { asFailure } from "../api/failures";
import { readMessage } from "../api/http";
import { RefusedUploadSchema, type TableReading, type UploadedGaps } from "../api/messages";
import { uploadGaps } from "../api/server";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import type { MappedJoint } from "../map/mapped-joint";
import { Choice, type Option, TextField } from "../ui/fields";
import { Complaint, Notice, Warnings } from "../ui/notices";
import { useSettled } from "../ui/use-settled";
import { aircraftOf, sentence } from "../words/phrases";
import { type Choices, noChoices, optionsOf, withKnownUses } from "./choices";
import { TableReadingPanel } from "./table-reading";

const TYPING_MILLISECONDS = 300;
const UNITS: Option[] = [["", "As the file says"], "mm", "inch", "mil", "um", "cm", "m"];
const MARKS: Option[] = [
  ["", "As the file shows"],
  [".", "Point: 1.5"],
  [",", "Comma: 1,5"],
];

interface Props {
  mapped: MappedJoint;
  /** The model whose gaps the upload is compared with. */
  baseId: string;
  /** One for each pair of parts. */
  files: File[];
  onStored: (modelId: string) => void;
}

/** One reading of the files, which has stored nothing. */
interface Trial {
  choices: Choices;
  tables: TableReading[];
  accepted?: UploadedGaps;
  refusal?: string;
}

/** A failure is a finding here, and is not tried again: a file that has changed on its disk can never be sent. */
async function tryReading({ baseId, files }: Props, choices: Choices, signal: AbortSignal): Promise<Trial> {
  const options = optionsOf(choices);
  options.set("validateOnly", "true");
  try {
    const accepted = await uploadGaps(baseId, files, options, signal);
    return { choices, tables: accepted.tables, accepted };
  } catch (thrown) {
    const failure = asFailure(thrown);
    const tables = failure.body ? readMessage(RefusedUploadSchema, failure.body).tables : [];
    const advice = failure.isOutage ? " Choose the file again. It may be up to 1 GB." : "";
    const cause = failure.field === "gapRows" ? `Rows to read: ${failure.reason}` : failure.reason;
    return { choices, tables, refusal: sentence(cause) + advice };
  }
}

const apartFromName = (choices: Choices) => optionsOf({ ...choices, name: "" }).toString();

/** Shows what was understood of a measurement. It is stored only once the user has seen that. */
export function UploadReview(props: Props): JSX.Element {
  const { mapped, baseId, files, onStored } = props;
  const [choices, setChoices] = useState(() => noChoices(files.length));
  const [tables, setTables] = useState<TableReading[]>([]);
  const [onlyAircraftUnder, setOnlyAircraftUnder] = useState<string>();
  const asked = useSettled(JSON.stringify(choices), TYPING_MILLISECONDS);
  const { last: trial } = useRemote(asked, async (signal) => {
    const tried = await tryReading(props, JSON.parse(asked) as Choices, signal);

    // A refusal of the choices themselves describes no table, and the fields must stay to be corrected.
    if (tried.tables.length > 0) setTables((before) => withKnownUses(tried.tables, before));
    if (tried.accepted?.samples.length === 1 && !tried.choices.name) setOnlyAircraftUnder(apartFromName(tried.choices));
    return tried;
  });
  const storing = useAction();
  const isCurrent = trial !== undefined && JSON.stringify(trial.choices) === JSON.stringify(choices);

  // To name the only aircraft changes no gap, so the button need not wait for that reading.
  const isOnlyRenamed = onlyAircraftUnder === apartFromName(choices);
  const isReady = isCurrent ? trial.accepted !== undefined : isOnlyRenamed;
  const store = async () => onStored((await uploadGaps(baseId, files, optionsOf(choices))).modelId);
  const plain = (name: "name" | "gapUnit" | "coordinateUnit" | "decimalMark" | "measuredWith") => ({
    value: choices[name],
    onChange: (value: string) => setChoices({ ...choices, [name]: value }),
  });

  return (
    <div id="upload" class="review">
      <div class="fields">
        <TextField
          label="Aircraft's name"
          {...plain("name")}
          placeholder="as the file says"
          hint="If the table holds several aircraft, the name picks one."
        />
        <Choice label="Gap unit" {...plain("gapUnit")} options={UNITS} />
        <Choice label="Coordinate unit" {...plain("coordinateUnit")} options={UNITS} />
        <Choice label="Decimal mark" {...plain("decimalMark")} options={MARKS} />
        <TextField
          label="Measured with"
          {...plain("measuredWith")}
          placeholder="no fastener"
          hint="The holes whose fasteners were in place, with commas between."
        />
      </div>
      <div class="buttons">
        <button type="button" class="primary" disabled={!isReady || storing.isBusy} onClick={() => storing.run(store)}>
          Use these gaps
        </button>
        <span role="status">{isCurrent ? summaryOf(trial) : "Reading…"}</span>
      </div>
      <Complaint failure={storing.failure} />
      {trial?.refusal && <Notice kind="fault">{trial.refusal}</Notice>}
      <Warnings warnings={trial?.accepted?.warnings ?? []} />
      {tables.map((table, pair) => (
        <TableReadingPanel
          key={pair}
          mapped={mapped}
          pair={pair}
          table={table}
          choices={choices}
          onChange={setChoices}
        />
      ))}
    </div>
  );
}

function summaryOf({ accepted }: Trial): string {
  if (!accepted) return "The measurement cannot be used as it is read now.";
  if (accepted.samples.length > 1) {
    const advice = "If a column is no aircraft, read it as ignored.";
    return `These are the gaps of ${aircraftOf(accepted.samples)}. ${advice}`;
  }
  if (accepted.isUnnamed) return "The file names no aircraft. Type its name above, so that the sheet shows it.";
  return `These are the gaps of ${aircraftOf(accepted.samples)}.`;
}
