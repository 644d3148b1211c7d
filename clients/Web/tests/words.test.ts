import { readFileSync } from "node:fs";
import { array, assert, property, string } from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../src/api/failures";
import { gauged } from "../src/words/figures";
import { holeText, labelText, readHoles, readLabels } from "../src/words/lists";
import { numberFault } from "../src/words/numbers";
import { sentence } from "../src/words/phrases";
import { SEEDED } from "./support";

const readings = readFileSync(`${import.meta.dirname}/../../../tests/Pure/Rules/gauge-readings.csv`, "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(","));

test.each(readings)(
  "beside a tolerance of %s, a gap of %s is shown as the server shows it",
  (tolerance, gap, shown) => {
    expect(gauged(Number(gap), Number(tolerance)).replace("\u00a0", " ")).toBe(shown);
  },
);

test("any hole ids are read back from their text", () => {
  assert(
    property(array(string({ minLength: 1 })), (ids) => void expect(readHoles(holeText(ids))).toEqual(ids)),
    SEEDED,
  );
});

test("labels keep their semicolons and equals signs, and a bad one is named", () => {
  const labels = { note: 'a=b; "c"', serial: "12" };

  expect(readLabels(labelText(labels))).toEqual(labels);
  expect(readLabels("serial = 12;")).toEqual({ serial: "12" });
  expect(readLabels("serial")).toContain('not "serial"');
  expect(readLabels("a=1; a=2")).toContain("twice");
});

test.each([
  ["0,2", "size", "point"],
  ["0", "size", "above 0"],
  ["-1", "amount", "sign"],
  ["0.2 mm", "amount", "no unit"],
  ["2.5", "count", "whole"],
])("%s is no %s", (text, kind, advice) => {
  expect(numberFault(text, kind)).toContain(advice);
});

test("a refusal names its field apart from its reason, and a file's name stays as it is", () => {
  const refusal = new Failure(3, "spec.criterion.max_contact_force: must be a force in N");

  expect([refusal.field, sentence(refusal.reason)]).toEqual(["maxContactForce", "Must be a force in N."]);
  expect(new Failure(3, "spec.drill_plan.check: names no hole").reason).toBe("names no hole");
  expect(sentence(new Failure(3, "scan.csv: it has no points").reason)).toBe("scan.csv: it has no points.");
});
