import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { MappedJoint } from "../map/mapped-joint";
import { FileField } from "../ui/fields";
import { UploadReview } from "./upload-review";

interface Props {
  mapped: MappedJoint;
  baseId: string;
  /** The gaps that were chosen before no longer count. */
  onBegun: () => void;
  onStored: (modelId: string) => void;
}

/** Takes a table of gaps for each pair of parts. */
export function MeasurementUpload({ mapped, baseId, onBegun, onStored }: Props): JSX.Element {
  const { pairs } = mapped.drawing;
  const none = pairs.map((): File | undefined => undefined);
  const [{ chosen, turn }, setUpload] = useState({ chosen: none, turn: 0 });
  const files = chosen.filter((file) => file !== undefined);
  const isWhole = files.length === pairs.length;
  const missing = pairs.filter((_, pair) => !chosen[pair]).map(({ name }) => name);

  // A file serves one upload, so that no aircraft gets another's gaps for some of its pairs.
  function choose(pair: number, file: File) {
    setUpload({ chosen: (isWhole ? none : chosen).with(pair, file), turn: turn + 1 });
    onBegun();
  }
  return (
    <>
      <div class="fields">
        {pairs.map(({ name }, pair) => (
          <FileField
            key={pair}
            label={`Upload a measurement${pairs.length > 1 ? ` between ${name}` : ""}`}
            hint={chosen[pair] ? `Chosen: ${chosen[pair].name}` : "If fasteners were in place, you name them next."}
            onPick={([file]) => choose(pair, file)}
          />
        ))}
      </div>
      {files.length > 0 && !isWhole && (
        <p id="upload" role="status">
          Choose a file for {missing.join("; ")}.
        </p>
      )}
      {isWhole && <UploadReview key={turn} mapped={mapped} baseId={baseId} files={files} onStored={onStored} />}
    </>
  );
}
