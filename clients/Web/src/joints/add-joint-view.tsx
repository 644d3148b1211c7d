import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { useTitle } from "../address/navigation";
import type { Failure } from "../api/failures";
import { readMessage } from "../api/http";
import { type CheckedJoint, RefusedUploadSchema } from "../api/messages";
import { listExamples, uploadJoint } from "../api/server";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { Disclosure } from "../ui/disclosure";
import { Choice, FileField, Tick } from "../ui/fields";
import { Complaint, Waiting } from "../ui/notices";
import { CheckedJointCard } from "./joint-view";
import { PlateForm } from "./plate-form";

/** The server's limit. It would break off a larger upload, and the browser would then not say why. */
const MOST_BYTES = 2 ** 30;

interface Sent {
  files: File[];
  options: Record<string, string>;
  checked?: CheckedJoint;
}

const jointFilesIn = (failure?: Failure) =>
  failure?.body ? readMessage(RefusedUploadSchema, failure.body).joints : [];

/** The three ways to a joint that need only a browser. */
export function AddJointView(): JSX.Element {
  const [sent, setSent] = useState<Sent>();
  const { isBusy, failure, run } = useAction();
  const [keepsInsides, setKeepsInsides] = useState(false);
  const outcome = useRef<HTMLDivElement>(null);
  useTitle("Add a joint");
  useEffect(() => {
    if (sent) outcome.current?.scrollIntoView();
  }, [sent, failure]);

  const send = (files: File[], options: Sent["options"] = {}) =>
    run(async () => {
      setSent({ files, options });
      if (files.reduce((bytes, { size }) => bytes + size, 0) > MOST_BYTES) {
        throw new Error("An upload may be up to 1 GB. Leave out the files that the joint file does not name.");
      }
      setSent({ files, options, checked: await uploadJoint(files, { ...options, strain: `${keepsInsides}` }) });
    });
  const jointFiles = sent?.checked?.joints ?? jointFilesIn(failure);
  return (
    <>
      <div class="heading">
        <h1>Add a joint</h1>
      </div>
      <Tick
        label="Keep what is needed for strain. It takes longer, and works for plates and for decks with whole matrices."
        isOn={keepsInsides}
        onChange={setKeepsInsides}
      />
      <div class="columns">
        <section class="card">
          <h2>From your files</h2>
          <p>Give the joint file, such as joint.json, with the matrices, decks and tables that it names.</p>
          <FileField label="A zip, or several files" takes="several" onPick={send} isDisabled={isBusy} />
          <FileField label="A folder" takes="folder" onPick={send} isDisabled={isBusy} />
        </section>
        <Examples isBusy={isBusy} onPick={(example) => send([], { example })} />
      </div>
      <Disclosure class="card" title="From the plate model, with no FE package" isPrinted>
        <PlateForm isBusy={isBusy} onMade={(file) => send([file])} />
      </Disclosure>
      <div ref={outcome} id="outcome">
        {isBusy && <Waiting text="Reading the files and reducing the parts. A large joint takes minutes…" />}
        <Complaint failure={failure} />
        {sent && jointFiles.length > 1 && (
          <Choice
            label="The upload has several joint files"
            value={sent.checked?.joint ?? ""}
            options={[["", "Choose one…"], ...jointFiles]}
            onChange={(joint) => joint && send(sent.files, { joint })}
          />
        )}
        {sent?.checked && <p role="status">The joint is stored. See that this is what you meant.</p>}
        {sent?.checked && <CheckedJointCard key={sent.checked.modelId} checked={sent.checked} />}
      </div>
    </>
  );
}

function Examples({ isBusy, onPick }: { isBusy: boolean; onPick: (name: string) => void }): JSX.Element {
  const { value, failure } = useRemote("examples", listExamples);
  return (
    <section class="card">
      <h2>From an example</h2>
      {value?.map(({ label, text }) => (
        <p key={label} class="example">
          <button type="button" disabled={isBusy} onClick={() => onPick(label)}>
            Load {label}
          </button>{" "}
          {text}
        </p>
      )) ?? <Waiting failure={failure} />}
    </section>
  );
}
