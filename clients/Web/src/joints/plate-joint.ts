import { type NumberKind, numberFault } from "../words/numbers";

interface PlateField {
  label: string;
  kind: NumberKind;
  first: string;
  hint?: string;
}

const partFields = (part: "Upper" | "Lower", thickness: string) =>
  ({
    thickness: { label: `${part} plate's thickness, mm`, kind: "size", first: thickness },
    span: {
      label: `${part} plate's free span, mm`,
      kind: "size",
      first: "150",
      hint: "From the overlap to its clamped edge.",
    },
    young: { label: `${part} plate's Young's modulus, MPa`, kind: "size", first: "72000" },
    poisson: { label: `${part} plate's Poisson's ratio`, kind: "amount", first: "0.33" },
  }) satisfies Record<string, PlateField>;

const [upper, lower] = [partFields("Upper", "6"), partFields("Lower", "8")];

/** The numbers of a lap joint of two flat plates. */
export const PLATE_FIELDS = {
  columns: { label: "Holes in a row", kind: "count", first: "20" },
  pitch: { label: "Pitch along a row, mm", kind: "size", first: "50" },
  rows: { label: "Rows of holes", kind: "count", first: "3" },
  rowPitch: { label: "Pitch between rows, mm", kind: "size", first: "50" },
  upperThickness: upper.thickness,
  upperSpan: upper.span,
  upperYoung: upper.young,
  upperPoisson: upper.poisson,
  lowerThickness: lower.thickness,
  lowerSpan: lower.span,
  lowerYoung: lower.young,
  lowerPoisson: lower.poisson,
  force: { label: "Force of a fastener, N", kind: "size", first: "1000" },
  gap: { label: "Uniform gap, mm", kind: "amount", first: "1", hint: "A run can use a measured one instead." },
} satisfies Record<string, PlateField>;

export type PlateNumber = keyof typeof PLATE_FIELDS;

export type PlateValues = Record<PlateNumber | "name", string>;

export const PLATE_NUMBERS = Object.keys(PLATE_FIELDS) as PlateNumber[];

export const firstPlateValues = (): PlateValues =>
  ({
    ...Object.fromEntries(PLATE_NUMBERS.map((name) => [name, PLATE_FIELDS[name].first])),
    name: "lap",
  }) as PlateValues;

export function plateFault(values: PlateValues, name: PlateNumber): string | undefined {
  const isTooSoft = name.endsWith("Poisson") && Number(values[name]) >= 0.5;
  return numberFault(values[name], PLATE_FIELDS[name].kind) ?? (isTooSoft ? "Type a number below 0.5." : undefined);
}

/** Drops the noise of a product such as 3 × 25.4, which would show in the file. */
const tidy = (length: number) => Number(length.toPrecision(12));

/** The length and the width of the overlap, in mm. The outer holes lie half a pitch from its edges. */
export const overlapOf = (values: PlateValues): [length: number, width: number] => [
  tidy(Number(values.columns) * Number(values.pitch)),
  tidy(Number(values.rows) * Number(values.rowPitch)),
];

/** The joint file that the tool would read. A node lies at each hole, and midway between two. */
export function plateJointFile(values: PlateValues): string {
  const number = (name: PlateNumber) => Number(values[name]);
  const [length, width] = overlapOf(values);
  const plate = (part: "upper" | "lower", y: number[], clamped: string) => ({
    name: `${part} plate`,
    plate: {
      x: [0, length],
      y,
      thickness: number(`${part}Thickness`),
      material: { young: number(`${part}Young`), poisson: number(`${part}Poisson`) },
      supports: { [clamped]: "clamped" },
    },
  });
  const nodes = (to: number, pitch: number) => ({ from: 0, to, step: pitch / 2 });
  const holes = (size: number, pitch: number) => ({ from: pitch / 2, to: tidy(size - pitch / 2), step: pitch });
  const joint = {
    name: values.name.trim() || "lap",
    parts: [
      plate("upper", [-number("upperSpan"), width], "yMin"),
      plate("lower", [0, tidy(width + number("lowerSpan"))], "yMax"),
    ],
    nodes: { grid: { x: nodes(length, number("pitch")), y: nodes(width, number("rowPitch")) } },
    holes: { grid: { x: holes(length, number("pitch")), y: holes(width, number("rowPitch")) } },
    gaps: [number("gap")],
    fastenerForce: number("force"),
  };
  return `${JSON.stringify(joint, null, 2)}\n`;
}
