import { create } from "@bufbuild/protobuf";
import {
  CriterionSchema,
  DrillPlanSpecSchema,
  Growth,
  Objective,
  type Run,
  type RunSpec,
  RunSpecSchema,
} from "../api/messages";
import { readSteps, stepText } from "../plan/step-text";
import { stepsOf } from "../run/run-facts";
import { readPartLimits } from "../strain/asked";
import { holeText, pairText, readHoles, readLabels } from "../words/lists";
import { numberFault, type NumberKind, numberText } from "../words/numbers";
import { gapErrorFault, textsOf, uncertaintyIn } from "./error-fields";

interface FormField {
  label: string;
  number?: NumberKind;
  hint?: string;
  placeholder?: string;
  /** What it holds in a new form. */
  first?: string;
}

const HOLE_LIST = "Hole ids, with commas between.";

/** By the API's name for it, with which its label begins. An empty field leaves the value to the server. */
const fields = {
  jointId: { label: "Joint" },
  modelId: { label: "Aircraft" },
  template: { label: "Template", hint: "Its holes are required, and its target fills the form." },
  revision: { label: "Revision", number: "count" },
  job: { label: "Find", first: "layout" },
  pilots: { label: "Pilot holes", hint: "Those that exist at first.", placeholder: "the joint's own" },
  minPilots: { label: "Choose the fewest pilots", first: "no" },
  check: {
    label: "Plan to check",
    placeholder: "fasten H001, H015; drill H002; remove H001",
    hint: "Leave it empty to search for a plan.",
  },
  tolerance: { label: "Tolerance, mm", number: "size", first: "0.2" },
  fasteners: { label: "Fasteners", number: "count", placeholder: "the fewest that pass" },
  objective: { label: "Objective", first: "max-gap" },
  drillThrust: { label: "Drill thrust, N", number: "amount", hint: "Gives the gap under the drill too." },
  pressureFoot: { label: "Pressure foot, N", number: "amount", hint: "It pushes the top part down at the drill." },
  required: { label: "Required holes", hint: HOLE_LIST },
  forbidden: { label: "Forbidden holes", hint: HOLE_LIST },
  allowed: { label: "Allowed holes", hint: "If given, no others are fastened but the required ones." },
  minSpacing: { label: "Min spacing, mm", number: "amount", hint: "Between two fasteners." },
  maxContactForce: { label: "Max contact force, N", number: "size", hint: "At one node." },
  strain: { label: "Strain", first: "no", hint: "Gives each part's largest strain, and the contact pressure." },
  maxStrain: { label: "Max strain, microstrain", number: "size", hint: "In any part. A strain of 0.3% is 3000." },
  partMaxStrain: { label: "Part max strain", placeholder: "skin=2500; strap=3000", hint: "A part's own limit." },
  maxPressure: { label: "Max pressure, MPa", number: "size", hint: "A node's contact force over its area." },
  checkForce: {
    label: "Check force, N",
    number: "size",
    hint: "Shims fill what this light force leaves open. To let the search choose it, set the objective to shims.",
  },
  maxPullUp: { label: "Max pull-up, N/mm", number: "size", hint: "The check forces in any 300 mm of the joint." },
  liquidShim: { label: "Liquid shim, mm", number: "size", hint: "A shim that is nowhere thicker is liquid." },
  gapUncertainty: { label: "Gap uncertainty, mm", hint: "Such as 0.02. Type fit to use the scan's own error." },
  correlationLength: {
    label: "Correlation length, mm",
    number: "size",
    hint: "Places this near share their error. Shorter is harder to pass.",
  },
  forceScatter: { label: "Force scatter", number: "amount", hint: "A share, such as 0.2 for a torque wrench." },
  stiffnessScatter: { label: "Stiffness scatter", number: "amount", hint: "The model's error, such as 0.1." },
  confidence: { label: "Confidence", number: "size", placeholder: "0.95", hint: "The probability that a PASS needs." },
  inspectionPoints: {
    label: "Inspection points",
    number: "count",
    hint: "So many places are chosen at which to check the gap after fastening.",
  },
  targetDefectProbability: {
    label: "Target defect probability",
    number: "amount",
    hint: "The share of points that may stay open, such as 0.01.",
  },
  holdOut: {
    label: "Hold-out aircraft",
    number: "whole",
    hint: "So many are kept from the search, to test its result.",
  },
  steps: { label: "Steps", number: "count", hint: "For elastic fasteners, if some may be tightened again." },
  method: { label: "Method", first: "auto" },
  timeLimitSeconds: { label: "Time limit, s", number: "size" },
  maxSolves: { label: "Max solves", number: "whole" },
  seed: { label: "Seed", number: "whole", placeholder: "1" },
  range: { label: "Range, mm", number: "size", hint: "How far the method local-variations moves a fastener." },
  growth: { label: "Growth", hint: "How the method relaxation raises a force that has helped." },
  start: { label: "Layout", hint: HOLE_LIST },
  fromLayout: { label: "Start the search at this layout", first: "yes" },
  runId: { label: "Run id", placeholder: "made up if empty" },
  labels: { label: "Labels", placeholder: "serial=1042; side=left" },
} satisfies Record<string, FormField>;

export type FieldName = keyof typeof fields;

export const FIELDS: Record<FieldName, FormField> = fields;

/** A request as it is typed. */
export type Form = Record<FieldName, string>;

export type Faults = Partial<Record<FieldName, string>>;

const NAMES = Object.keys(FIELDS) as FieldName[];

export const formIn = (address: URLSearchParams): Form =>
  Object.fromEntries(NAMES.map((name) => [name, address.get(name) ?? FIELDS[name].first ?? ""])) as Form;

export const addressOfForm = (form: Form): URLSearchParams =>
  new URLSearchParams(
    NAMES.filter((name) => form[name] !== (FIELDS[name].first ?? "")).map((name) => [name, form[name]]),
  );

/** As the tool spells it: max-gap. */
export const objectiveName = (objective: Objective): string => Objective[objective].toLowerCase().replaceAll("_", "-");

const objectiveNamed = (name: string) =>
  (Objective as unknown as Record<string, Objective | undefined>)[name.toUpperCase().replaceAll("-", "_")];

/** A check force asks for the fewest shims, as it does in the tool. */
const objectiveIn = ({ objective, checkForce }: Form) =>
  objective === FIELDS.objective.first && checkForce.trim() ? Objective.SHIM_SHARE : objectiveNamed(objective);

export const plansDrilling = (form: Form): boolean => form.job === "plan";

/** The fields that a form keeps, but does not use, while it asks for the other job. */
const OF_LAYOUTS: FieldName[] = [
  "objective",
  "targetDefectProbability",
  "inspectionPoints",
  "steps",
  "method",
  "maxSolves",
  "range",
  "growth",
  "start",
  "checkForce",
  "maxPullUp",
  "liquidShim",
];
const OF_PLANS: FieldName[] = ["pilots", "minPilots", "check"];

export const isUsed = (form: Form, name: FieldName): boolean =>
  !(plansDrilling(form) ? OF_LAYOUTS : OF_PLANS).includes(name);

function usedPartOf(form: Form): Form {
  const fieldOf = (name: FieldName) => [name, isUsed(form, name) ? form[name] : (FIELDS[name].first ?? "")];
  return Object.fromEntries(NAMES.map(fieldOf)) as Form;
}

/** What is wrong with the form as it is typed. All else is for the server to find. */
export function faultsOf(typed: Form): Faults {
  const form = usedPartOf(typed);
  const faults: Faults = {};
  for (const name of NAMES) {
    const { number } = FIELDS[name];
    const isGiven = form[name].trim() !== "" || name === "tolerance";
    const fault = number && isGiven ? numberFault(form[name], number) : undefined;
    if (fault) faults[name] = fault;
  }
  const gapFault = gapErrorFault(form.gapUncertainty);
  if (gapFault) faults.gapUncertainty = gapFault;
  const labels = readLabels(form.labels);
  if (typeof labels === "string") faults.labels = labels;
  const steps = readSteps(form.check);
  if (typeof steps === "string") faults.check = steps;
  const limits = readPartLimits(form.partMaxStrain);
  if (typeof limits === "string") faults.partMaxStrain = limits;
  const lacksCount = objectiveIn(form) === Objective.SHIM_SHARE && !form.fasteners.trim();
  if (lacksCount) faults.fasteners = "A search for shims needs the number of fasteners.";
  if (!objectiveNamed(form.objective)) faults.objective = "Choose one.";
  return faults;
}

/** The field that the server has refused. The judge calls the start layout just "layout". */
export const fieldRefused = (name: string | undefined): FieldName | undefined =>
  NAMES.find((each) => each === (name === "layout" ? "start" : name));

/** The ids of the layout's steps. Required holes that it does not name come first. */
export function stepsIn(form: Form): string[] {
  const own = readHoles(form.start);
  return [...readHoles(form.required).filter((id) => !own.includes(id)), ...own];
}

/** Every layout keeps the fasteners that were in place when the gaps were measured. */
export function keeping(form: Form, inPlace: string[]): Form {
  const required = readHoles(form.required);
  const isKept = inPlace.every((id) => required.includes(id));
  return isKept ? form : { ...form, required: holeText([...new Set([...inPlace, ...required])]) };
}

/** Ask only of a form with no fault. */
export function specOf(typed: Form): RunSpec {
  const form = usedPartOf(typed);
  const spec = layoutSpecOf(form);
  if (!plansDrilling(form)) return spec;
  const steps = readSteps(form.check);
  return create(RunSpecSchema, {
    ...spec,
    method: "drill-plan",
    minFasteners: false,
    criterion: spec.criterion && { ...spec.criterion, objective: Objective.DRILLING_GAP },
    drillPlan: create(DrillPlanSpecSchema, {
      pilots: readHoles(form.pilots),
      minPilots: form.minPilots === "yes",
      check: typeof steps === "string" ? [] : steps,
    }),
  });
}

function layoutSpecOf(form: Form): RunSpec {
  const number = (name: FieldName) => (form[name].trim() ? Number(form[name]) : undefined);
  const big = (name: FieldName) => (form[name].trim() ? BigInt(form[name].trim()) : undefined);
  const labels = readLabels(form.labels);
  const partLimits = readPartLimits(form.partMaxStrain);
  const startsAtLayout = form.fromLayout === "yes" && readHoles(form.start).length > 0;
  return create(RunSpecSchema, {
    modelId: form.modelId,
    template: form.template ? { name: form.template, revision: number("revision") } : undefined,
    criterion: create(CriterionSchema, {
      objective: objectiveIn(form),
      tolerance: number("tolerance"),
      maxContactForce: number("maxContactForce"),
      drillThrust: number("drillThrust"),
      pressureFoot: number("pressureFoot"),
      strain: form.strain === "yes",
      maxStrain: number("maxStrain"),
      partMaxStrain: typeof partLimits === "string" ? {} : partLimits,
      maxPressure: number("maxPressure"),
      checkForce: number("checkForce"),
      maxPullUp: number("maxPullUp"),
      liquidShim: number("liquidShim"),
    }),
    fasteners: number("fasteners"),
    minFasteners: number("fasteners") === undefined,
    targetDefectProbability: number("targetDefectProbability"),
    uncertainty: uncertaintyIn(form),
    confidence: number("confidence"),
    inspectionPoints: number("inspectionPoints"),
    required: readHoles(form.required),
    forbidden: readHoles(form.forbidden),
    allowed: readHoles(form.allowed),
    minSpacing: number("minSpacing"),
    holdOut: Math.min(number("holdOut") ?? 0, 2 ** 31 - 1),
    steps: number("steps"),
    method: form.method,
    timeLimitSeconds: number("timeLimitSeconds"),
    maxSolves: big("maxSolves"),
    seed: big("seed"),
    range: number("range"),
    growth: form.growth === "geometric" ? Growth.GEOMETRIC : undefined,
    start: startsAtLayout ? stepsIn(form) : [],
    labels: typeof labels === "string" ? {} : labels,
  });
}

/** A run's request, with its result as the layout. Its id and its labels stay with that run. */
export const formOfRun = (run: Run): Form => ({
  ...formOfSpec(run.spec ?? create(RunSpecSchema)),
  start: holeText(stepsOf(run)),
});

export function formOfSpec(spec: RunSpec): Form {
  const criterion = spec.criterion ?? create(CriterionSchema);
  const given: Record<string, unknown> = { ...spec, ...criterion, revision: spec.template?.revision };
  const form = formIn(new URLSearchParams());
  for (const name of NAMES.filter((each) => FIELDS[each].number)) {
    const value = given[name] as number | bigint | undefined;
    const isUnset = value === undefined || (Number(value) === 0 && name !== "seed" && name !== "drillThrust");
    form[name] = isUnset ? "" : numberText(value);
  }
  return {
    ...form,
    ...textsOf(spec.uncertainty),
    modelId: spec.modelId,
    objective: objectiveName(criterion.objective),
    strain: criterion.strain ? "yes" : "no",
    partMaxStrain: pairText(Object.entries(criterion.partMaxStrain).map(([part, most]) => `${part}=${most}`)),
    method: spec.drillPlan ? form.method : spec.method,
    job: spec.drillPlan ? "plan" : "layout",
    pilots: holeText(spec.drillPlan?.pilots ?? []),
    minPilots: spec.drillPlan?.minPilots ? "yes" : "no",
    check: stepText(spec.drillPlan?.check ?? []),
    growth: spec.growth === Growth.GEOMETRIC ? "geometric" : "",
    required: holeText(spec.required),
    forbidden: spec.allowed.length > 0 ? "" : holeText(spec.forbidden),
    allowed: holeText(spec.allowed),
    template: spec.template?.name ?? "",
  };
}
