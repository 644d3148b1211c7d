import type { JSX } from "preact";
import type { Uncertainty } from "../api/messages";
import { Disclosure } from "../ui/disclosure";
import { Choice, type Option, TextField } from "../ui/fields";
import { OBJECTIVES } from "../words/objectives";
import { textsOf } from "./error-fields";
import { type Faults, type FieldName, FIELDS, type Form, isUsed, objectiveName, plansDrilling } from "./form";

export interface FormProps {
  form: Form;
  faults: Faults;
  onChange: (change: Partial<Form>) => void;
}

const RULES: FieldName[] = ["required", "forbidden", "allowed", "minSpacing", "maxContactForce"];
const PROTECTION: FieldName[] = [
  "strain",
  "maxStrain",
  "partMaxStrain",
  "maxPressure",
  "checkForce",
  "maxPullUp",
  "liquidShim",
];
const DRILL: FieldName[] = ["drillThrust", "pressureFoot"];

/** How a field reads in the request for a drill plan. */
const IN_A_PLAN: Partial<Record<FieldName, { hint: string; placeholder?: string }>> = {
  fasteners: { hint: "The most that are in place at once.", placeholder: "no limit" },
  tolerance: { hint: "For the gap at each hole while it is drilled." },
  drillThrust: { hint: "At the holes that have none of their own." },
  required: { hint: "These hold a fastener when the plan ends." },
};
const FURTHER: FieldName[] = [
  "targetDefectProbability",
  "holdOut",
  "steps",
  "method",
  "timeLimitSeconds",
  "maxSolves",
  "seed",
  "range",
  "growth",
];

interface FieldProps extends FormProps {
  name: FieldName;
  options?: Option[];
  isWide?: boolean;
  /** What an empty field stands for, if the joint says so. */
  ofTheJoint?: string;
}

export function FormField({ name, options, isWide, ofTheJoint, form, faults, onChange }: FieldProps): JSX.Element {
  const { label, hint, placeholder, number } = { ...FIELDS[name], ...(plansDrilling(form) && IN_A_PLAN[name]) };
  const change = (value: string) => onChange({ [name]: value });
  const shared = { label, hint, isWide, fault: faults[name], value: form[name], onChange: change };
  if (options) return <Choice {...shared} options={options} />;
  return (
    <TextField
      {...shared}
      placeholder={ofTheJoint ? `the joint's ${ofTheJoint}` : placeholder}
      inputMode={number && "decimal"}
    />
  );
}

/** The errors that the verdict allows for. */
export function ErrorFields({ ofTheJoint, ...props }: FormProps & { ofTheJoint?: Uncertainty }): JSX.Element {
  const texts = Object.entries(textsOf(ofTheJoint)) as [FieldName, string][];
  return (
    <section class="card">
      <h2>Errors to allow for</h2>
      <p class="quiet">
        Each is a standard deviation. With none, a PASS holds only if the measurement, the forces and the model are
        exact.
      </p>
      <div class="fields">
        {texts.map(([name, text]) => (
          <FormField key={name} name={name} ofTheJoint={text} {...props} />
        ))}
        <FormField name="confidence" {...props} />
        {isUsed(props.form, "inspectionPoints") && <FormField name="inspectionPoints" {...props} />}
      </div>
    </section>
  );
}

/** What an engineer asks of a run. */
export function TargetFields({ methods, ...props }: FormProps & { methods: string[] }): JSX.Element {
  const options: Partial<Record<FieldName, Option[]>> = {
    objective: OBJECTIVES.map(({ id, measure }) => [objectiveName(id), `The least ${measure.replace("largest ", "")}`]),
    job: [
      ["layout", "One layout of fasteners"],
      ["plan", "A plan for drilling every hole"],
    ],
    minPilots: [
      ["no", "No"],
      ["yes", "Yes, beside those given"],
    ],
    strain: [
      ["no", "Only if it is limited"],
      ["yes", "Work it out"],
    ],
    method: methods,
    growth: [
      ["", "Quadratic"],
      ["geometric", "Geometric"],
    ],
  };
  const fieldsOf = (names: FieldName[]) => (
    <div class="fields">
      {names
        .filter((name) => isUsed(props.form, name))
        .map((name) => (
          <FormField key={name} name={name} options={options[name]} {...props} />
        ))}
    </div>
  );
  const isChanged = (name: FieldName) => props.form[name] !== (FIELDS[name].first ?? "");
  return (
    <section class="card">
      <h2>Target and rules</h2>
      {fieldsOf(["job", "pilots", "minPilots", "tolerance", "fasteners", "objective", ...DRILL, ...RULES])}
      {plansDrilling(props.form) && <FormField name="check" {...props} isWide />}
      <Disclosure title="Strain and shims" startsOpen={PROTECTION.some(isChanged)}>
        {fieldsOf(PROTECTION)}
      </Disclosure>
      <Disclosure title="More about the target and the search" startsOpen={FURTHER.some(isChanged)}>
        {fieldsOf(FURTHER)}
      </Disclosure>
    </section>
  );
}
