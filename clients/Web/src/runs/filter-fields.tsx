import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Disclosure } from "../ui/disclosure";
import { Choice, TextField } from "../ui/fields";
import { pairText, readPairs } from "../words/lists";
import { dayOf, timeOfDay, withValues } from "./filter";

const VERDICTS = [
  ["", "Any"],
  ["RUN_VERDICT_PASS", "PASS"],
  ["RUN_VERDICT_FAIL", "FAIL"],
] as const;
const FURTHER = ["labels", "jointName", "template", "revision", "modelId", "since", "until"];

export const FILTER_LABELS: Record<string, string> = {
  query: "Search",
  verdict: "Verdict",
  labels: "Labels",
  jointName: "Joint name",
  template: "Template",
  revision: "Revision",
  modelId: "Model id",
  since: "Since, in UTC",
  until: "Until, in UTC",
};

interface Props {
  filter: URLSearchParams;
  onChange: (filter: URLSearchParams) => void;
}

export function FilterFields({ filter, onChange }: Props): JSX.Element {
  // The text is kept as it is typed, since the filter has only its pairs.
  const [labels, setLabels] = useState(() => pairText(filter.getAll("labels")));
  const set = (name: string, ...values: string[]) => onChange(withValues(filter, name, values));
  const plain = (name: string) => ({
    label: FILTER_LABELS[name],
    value: filter.get(name) ?? "",
    onChange: (value: string) => set(name, value),
  });
  const day = (name: "since" | "until") => ({
    ...plain(name),
    value: dayOf(filter, name),
    onChange: (value: string) => set(name, timeOfDay(value, name)),
  });
  function changeLabels(text: string) {
    setLabels(text);
    set("labels", ...readPairs(text));
  }
  return (
    <search class="card">
      <div class="controls">
        <TextField {...plain("query")} type="search" isWide placeholder="Aircraft, run, joint, caller, or serial=12" />
        <Choice {...plain("verdict")} options={VERDICTS} />
      </div>
      <Disclosure title="More filters" startsOpen={FURTHER.some((name) => filter.has(name))}>
        <div class="fields">
          <TextField
            label="Labels"
            value={labels}
            onChange={changeLabels}
            placeholder="serial=1042; side=left"
            hint="Each must match exactly."
          />
          <TextField {...plain("jointName")} hint="It must match exactly." />
          <TextField {...plain("template")} />
          <TextField {...plain("revision")} inputMode="numeric" />
          <TextField {...plain("modelId")} onChange={(id) => set("modelId", id.trim())} />
          <TextField {...day("since")} type="date" />
          <TextField {...day("until")} type="date" />
        </div>
      </Disclosure>
    </search>
  );
}
