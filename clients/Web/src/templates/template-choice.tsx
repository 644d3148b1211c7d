import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { RunSpecSchema, type TemplateRevision } from "../api/messages";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { FIELDS, type Form, formOfSpec } from "../new-run/form";
import type { FormProps } from "../new-run/form-fields";
import { Choice, type Option } from "../ui/fields";
import { holeText } from "../words/lists";
import { getTemplate, listTemplates } from "./calls";

/** The request of a revision, for the form's aircraft. The form then shows all that the run will be held to. */
function formOf(revision: TemplateRevision, { jointId, modelId, runId, labels }: Form): Form {
  const { name, holes, sequence, isPlan, target = create(RunSpecSchema) } = revision;
  const approved = formOfSpec(target);
  const keepsItsCount = Boolean(target.criterion?.checkForce) || sequence.length > holes.length;
  const ofItsKind = isPlan
    ? { job: "plan" }
    : { required: holeText(holes), fasteners: keepsItsCount ? `${holes.length}` : "" };
  // Only the method greedy adds its steps after the approved ones.
  const method = sequence.length > 0 && !keepsItsCount ? "greedy" : (FIELDS.method.first ?? "");
  const own = { jointId, modelId, runId, labels, method, seed: "" };
  return { ...approved, ...ofItsKind, ...own, template: name, revision: `${revision.revision}` };
}

/** Offers the joint's approved templates, if it has any. */
export function TemplateChoice(props: FormProps & { jointName: string }): JSX.Element | null {
  const { jointName, form, faults, onChange } = props;
  const templates = useRemote(jointName, (signal) => listTemplates(jointName, signal)).value ?? [];
  const { failure, run } = useAction();
  const offered = templates.filter(({ name, currentRevision }) => currentRevision > 0 && name !== form.template);
  if (offered.length === 0 && !form.template) return null;

  async function pick(name: string) {
    const template = name ? await getTemplate(name) : undefined;
    const current = template?.revisions.find(({ revision }) => revision === template.currentRevision);
    onChange(current ? formOf(current, form) : { template: name, revision: "", required: "" });
  }
  const textOf = (name: string, revision: string | number) => (revision ? `${name}, revision ${revision}` : name);
  const options: Option[] = [
    ["", "None"],
    ...(form.template ? [[form.template, textOf(form.template, form.revision)] as const] : []),
    ...offered.map(({ name, currentRevision }): Option => [name, textOf(name, currentRevision)]),
  ];
  return (
    <Choice
      {...FIELDS.template}
      value={form.template}
      options={options}
      fault={failure?.reason ?? faults.template}
      onChange={(name) => run(() => pick(name))}
    />
  );
}
