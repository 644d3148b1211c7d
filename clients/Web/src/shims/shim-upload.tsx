import type { JSX } from "preact";
import { uploadShims } from "../api/server";
import { useAction } from "../api/use-action";
import { FileField } from "../ui/fields";
import { Complaint } from "../ui/notices";

interface Props {
  modelId: string;
  onStored: (modelId: string) => void;
}

/** Takes the shims of the chosen aircraft, as they were made. */
export function ShimUpload({ modelId, onStored }: Props): JSX.Element {
  const { isBusy, failure, run } = useAction();
  const send = ([file]: File[]) => run(async () => onStored((await uploadShims(modelId, file)).modelId));
  return (
    <>
      <div class="fields">
        <FileField
          label="Upload shims as made"
          hint="If this aircraft has shims: a table with the columns node and thickness."
          onPick={send}
          isDisabled={isBusy}
        />
      </div>
      <Complaint failure={failure} />
    </>
  );
}
