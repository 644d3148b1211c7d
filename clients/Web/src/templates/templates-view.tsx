import type { Timestamp } from "@bufbuild/protobuf/wkt";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, useTitle } from "../address/navigation";
import { runsWith, trendsOf } from "../address/routes";
import type { Template, TemplateRevision } from "../api/messages";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { useUser } from "../session/session";
import { Disclosure } from "../ui/disclosure";
import { Facts } from "../ui/facts";
import { Choice, type Option, TextField } from "../ui/fields";
import { Complaint, Notice, Waiting, Warnings } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { counted, timeOf } from "../words/phrases";
import { getTemplate, listTemplates, withdrawTemplate } from "./calls";

const deedOf = (time: Timestamp | undefined, caller: string, reason: string) =>
  `${timeOf(time)} by ${caller}${reason && ` (${reason})`}`;

function stateOf({ withdrawal, revision }: TemplateRevision, { currentRevision }: Template): string {
  if (withdrawal) return "WITHDRAWN";
  return revision === currentRevision ? "current" : `replaced by revision ${currentRevision}`;
}

function rowOf(template: Template): Row {
  const { name, jointName, revisions } = template;
  const [shown] = revisions;
  const cells = [
    <Link to={{ view: "template", name }}>{name}</Link>,
    `${shown.revision}, ${stateOf(shown, template)}`,
    jointName,
    shown.isPlan ? "drill plan" : counted(shown.holes.length, "fastener"),
    deedOf(shown.approveTime, shown.approvedBy, shown.reason),
  ];
  return { key: name, cells };
}

export function TemplatesView(): JSX.Element {
  const { value: templates, failure } = useRemote("templates", (signal) => listTemplates("", signal));
  const headings = ["Template", "Revision", "Joint", "Holds", "Approved"];
  useTitle("Templates");
  return (
    <>
      <div class="heading">
        <h1>Templates</h1>
      </div>
      <section class="card">
        {!templates && <Waiting failure={failure} />}
        <Warnings warnings={(templates ?? []).map(({ revisions }) => revisions[0].doubt).filter(Boolean)} />
        {templates?.length === 0 && (
          <p>There is no template yet. An approver makes one on the page of a run that passed.</p>
        )}
        {templates && templates.length > 0 && (
          <Table name="Templates" headings={headings} rows={templates.map(rowOf)} isWhole />
        )}
      </section>
    </>
  );
}

export function TemplateView({ name }: { name: string }): JSX.Element {
  const [changes, setChanges] = useState(0);
  const { value: template, failure } = useRemote(`${changes}`, (signal) => getTemplate(name, signal));
  useTitle(`Template ${name}`);
  return (
    <>
      <div class="heading">
        <h1>Template {name}</h1>
        {template && <Link to={trendsOf(template.jointName)}>Trends of {template.jointName}</Link>}
      </div>
      {!template && <Waiting failure={failure} />}
      {template?.currentRevision === 0 && <Notice kind="fault">It is withdrawn, so no new run can use it.</Notice>}
      {template && <WithdrawalForm template={template} onDone={() => setChanges(changes + 1)} />}
      {[...(template?.revisions ?? [])]
        .reverse()
        .map((each) => template && <Revision key={each.revision} revision={each} state={stateOf(each, template)} />)}
    </>
  );
}

function Revision({ revision: shown, state }: { revision: TemplateRevision; state: string }): JSX.Element {
  const { name, revision, runId, withdrawal } = shown;
  return (
    <section class="card">
      <div class="heading">
        <h2>
          Revision {revision}: {state}
        </h2>
        <div class="buttons">
          <Link to={{ view: "run", runId }}>From run {runId}</Link>
          <Link to={runsWith({ template: name, revision: `${revision}` })}>Runs of revision {revision}</Link>
        </div>
      </div>
      <Facts
        facts={[
          ["Joint", shown.jointName],
          [shown.isPlan ? "Drill plan, from the pilots" : "Fasten", shown.holes.join(", ") || "no hole"],
          ["In this order", shown.sequence.join(", ")],
          ["Target", shown.targetText],
          ["Approved", deedOf(shown.approveTime, shown.approvedBy, shown.reason)],
          ["Warning", shown.doubt],
          ["Signature", shown.signingKeyId ? `by key ${shown.signingKeyId}` : "none"],
          ["Withdrawn", withdrawal && deedOf(withdrawal.withdrawTime, withdrawal.withdrawnBy, withdrawal.reason)],
        ]}
      />
    </section>
  );
}

function WithdrawalForm({ template, onDone }: { template: Template; onDone: () => void }): JSX.Element | null {
  const [revision, setRevision] = useState("0");
  const [reason, setReason] = useState("");
  const { isBusy, failure, run } = useAction();
  if (!useUser().mayApprove || template.currentRevision === 0) return null;

  const standing = template.revisions.filter(({ withdrawal }) => !withdrawal);
  const options = standing.map((each): Option => [`${each.revision}`, `Only revision ${each.revision}`]);
  function submit(event: Event) {
    event.preventDefault();
    run(() => withdrawTemplate(template.name, Number(revision), reason).then(onDone));
  }
  return (
    <Disclosure class="card" title="Withdraw">
      <form onSubmit={submit}>
        <Choice
          label="What to withdraw"
          hint="New runs use the newest revision that is left. To use a withdrawn one again, approve its run anew."
          value={revision}
          options={[["0", "Every revision"], ...options]}
          onChange={setRevision}
        />
        <TextField label="Reason for the withdrawal" value={reason} onChange={setReason} />
        <button disabled={isBusy || !reason.trim()}>Withdraw it</button>
        <Complaint failure={failure} />
      </form>
    </Disclosure>
  );
}
