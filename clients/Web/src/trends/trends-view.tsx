import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Link, remember, useTitle } from "../address/navigation";
import { ask, download } from "../api/http";
import { type GetTrendsResponse, GetTrendsResponseSchema, RunVerdict, type TrendRow } from "../api/messages";
import { useAction } from "../api/use-action";
import { useRemote } from "../api/use-remote";
import { withValues } from "../runs/filter";
import { Choice, TextField } from "../ui/fields";
import { Complaint, Notice, Waiting, Warnings } from "../ui/notices";
import { save } from "../ui/save";
import { type Row, Table } from "../ui/table";
import { Badge } from "../ui/verdict";
import { pairText, readPairs } from "../words/lists";
import { sentence, timeOf } from "../words/phrases";
import { ControlPlot, nameOf } from "./control-chart";

const DRIFTS: Record<number, string | undefined> = { 1: "drifts upward", [-1]: "drifts downward" };
const HEADINGS = ["Verdict", "Aircraft", "Ended", "Initial gap, mm", "Margin, mm", "Fasteners", "Added", "Template"];

/** The address's query is the API's own. */
export function TrendsView({ address }: { address: URLSearchParams }): JSX.Element {
  const [filter, setFilter] = useState(address);
  const [query, jointName] = [filter.toString(), filter.get("jointName") ?? ""];
  const { value, failure } = useRemote(query, (signal) => ask(GetTrendsResponseSchema, `trends?${query}`, { signal }));
  const saving = useAction();
  const saveTable = async () => save(await download(`trends.csv?${query}`), "trends.csv");
  useTitle(`Trends of ${jointName}`);

  function change(name: string, ...values: string[]) {
    const changed = withValues(filter, name, values);
    setFilter(changed);
    remember({ view: "trends", filter: changed });
  }
  return (
    <>
      <div class="heading">
        <h1>Trends of {jointName}</h1>
        <button type="button" disabled={saving.isBusy} onClick={() => saving.run(saveTable)}>
          Download the table
        </button>
      </div>
      <Complaint failure={saving.failure} />
      <Filter filter={filter} onChange={change} />
      {value ? <Trends trends={value} /> : <Waiting failure={failure} />}
    </>
  );
}

interface FilterProps {
  filter: URLSearchParams;
  onChange: (name: string, ...values: string[]) => void;
}

function Filter({ filter, onChange }: FilterProps): JSX.Element {
  const [labels, setLabels] = useState(() => pairText(filter.getAll("labels")));
  const choice = (name: string) => ({ value: filter.get(name) ?? "", onChange: (to: string) => onChange(name, to) });
  function changeLabels(text: string) {
    setLabels(text);
    onChange("labels", ...readPairs(text));
  }
  return (
    <search class="card">
      <div class="controls">
        <Choice label="Latest aircraft" {...choice("aircraft")} options={["30", ["", "100"], "500", "2000"]} />
        <Choice
          label="Runs of"
          {...choice("plans")}
          options={[
            ["", "Layouts"],
            ["true", "Drill plans"],
          ]}
        />
        <TextField label="Labels" value={labels} onChange={changeLabels} placeholder="side=left" />
      </div>
    </search>
  );
}

function rowOf(row: TrendRow): Row {
  const { runId, verdict, endTime, initialGap, margin, fasteners, added, template } = row;
  const caveat = row.templateDepartures.length > 0 ? ", but NOT as approved" : "";
  const cells = [
    <Badge word={verdict === RunVerdict.PASS ? "PASS" : "FAIL"} />,
    <Link to={{ view: "run", runId }}>{nameOf(row)}</Link>,
    timeOf(endTime),
    initialGap?.toFixed(3),
    margin?.toFixed(3),
    fasteners,
    added.join(", "),
    template && `${template.name}, revision ${template.revision}${caveat}`,
  ];
  return { key: runId, cells };
}

function Trends({ trends: { rows, charts, holes, findings, warnings } }: { trends: GetTrendsResponse }): JSX.Element {
  if (rows.length === 0) return <Warnings warnings={warnings} />;
  const holeRows = holes.map(({ hole, aircraft, belongsInTemplate }) => ({
    key: hole,
    cells: [hole, `${aircraft} of ${rows.length}`, belongsInTemplate ? "belongs in the template" : ""],
  }));
  return (
    <>
      <div id="findings">
        {findings.map((text) => (
          <Notice key={text} kind="warning">
            {sentence(text)}
          </Notice>
        ))}
      </div>
      <Warnings warnings={warnings} />
      {charts.map((chart) => (
        <section key={chart.measure} class="card">
          <h2>{[chart.title, DRIFTS[chart.drift]].filter(Boolean).join(": ")}</h2>
          <ControlPlot chart={chart} rows={rows} />
        </section>
      ))}
      {holes.length > 0 && (
        <section class="card">
          <h2>Holes added most often</h2>
          <Table name="Holes added" headings={["Hole", "Aircraft", "Advice"]} rows={holeRows} />
        </section>
      )}
      <section class="card">
        <h2>Each aircraft, newest first</h2>
        <Table name="Aircraft" headings={HEADINGS} rows={rows.map(rowOf).reverse()} />
      </section>
    </>
  );
}
