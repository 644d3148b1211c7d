import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Verdict } from "../api/messages";
import { type RecordCheck, useSource } from "../api/source";
import { FileField, TextField, Tick } from "../ui/fields";
import { Complaint, Notice, Warnings } from "../ui/notices";
import { counted, sentence } from "../words/phrases";
import type { Damage } from "./damage";
import { type Checked, PLAIN_CHECK, type RecordState } from "./use-record";

interface Props {
  record: RecordState;
  damage?: Damage;
  /** The history of a run that has not ended has no end to check. */
  isLive: boolean;
}

const receiptFault = (receipt: string) =>
  /^([0-9a-f]{64})?$/i.test(receipt) ? undefined : "A receipt has 64 digits and letters, from 0 to 9 and a to f.";

/** Whether the record is intact, which is another question than PASS or FAIL. */
export function RecordPanel({ record, damage, isLive }: Props): JSX.Element {
  const { isReport } = useSource();
  const [check, setCheck] = useState(PLAIN_CHECK);
  const { checked, isBusy, failure, verify } = record;
  const fault = receiptFault(check.receipt);

  // A finding is of the receipt and the keys that it was made with, and stands beside no others.
  const isOfThese = checked?.check.receipt === check.receipt && checked.check.publicKeys === check.publicKeys;
  function submit(event: Event) {
    event.preventDefault();
    if (!fault) verify(check);
  }
  return (
    <section class="card">
      <h2>The record</h2>
      <div id="record" role="status">
        {isOfThese ? <Finding {...checked} damage={damage} /> : <p>{stateOf({ record, damage, isLive })}</p>}
        {isReport && <small>That was so when the report was written. The run's archive is the evidence.</small>}
      </div>
      <Complaint failure={failure} />
      <form class="fields unprinted" onSubmit={submit} hidden={isLive}>
        <TextField
          label="Receipt"
          value={check.receipt}
          fault={fault}
          hint="Optional. It is printed on the sheet."
          onChange={(receipt) => setCheck({ ...check, receipt: receipt.trim() })}
        />
        {!isReport && <KeyField check={check} onChange={(publicKeys) => setCheck((now) => ({ ...now, publicKeys }))} />}
        <div class="buttons">
          <button disabled={isBusy}>Verify</button>
          {!isReport && (
            <Tick
              label="Solve every candidate again"
              isOn={check.isFull}
              onChange={(isFull) => setCheck({ ...check, isFull })}
            />
          )}
        </div>
      </form>
    </section>
  );
}

function stateOf({ record, damage, isLive }: Props): string {
  if (record.isBusy) return "Checking the history, the model, the decisions and the scores…";
  if (damage) return `NOT VALID when it was last checked: ${damage.problem}. Verify it again once it is restored.`;
  if (isLive) return "The record can be checked once the run has ended.";
  return record.checked ? "Not checked against this receipt and key yet." : "Not checked yet.";
}

function signatureOf({ signingKeyId, trusted }: Verdict): string {
  if (!signingKeyId) return "The run is not signed.";
  const key = `key ${signingKeyId.slice(0, 16)}…`;
  return trusted ? `Signed by the given ${key}` : `Signed by ${key}, which was not compared with a key that you trust.`;
}

function Finding({ check, found, damage }: Checked & { damage?: Damage }): JSX.Element {
  if (!found.valid)
    return (
      <Notice kind="fault">
        <b>NOT VALID.</b> {sentence(found.problem)}
        {check.receipt && " If you mistyped the receipt, correct it and verify again."}
      </Notice>
    );
  if (damage) {
    const advice = damage.needsFullCheck ? " Only a check that solves every candidate again can clear that." : "";
    return (
      <Notice kind="fault">
        <b>NOT VALID</b> in another check: {damage.problem}.{advice}
      </Notice>
    );
  }
  return (
    <>
      <p>
        <b>Intact.</b> {counted(found.events, "event")} checked, {counted(found.layoutsSolved, "layout")} solved again.
        {check.receipt && " The receipt matches."}
      </p>
      <small>
        Receipt <code>{found.headHash}</code>
      </small>
      <small>{signatureOf(found)}</small>
      <Warnings warnings={found.warnings} />
    </>
  );
}

function KeyField({ check, onChange }: { check: RecordCheck; onChange: (keys: string[]) => void }): JSX.Element {
  const [chosen, setChosen] = useState({ names: "", isPrivate: false });
  async function read(files: File[]) {
    const keys = await Promise.all(files.map((file) => file.text()));
    const isPrivate = keys.some((key) => key.includes("PRIVATE KEY"));
    setChosen({ names: files.map((file) => file.name).join(", "), isPrivate });
    onChange(isPrivate ? [] : keys);
  }
  return (
    <FileField
      label="Public key"
      takes="several"
      onPick={(files) => void read(files)}
      hint={check.publicKeys.length > 0 ? `Chosen: ${chosen.names}` : "Optional. It shows who signed the run."}
      fault={chosen.isPrivate ? "That is a private key, so it will not be sent." : undefined}
    />
  );
}
