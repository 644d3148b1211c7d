import { create } from "@bufbuild/protobuf";
import { expect, test } from "vitest";
import { TableReadingSchema } from "../src/api/messages";
import { noChoices, optionsOf, withSheet, withUse } from "../src/measurement/choices";

const tableOf = (hasHeader, columns) =>
  create(TableReadingSchema, {
    hasHeader,
    columns: Object.entries(columns).map(([heading, use]) => ({ heading, use })),
  });
const after = (table, steps) => steps.reduce((said, [column, use]) => withUse(said, table, column, use), noChoices(1));
const optionsAfter = (table, steps) => decodeURIComponent(optionsOf(after(table, steps)).toString());

test("a second column of gaps joins the one that was found, which stays until it is ignored", () => {
  const table = tableOf(true, { A: "gap", B: "ignored" });

  expect(optionsAfter(table, [[1, "gap"]])).toBe("gapColumn=A&gapColumn=B");
  expect(
    optionsAfter(table, [
      [1, "gap"],
      [0, "ignored"],
    ]),
  ).toBe("gapColumn=B&readAs=ignored=A");
});

test("only one column is x", () => {
  expect(
    optionsAfter(tableOf(true, { A: "", B: "" }), [
      [0, "x"],
      [1, "x"],
    ]),
  ).toBe("readAs=x=B");
});

test("a table with no header gets a heading for each column", () => {
  const table = tableOf(false, { a: "", b: "", c: "", d: "" });

  expect(
    optionsAfter(table, [
      [0, "x"],
      [1, "y"],
      [3, "gap"],
    ]),
  ).toBe("headings=x,y,status,gap");
});

test("the sheet of one table keeps its place among the others, and drops what was said of the columns", () => {
  const choices = withSheet({ ...noChoices(2), uses: [["A", "x"]] }, 1, "Rear");

  expect(optionsOf(choices).toString()).toBe("gapSheet=&gapSheet=Rear");
});
