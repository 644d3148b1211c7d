import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go } from "../address/navigation";
import { type Run, RunVerdict } from "../api/messages";
import { useAction } from "../api/use-action";
import { useUser } from "../session/session";
import { Disclosure } from "../ui/disclosure";
import { TextField } from "../ui/fields";
import { Complaint } from "../ui/notices";
import { approveTemplate } from "./calls";

/** Lets an approver make a PASS the next revision of a template. */
export function Approval({ run: { runId, spec, assessment } }: { run: Run }): JSX.Element | null {
  const [name, setName] = useState(spec?.template?.name ?? "");
  const [reason, setReason] = useState("");
  const { isBusy, failure, run } = useAction();
  if (!useUser().mayApprove || assessment?.verdict !== RunVerdict.PASS) return null;

  function submit(event: Event) {
    event.preventDefault();
    run(async () => {
      await approveTemplate(name.trim(), runId, reason);
      go({ view: "template", name: name.trim() });
    });
  }
  return (
    <Disclosure title="Approve as a template">
      <form onSubmit={submit}>
        <TextField label="Template name" value={name} onChange={setName} hint="A new name begins a new template." />
        <TextField label="Reason for the approval" value={reason} onChange={setReason} />
        <button disabled={isBusy || !name.trim() || !reason.trim()}>Approve</button>
        <Complaint failure={failure} />
      </form>
    </Disclosure>
  );
}
