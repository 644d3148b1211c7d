import { create } from "@bufbuild/protobuf";
import { array, assert, constantFrom, property } from "fast-check";
import { expect, test } from "vitest";
import { CriterionSchema, Growth, Objective, RunSchema, RunSpecSchema, UncertaintySchema } from "../src/api/messages";
import { afterClick } from "../src/new-run/clicks";
import { addressOfForm, faultsOf, FIELDS, formIn, formOfRun, specOf } from "../src/new-run/form";
import { SEEDED } from "./support";

const formWith = (values) => formIn(new URLSearchParams(values));

test("every field of a request is in the form, under a label that begins with its name", () => {
  const ofAFollowUp = ["after", "observed"];
  const groups = ["criterion", "uncertainty", "drillPlan"];
  const others = ["modelId", "minFasteners", "start", "gapFromFit", ...groups, ...ofAFollowUp];
  const names = [...RunSpecSchema.fields, ...CriterionSchema.fields, ...UncertaintySchema.fields].map(
    (field) => field.jsonName,
  );

  for (const name of names.filter((each) => !others.includes(each))) {
    expect(FIELDS[name].label.toLowerCase().replace(/\W/g, "")).toMatch(name.toLowerCase().replace("seconds", ""));
  }
});

test("a run's request comes back whole from its form and that form's address", () => {
  const spec = create(RunSpecSchema, {
    modelId: "m",
    fasteners: 3,
    method: "relaxation",
    seed: 0n,
    maxSolves: 9n,
    timeLimitSeconds: 2,
    range: 4,
    steps: 5,
    growth: Growth.GEOMETRIC,
    targetDefectProbability: 1e-7,
    holdOut: 1,
    confidence: 0.99,
    uncertainty: {
      gapUncertainty: 0.01,
      gapFromFit: true,
      correlationLength: 50,
      forceScatter: 0,
      stiffnessScatter: 0.1,
    },
    minSpacing: 2.5,
    required: ["H,1"],
    forbidden: ["H2"],
    start: ["H,1", "H3", "H4"],
    criterion: { objective: Objective.DRILLING_GAP, tolerance: 0.25, maxContactForce: 900, drillThrust: 0 },
  });

  const form = formIn(addressOfForm(formOfRun(create(RunSchema, { spec, layout: spec.start }))));

  expect(faultsOf(form)).toEqual({});
  expect(specOf(form)).toEqual(spec);
});

test.each([
  ["", undefined],
  ["0", { gapUncertainty: 0, gapFromFit: false }],
  ["Fit", { gapUncertainty: 0, gapFromFit: true }],
  ["fit + 0.02", { gapUncertainty: 0.02, gapFromFit: true }],
])("the gap uncertainty '%s' overrides only what it says", (gapUncertainty, expected) => {
  expect(specOf(formWith({ gapUncertainty })).uncertainty).toEqual(expected && create(UncertaintySchema, expected));
});

test.each(["fit+", "fitted", "0,02", "-1"])("the gap uncertainty '%s' is a fault", (gapUncertainty) => {
  expect(Object.keys(faultsOf(formWith({ gapUncertainty })))).toEqual(["gapUncertainty"]);
});

test("a new form has no aircraft, and an emptied tolerance stays empty and is a fault", () => {
  const emptied = formIn(addressOfForm({ ...formWith({}), tolerance: "" }));

  expect(emptied.modelId).toBe("");
  expect(Object.keys(faultsOf(emptied))).toEqual(["tolerance"]);
});

test("no clicks that fasten change a rule, or fasten a forbidden hole", () => {
  const first = formWith({ required: "H1", forbidden: "H2" });
  const keepsTheRules = (ids) => {
    const form = ids.reduce((before, id) => afterClick(before, "start", id).form, first);
    expect([form.required, form.forbidden, form.start.includes("H2")]).toEqual(["H1", "H2", false]);
  };
  assert(property(array(constantFrom("H1", "H2", "H3", "H4")), keepsTheRules), SEEDED);
});

test.each([
  ["start", "H2", "H2 is forbidden, so nothing has changed", {}],
  ["forbidden", "H1", "H1 is required, so nothing has changed", {}],
  ["required", "H1", "H1 is no longer required", { required: "" }],
  ["forbidden", "H3", "H3 is now forbidden, and so free", { forbidden: "H2, H3", start: "" }],
])("a click for the list %s on %s says what it did", (mode, id, message, change) => {
  const form = formWith({ required: "H1", forbidden: "H2", start: "H3" });

  expect(afterClick(form, mode, id)).toEqual({
    form: { ...form, ...change },
    message: expect.stringContaining(message),
  });
});
