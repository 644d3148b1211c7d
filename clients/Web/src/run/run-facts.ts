import { type Assessment, type Run, RunState } from "../api/messages";
import type { Holes } from "../api/source";
import type { MappedJoint } from "../map/mapped-joint";
import type { Marks } from "../map/picture";
import type { Fact } from "../ui/facts";
import { gauged, newtons } from "../words/figures";
import { labelText } from "../words/lists";
import { termsOf } from "../words/objectives";
import { aircraftOf, counted, timeOf } from "../words/phrases";

export const isLive = ({ state }: Run): boolean => state === RunState.RUNNING || state === RunState.QUEUED;

/** The server gives every such run a confidence. */
export const allowsForError = ({ spec }: Run): boolean => spec?.confidence !== undefined;

export const stateOf = ({ state }: Run): string => RunState[state].toLowerCase();

/** The ids of a run's holes, or of its steps. */
export const stepsOf = ({ sequence, layout }: Run): string[] => (sequence.length > 0 ? sequence : layout);

export const resultOf = (run: Run, mapped: MappedJoint): Holes => ({ holes: mapped.holesNamed(stepsOf(run)) });

export const ruleMarksOf = ({ spec, findings }: Run, mapped: MappedJoint): Marks => ({
  required: mapped.holesNamed(spec?.required ?? []),
  forbidden: mapped.holesNamed(spec?.forbidden ?? []),
  gauged: findings?.inspection?.points.map(({ site }, index) => ({ node: site?.node, label: `P${index + 1}` })),
});

/** Empty for a run of release 1.0 or 1.1, which did not record it. */
export function aircraftIn({ gaps }: Run): string {
  if (!gaps) return "";
  const { samples, aircraft, measurements } = gaps;
  const isUnnamed =
    samples === 1 && measurements.length > 0 && !measurements.some((each) => each.points?.namesAircraft);
  return isUnnamed ? "unnamed aircraft" : aircraftOf(aircraft, samples);
}

/** What stands right under a verdict. */
export const leadFacts = (assessment: Assessment | undefined, holdsOut: boolean): Fact[] => [
  ["Inspection", assessment?.inspection],
  ["Remedy", assessment?.remedy],
  ["Template", assessment?.template],
  ["Predicted", assessment?.measured],
  ["Target", assessment?.target],
  ["Shims", assessment?.shims],
  ...(assessment?.strains ?? []).map((text, line): Fact => [line === 0 ? "Strain" : "", text]),
  ["Probability", assessment?.conformance],
  ["Uncertainty", assessment?.uncertainty],
  ["Main error", assessment?.costliestError],
  ["Held out", holdsOut && assessment?.holdOut],
];

export const furtherFacts = (assessment: Assessment | undefined): Fact[] => [
  ["Worst place", assessment?.worst],
  ["Elsewhere", assessment?.elsewhere],
  ["Gaps of", assessment?.gaps],
  ["Proof", assessment?.proof],
];

export const layoutFacts = ({ measures, layout, sequence, added, spec }: Run): Fact[] => [
  [spec?.after ? "Fastened in all" : "Fasten", measures && (layout.join(", ") || "no hole")],
  ["In this order", sequence.join(", ")],
  ["To add", measures && Boolean(spec?.required.length) && (added.join(", ") || "none")],
];

export function planFacts({ drillPlan: plan }: Run): Fact[] {
  const effort =
    plan &&
    `${counted(plan.drillings, "hole")} drilled, with ${counted(plan.fastenings, "fastening")} in ` +
      `${counted(plan.stages, "stage")}. Up to ${counted(plan.mostInPlace, "fastener")} in place at once`;
  return [
    ["Work", effort],
    ["Pilots", plan && (plan.pilots.join(", ") || "none")],
    ["Not drilled", plan?.undrilled.join(", ")],
  ];
}

function rulesOf({ spec }: Run): string {
  const { required = [], forbidden = [], allowed = [], minSpacing = 0 } = spec ?? {};
  const rules = [
    required.length > 0 && `required: ${required.join(", ")}`,
    allowed.length > 0 && `allowed: ${allowed.join(", ")}`,
    allowed.length === 0 && forbidden.length > 0 && `forbidden: ${forbidden.join(", ")}`,
    minSpacing > 0 && `fasteners at least ${minSpacing} mm apart`,
  ];
  return rules.filter(Boolean).join("; ");
}

/** The figures that the verdict does not give. */
function otherMeasuresOf({ measures, findings, spec }: Run): Fact[] {
  const { isJudgedAtRest } = termsOf(spec?.criterion);
  const size = (gap: number) => gauged(gap, spec?.criterion?.tolerance);
  const place = findings?.worstHole ? `, at hole ${findings.worstHole}` : "";
  const drilled = measures?.maxDrillingGap;
  return [
    ["Gap at rest", measures && !isJudgedAtRest && size(measures.maxGap)],
    ["Under the drill", isJudgedAtRest && drilled !== undefined && size(drilled) + place],
    [
      "Contact force",
      measures && `up to ${newtons(measures.peakContactForce ?? measures.maxContactForce)} at one node`,
    ],
  ];
}

export function requestFacts(run: Run): Fact[] {
  const { spec, leg } = run;
  const effort = [
    counted(run.iterations, "iteration"),
    counted(run.solves, "solve"),
    `${run.elapsedSeconds.toFixed(1)} s`,
  ];
  return [
    ...otherMeasuresOf(run),
    ["Rules", rulesOf(run)],
    ["Search", spec && `${spec.method}, seed ${spec.seed ?? 1}: ${effort.join(", ")}`],
    ["Resumed", leg > 0 && `${counted(leg, "time")} from its best layout, since it could not go on exactly`],
    ["Labels", labelText(spec?.labels)],
    ["Asked by", `${run.caller}, ${timeOf(run.startTime)}`],
    ["Cancelled by", run.cancelledBy],
  ];
}
