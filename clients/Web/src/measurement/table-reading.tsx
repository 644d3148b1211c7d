import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { ColumnReading, TableReading } from "../api/messages";
import { MapFigure } from "../map/map-figure";
import { type MappedJoint, pointsIn } from "../map/mapped-joint";
import { extentOf, type Field, largestOf } from "../map/picture";
import { plainScale } from "../map/scales";
import { Facts } from "../ui/facts";
import { Choice, type Option, Options, TextField } from "../ui/fields";
import { type Row, Table } from "../ui/table";
import { gauged } from "../words/figures";
import { type Choices, usageOf, USES, withSheet, withUse } from "./choices";

interface Props {
  mapped: MappedJoint;
  pair: number;
  table: TableReading;
  choices: Choices;
  onChange: (choices: Choices) => void;
}

/** What was understood of one table, with the means to correct it. */
export function TableReadingPanel(props: Props): JSX.Element {
  const { mapped, pair, table, choices, onChange } = props;
  const { pairs } = mapped.drawing;
  return (
    <div class="reading">
      <h3>
        {table.source}
        {pairs.length > 1 && `, between ${pairs[pair].name}`}
      </h3>
      <div class="columns">
        <div>
          <div class="fields">
            {table.sheets.length > 1 && (
              <Choice
                label="Sheet"
                value={choices.sheets[pair] || table.sheet}
                options={[["", "Choose one…"], ...table.sheets]}
                onChange={(sheet) => onChange(withSheet(choices, pair, sheet))}
              />
            )}
            <TextField
              label="Rows to read"
              value={choices.rows[pair]}
              placeholder="all, or such as 5-200"
              onChange={(rows) => onChange({ ...choices, rows: choices.rows.with(pair, rows) })}
            />
          </div>
          {table.columns.length > 0 && <Columns {...props} />}
        </div>
        <div>
          <Facts facts={table.facts.map(({ label, text }) => [label, text])} />
          {table.distances.length + table.gaps.length > 0 && <ReadingMap {...props} />}
        </div>
      </div>
    </div>
  );
}

function Columns({ table, choices, onChange }: Props): JSX.Element {
  function rowOf({ heading, cells, unit, unitSource }: ColumnReading, column: number): Row {
    const [name, use] = [heading || `Column ${column + 1}`, usageOf(choices, table, column)];
    const isTwin = table.columns.some((other, at) => at !== column && other.heading === heading);
    const own: Option[] = use === "" || USES.includes(use) ? [] : [use];
    const select = (
      <select
        aria-label={`Read ${name} as`}
        value={use}
        disabled={table.hasHeader && (!heading || isTwin)}
        onChange={(event) => onChange(withUse(choices, table, column, event.currentTarget.value))}
      >
        <Options options={[["", "not said"], ...own, ...USES]} />
      </select>
    );
    const source = unitSource === "assumption" ? "assumed, since the file names none" : `by ${unitSource}`;
    const remark =
      isTwin && heading ? "Give this column a heading of its own in the file." : unit && `${unit}, ${source}`;
    return { key: column, cells: [name, cells.join(" | "), select, remark] };
  }
  return (
    <Table name="Columns" headings={["Column", "First cells", "Read as", "Unit"]} rows={table.columns.map(rowOf)} />
  );
}

const VIEWS = {
  gaps: { title: "The measurement", quantity: "Gap, fitted to the nodes", format: (gap: number) => gauged(gap) },
  distances: {
    title: "Coverage",
    quantity: "Distance to a measured point",
    format: (far: number) => `${far.toFixed(0)} mm`,
  },
};

function ReadingMap({ mapped, pair, table }: Props): JSX.Element {
  const [wanted, setWanted] = useState<keyof typeof VIEWS>("gaps");
  const shown = table.gaps.length > 0 ? wanted : "distances";
  const { title, quantity, format } = VIEWS[shown];
  const field = useMemo((): Field => {
    const values = mapped.spread(
      mapped.drawing.pairs.map(() => table[shown]),
      pair,
    );
    return { values, scale: plainScale(quantity, largestOf(mapped, values, false).judged ?? 0, format) };
  }, [mapped, pair, table, shown, quantity, format]);
  const note = extentOf(mapped, field);
  return (
    <>
      <MapFigure mapped={mapped} picture={{ title, note, pair, field, marks: { points: pointsIn(table.points) } }} />
      {table.gaps.length > 0 && table.distances.length > 0 && (
        <Choice
          label="Map of"
          value={shown}
          options={[
            ["gaps", "The gap"],
            ["distances", "The coverage"],
          ]}
          onChange={(view) => setWanted(view as keyof typeof VIEWS)}
        />
      )}
    </>
  );
}
