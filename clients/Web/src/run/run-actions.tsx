import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go, Link } from "../address/navigation";
import type { Run } from "../api/messages";
import { cancelRun, runFile } from "../api/server";
import { useAction } from "../api/use-action";
import { useUser } from "../session/session";
import { Approval } from "../templates/approval";
import { Disclosure } from "../ui/disclosure";
import { Choice, TextField } from "../ui/fields";
import { Complaint, Notice } from "../ui/notices";
import { save } from "../ui/save";
import { isLive } from "./run-facts";

/** Each file's name in the route, the ending under which it is saved, and whether a fitter works to it. */
const FILES = {
  sheet: { name: "sheet.pdf", ending: ".pdf", isForTheShop: true },
  "work instruction": { name: "instruction.csv", ending: ".csv", isForTheShop: true },
  "shim table": { name: "shims.csv", ending: "-shims.csv", isForTheShop: true },
  "shim outlines": { name: "shims.dxf", ending: "-shims.dxf", isForTheShop: true },
  report: { name: "report.html", ending: ".html", isForTheShop: false },
  history: { name: "history.csv", ending: "-history.csv", isForTheShop: false },
  archive: { name: "run.archive", ending: ".archive", isForTheShop: false },
};

type FileKind = keyof typeof FILES;

interface Props {
  run: Run;
  /** Nothing has been found wrong with its record. */
  isTrusted: boolean;
  /** Checks the record, and takes the verdict away if it is damaged. */
  checkRecord: () => void;
}

/** What can be done with a run on the server. */
export function RunActions(props: Props): JSX.Element {
  return (
    <div class="actions unprinted">
      {isLive(props.run) ? <Cancel {...props} /> : <Files {...props} />}
      {props.isTrusted && <Approval run={props.run} />}
    </div>
  );
}

function Cancel({ run }: Props): JSX.Element | null {
  const { isBusy, failure, run: act } = useAction();
  if (!useUser().maySubmit) return null;
  return (
    <>
      <button type="button" disabled={isBusy} onClick={() => act(() => cancelRun(run.runId))}>
        Cancel the run
      </button>
      <Complaint failure={failure} />
    </>
  );
}

function Files({ run: { runId, spec, measures, gaps }, isTrusted, checkRecord }: Props): JSX.Element {
  const [paper, setPaper] = useState("a4");
  const { isBusy, failure, run: act } = useAction();
  const isBrokenOff = !isTrusted && failure?.isOutage === true;
  const mayChange = useUser().maySubmit && isTrusted && !spec?.after;
  const isShimmed = measures?.checkForce !== undefined || Boolean(gaps?.madeShimPoints);
  const others = (Object.keys(FILES) as FileKind[])
    .slice(1)
    .filter((kind) => isTrusted || !FILES[kind].isForTheShop)
    .filter((kind) => isShimmed || !kind.startsWith("shim"));
  const button = (kind: FileKind, look?: string) => {
    async function download() {
      // The server refuses the shop's files of a damaged run. It only breaks the others off, or says so inside them.
      if (!FILES[kind].isForTheShop) checkRecord();
      save(await runFile(runId, FILES[kind].name, paper), runId + FILES[kind].ending);
    }
    return (
      <button key={kind} type="button" class={look} disabled={isBusy} onClick={() => act(download)}>
        Download the {kind}
      </button>
    );
  };
  return (
    <>
      <div class="buttons">
        {isTrusted && button("sheet", "primary")}
        {mayChange && (
          <Link to={{ view: "new-run", fromRun: runId, form: new URLSearchParams() }}>
            {spec?.drillPlan ? "Change this request" : "Change this layout"}
          </Link>
        )}
      </div>
      <Disclosure title="Other files, paper and comparison">
        <div class="buttons">{others.map((kind) => button(kind))}</div>
        <Choice
          label="Paper of the sheet"
          value={paper}
          onChange={setPaper}
          options={[
            ["a4", "A4"],
            ["letter", "Letter"],
          ]}
        />
        <CompareWith runId={runId} />
      </Disclosure>
      {isBusy && (
        <p class="quiet" role="status">
          Writing the file…
        </p>
      )}
      <Complaint failure={isBrokenOff ? undefined : failure} />
      {isBrokenOff && <Notice kind="fault">The file cannot be written whole from a damaged record.</Notice>}
    </>
  );
}

/** The list compares only runs that it shows together. */
function CompareWith({ runId }: { runId: string }): JSX.Element {
  const [other, setOther] = useState("");
  function submit(event: Event) {
    event.preventDefault();
    go({ view: "compare", runIds: [runId, other.trim()] });
  }
  return (
    <form class="controls" onSubmit={submit}>
      <TextField label="Compare with run" value={other} onChange={setOther} placeholder="its id" />
      <button disabled={!other.trim()}>Compare</button>
    </form>
  );
}
