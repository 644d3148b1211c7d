import type { TableReading } from "../api/messages";

/** What a user says about the tables of one aircraft. An empty text leaves it to the reader. */
export interface Choices {
  name: string;
  gapUnit: string;
  coordinateUnit: string;
  decimalMark: string;
  /** The ids of the holes whose fasteners were in place, with commas between. */
  measuredWith: string;
  /** One for each table. */
  sheets: string[];
  /** One for each table, as FIRST-LAST. */
  rows: string[];
  /** What columns hold, by their headings. */
  uses: [heading: string, use: string][];
  /** The same by their places, for tables that have no headings. */
  usesByPlace: string[];
}

/** The uses that a user can give a column. Any number of columns can have the last two. */
export const USES = ["x", "y", "z", "node", "hole", "aircraft", "gap", "ignored"];

const isShared = (use: string) => use === "gap" || use === "ignored";

export const noChoices = (tables: number): Choices => ({
  name: "",
  gapUnit: "",
  coordinateUnit: "",
  decimalMark: "",
  measuredWith: "",
  sheets: Array<string>(tables).fill(""),
  rows: Array<string>(tables).fill(""),
  uses: [],
  usesByPlace: [],
});

/** The reader takes a column of this name for a remark, and leaves it out. */
const UNREAD_HEADING = "status";

function headingsOf(uses: string[]): string {
  const hasSeveral = uses.filter((use) => use === "gap").length > 1;
  const headingOf = (use: string, column: number) => (use === "gap" && hasSeveral ? `gap ${column + 1}` : use);
  return uses.map((use, column) => (use === "" || use === "ignored" ? UNREAD_HEADING : headingOf(use, column))).join();
}

/** The options of an upload, under the names that the route has for them. */
export function optionsOf(choices: Choices): URLSearchParams {
  const { name, gapUnit, coordinateUnit, decimalMark, sheets, rows, uses, usesByPlace } = choices;
  const single = { name: name.trim(), gapUnit, coordinateUnit, decimalMark, headings: headingsOf(usesByPlace) };
  const perTable = (option: string, values: string[]) =>
    values.some((value) => value.trim()) ? values.map((value) => [option, value.trim()]) : [];
  return new URLSearchParams([
    ...Object.entries({ ...single, measuredWith: choices.measuredWith.trim() }).filter(([, value]) => value),
    ...perTable("gapSheet", sheets),
    ...perTable("gapRows", rows),
    ...uses.map(([heading, use]) => (use === "gap" ? ["gapColumn", heading] : ["readAs", `${use}=${heading}`])),
  ]);
}

/** What a column is read as: the user's word, or else the reader's. */
export function usageOf(choices: Choices, table: TableReading, column: number): string {
  const { heading, use } = table.columns[column];
  const said = table.hasHeader ? choices.uses.find(([each]) => each === heading)?.[1] : choices.usesByPlace.at(column);
  return said ?? use;
}

/** Gives a column a use. A column that had that use loses it, unless several can share it. */
export function withUse(choices: Choices, table: TableReading, column: number, use: string): Choices {
  const staysBeside = (other: string) => other !== use || isShared(use);
  if (!table.hasHeader) {
    const before = table.columns.map((_, each) => choices.usesByPlace.at(each) ?? "");
    const usesByPlace = before.map((other) => (staysBeside(other) ? other : "")).with(column, use);
    return { ...choices, usesByPlace };
  }

  // Once a column of gaps is named, the reader looks for no other. So those that it had found are named too.
  const found = use === "gap" ? table.columns.filter((each) => each.use === "gap") : [];
  const uses = new Map([...found.map((each) => [each.heading, "gap"] as const), ...choices.uses]);
  const { heading } = table.columns[column];
  const kept = [...uses].filter(([other, its]) => other !== heading && staysBeside(its));
  return { ...choices, uses: use ? [...kept, [heading, use]] : kept };
}

/** A reading that was refused midway gives no uses. Its columns keep those that an earlier reading found. */
export function withKnownUses(tables: TableReading[], before: TableReading[]): TableReading[] {
  const headingsIn = (table?: TableReading) => table?.columns.map(({ heading }) => heading).join("\n");
  return tables.map((table, pair) => {
    const isRefused = table.columns.every(({ use }) => use === "");
    if (!isRefused || !table.hasHeader || headingsIn(table) !== headingsIn(before.at(pair))) return table;
    return { ...table, columns: table.columns.map((column, at) => ({ ...column, use: before[pair].columns[at].use })) };
  });
}

/** Another sheet has other columns and rows. */
export const withSheet = (choices: Choices, table: number, sheet: string): Choices => ({
  ...choices,
  sheets: choices.sheets.with(table, sheet),
  rows: choices.rows.with(table, ""),
  uses: [],
  usesByPlace: [],
});
