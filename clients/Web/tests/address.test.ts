import { assert, property, string } from "fast-check";
import { expect, test } from "vitest";
import { addressOf, newRun, routeOf } from "../src/address/routes";
import { dayOf, filterIn, timeOfDay, unknownIn, withValues } from "../src/runs/filter";
import { SEEDED } from "./support";

const opened = (route) => routeOf(new URL(addressOf(route), "http://localhost/"));

test("the list's filter is in the address as the API spells it", () => {
  expect(addressOf({ view: "runs", filter: new URLSearchParams({ labels: "serial=12" }) })).toBe("?labels=serial=12");
});

test("any text in a form or a filter comes back from the address", () => {
  const survives = (text) => {
    expect(opened(newRun({ labels: text })).form.get("labels")).toBe(text);
    expect(opened({ view: "runs", filter: new URLSearchParams({ query: text }) }).filter.get("query")).toBe(text);
  };
  assert(property(string(), survives), SEEDED);
});

test.each([
  ["#/runs/a/2", { view: "run", runId: "a", iteration: 2 }],
  ["#/compare/a/b", { view: "compare", runIds: ["a", "b"] }],
  ["#/new/a", { view: "new-run", fromRun: "a" }],
  ["#/runs/%", { view: "run", runId: "%" }],
  ["#/", { view: "runs" }],
])("the address %s opens its view", (hash, route) => {
  expect(routeOf({ search: "", hash })).toMatchObject(route);
});

test("a typed address is spelled out for the API, and a name that filters nothing is found", () => {
  const address = new URLSearchParams("verdict=pass&since=2026-03-01&model_id=7&lables=serial=12");

  expect(Object.fromEntries(filterIn(address))).toEqual({
    verdict: "RUN_VERDICT_PASS",
    since: "2026-03-01T00:00:00Z",
    modelId: "7",
  });
  expect(unknownIn(address)).toEqual(["lables"]);
});

test("the last day of a filter is included, and another filter starts at its first page", () => {
  const filter = withValues(new URLSearchParams("pageToken=40"), "until", [timeOfDay("2026-02-28", "until")]);

  expect(Object.fromEntries(filter)).toEqual({ until: "2026-03-01T00:00:00Z" });
  expect(dayOf(filter, "until")).toBe("2026-02-28");
  expect(filterIn(new URLSearchParams("until=2026-02-28")).get("until")).toBe("2026-03-01T00:00:00Z");
});
