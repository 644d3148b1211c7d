import type { JSX } from "preact";
import type { Uncertainty } from "../api/messages";
import { Disclosure } from "../ui/disclosure";
import { Choice, type Option, TextField } from "../ui/fields";
import { OBJECTIVES } from "../words/objectives";
import { textsOf } from "./error-fields";
import { type Faults, type FieldName, FIELDS, type Form, objectiveName } from "./form";

export interface FormProps {
  form: Form;
  faults: Faults;
  onChange: (change: Partial<Form>) => void;
}

const RULES: FieldName[] = ["required", "forbidden", "minSpacing", "maxContactForce"];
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
  const { label, hint, placeholder, number } = FIELDS[name];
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
        <FormField name="inspectionPoints" {...props} />
      </div>
    </section>
  );
}

/** What an engineer asks of a run. */
export function TargetFields({ methods, ...props }: FormProps & { methods: string[] }): JSX.Element {
  const options: Partial<Record<FieldName, Option[]>> = {
    objective: OBJECTIVES.map(({ id, measure }) => [objectiveName(id), `The least ${measure.replace("largest ", "")}`]),
    method: methods,
    growth: [
      ["", "Quadratic"],
      ["geometric", "Geometric"],
    ],
  };
  const fieldsOf = (names: FieldName[]) => (
    <div class="fields">
      {names.map((name) => (
        <FormField key={name} name={name} options={options[name]} {...props} />
      ))}
    </div>
  );
  const isChanged = (name: FieldName) => props.form[name] !== (FIELDS[name].first ?? "");
  return (
    <section class="card">
      <h2>Target and rules</h2>
      {fieldsOf(["tolerance", "fasteners", "objective", "drillThrust", ...RULES])}
      <Disclosure title="More about the target and the search" startsOpen={FURTHER.some(isChanged)}>
        {fieldsOf(FURTHER)}
      </Disclosure>
    </section>
  );
}
