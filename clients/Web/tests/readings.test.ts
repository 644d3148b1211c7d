import { expect, test } from "vitest";
import { Bound } from "../src/api/messages";
import { type Entry, faultsOf, firstDraft, newEntry, refusalIn, renamed, requestOf } from "../src/inspection/draft";

const entry = (fields: Partial<Entry>): Entry => ({ ...newEntry("hole", "H1"), ...fields });

test.each([
  [{ gap: "0,15" }, 0.15, Bound.UNSPECIFIED],
  [{ gap: " < .05" }, 0.05, Bound.BELOW],
  [{ gap: "0.3", bound: "above" as const }, 0.3, Bound.ABOVE],
  [{ gap: ">0.3", bound: "below" as const }, 0.3, Bound.ABOVE],
])("the reading %o is sent as it is meant", (fields, gap, bound) => {
  expect(requestOf({ ...firstDraft(0), entries: [entry(fields)] }).readings).toMatchObject([{ gap, bound }]);
});

test.each([
  [{ gap: "-0.1" }, "gap"],
  [{ gap: "<" }, "gap"],
  [{ gap: "" }, "gap"],
  [{ gap: "0.1", where: " " }, "where"],
  [{ gap: "0.1", kind: "place" as const, where: "410,35" }, "where"],
] as const)("the entry %o is at fault in its %s", (fields, field) => {
  expect(faultsOf(entry(fields))[field]).toBeTruthy();
});

test("points that were not read are left out, and a refusal still finds its entry", () => {
  const place = entry({ kind: "place", where: "410,5; -35", gap: "0.1" });
  const draft = { ...firstDraft(2), entries: [...firstDraft(2).entries, place] };

  expect(requestOf(draft).readings).toMatchObject([{ at: { case: "place", value: { x: 410.5, y: -35, z: 0 } } }]);
  expect(refusalIn("readings[0]: it is off the joint", draft)).toEqual({ entry: place, cause: "it is off the joint" });
  expect(renamed(draft).requestId).not.toBe(draft.requestId);
});
