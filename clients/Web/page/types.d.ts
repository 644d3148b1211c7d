// The API's messages as JSON, as far as the page uses them.
interface Measures {
  maxGap: number; defectProbability: number; assemblyFailureRate: number; maxContactForce: number;
  maxDrillingGap?: number; drillingFailureRate?: number; peakContactForce?: number;
}
/** For elastic fasteners, `holes` are the steps. */
interface Layout { holes: number[]; shares?: number[]; ordered?: boolean }
interface Move { remove: number[]; add: number[]; shares: number[]; steps?: number[] }
/** A load over its limit. The value beside it is then no gap. */
interface Violation { text: string }
interface Standing {
  holes: number[]; sequence?: Layout; value: number; violation?: Violation; measures: Measures; iteration: number;
}
interface Progress { iterations: number; solves: number; best?: Standing }
interface Candidate {
  move: Move; value: number; violation?: Violation; guide: number; handicap: number; abandoned: boolean;
}
interface Decision {
  step: string; reason: string; base: Layout; candidates: Candidate[]; rule: string; guided: boolean;
  threshold?: number; chosen?: number; baseValue?: number; range?: { count: number };
  cutShort?: boolean; waivedRules?: string[]; thresholdViolation?: Violation; baseViolation?: Violation;
}
/** `omitted` counts the candidates that a report of a long run leaves out. */
interface RunEvent { progress: Progress; iteration: Decision; omitted?: number }
interface Criterion { objective: string; tolerance: number; maxContactForce: number; drillThrust?: number }
interface Spec {
  modelId: string; method: string; seed: number; fasteners: number; minFasteners: boolean; holdOut: number;
  required: string[]; forbidden: string[]; start: string[]; minSpacing: number; targetDefectProbability: number;
  criterion: Criterion; growth: string; labels?: Record<string, string>;
}
/** As much of a run as solving a layout needs. */
interface Job { spec: Pick<Spec, "modelId" | "criterion" | "holdOut" | "forbidden"> }
interface Assessment {
  verdict: string; summary: string; target: string; measured: string; worst: string; holdOut: string; proof: string;
  elsewhere: string; gaps: string; warnings: string[];
}
interface WorstGap { gap: number; sample: string; node: JointNode; hole: string; between: string }
interface Run {
  runId: string; spec: Spec; state: string; jointName: string; caller: string; startTime?: string; layout: string[];
  measures?: Measures; iterations: number; solves: number; elapsedSeconds: number; leg: number; assessment: Assessment;
  curve: { fasteners: number; value: number; violation?: Violation; measures: Measures }[]; sequence?: string[];
  cancelledBy?: string; signature?: string;
  findings?: { worst?: WorstGap; worstHole?: string; holdOut?: { worst?: WorstGap } };
}
interface SampleResult {
  sample: number; measures: Measures; worst?: WorstGap; overTolerance: boolean; overForceLimit: boolean;
  passes?: boolean;
}
interface Judgement { assessment: Assessment; samples: SampleResult[] }
interface Reason { hole: string; reason: string }
interface Explanation { run: Run; holes: Reason[]; freeHoles: Reason[] }
interface Model {
  modelId: string; jointId: string; name: string; nodes: number; holes: number; samples: number; firstSample: string;
  error: string;
}
interface Point { x: number; y: number }
/** `x` and `y` are on the unrolled map, and `place` is in aircraft coordinates. */
interface JointNode extends Point { id: string; place?: { x: number; y: number; z: number } }
interface Joint {
  isCorrupt?: boolean;
  nodes: JointNode[]; holes: { id: string; node: number; stiffness: number }[]; fastenerStiffness: number;
  parts: { name: string; covers?: number[] }[]; samples: string[]; toleranceZone: number[];
  interfaces?: { upper: number; lower: number }[];
}
interface Field { gaps: number[]; contactForces: number[]; sharesOverTolerance: number[] }
interface DrilledHole { hole: number; thrust: number; gap: number; worstSample: number; shareOverTolerance: number }
interface StepResult { hole: number; maxGap: number; maxContactForce: number; forces: number[]; slack: number[] }
interface Verdict {
  valid: boolean; problem: string; headHash: string; events: number; layoutsSolved: number; warnings?: string[];
  signingKeyId?: string; trusted?: boolean;
}
interface HoleChange {
  iteration: number; filled: boolean; remove: string[]; add: string[]; valueBefore?: number; valueAfter: number;
  violationBefore?: Violation; violationAfter?: Violation; changedBest: boolean;
}

/** Where the page's data comes from: the server, or the report's own file. */
interface Source {
  isOffline: boolean;
  listRuns(filter: string[][], pageToken: string): Promise<{ runs: Run[]; nextPageToken: string }>;
  run(runId: string, locatesWorst?: boolean): Promise<Run>;
  watch(runId: string, signal: AbortSignal): AsyncIterable<Run>;
  joint(run: { spec: { modelId: string } }): Promise<Joint>;
  /** The run's progress at each iteration after `after` that found a better layout. */
  improvements(runId: string, after: number): Promise<Progress[]>;
  iteration(runId: string, iteration: number): Promise<RunEvent>;
  /** One field per interface, or null if a report does not hold it. A sample of -1 stands for all that the search saw. */
  fields(run: Job, joint: Joint, layout: Layout, sample: number): Promise<Field[] | null>;
  /** A report gives the reasons of all the holes that it holds. */
  explain(run: Run, holeId: string): Promise<Explanation>;
  /** A report holds these three for the run's result, and for no other layout. */
  samples(run: Job, layout: Layout): Promise<SampleResult[]>;
  drilling(run: Run, layout: Layout): Promise<DrilledHole[]>;
  steps(run: Run, joint: Joint, layout: Layout): Promise<StepResult[]>;
  holeChanges(run: Run, joint: Joint, hole: number): AsyncIterable<HoleChange>;
  verify(runId: string, receipt: string, publicKeys: string[], full: boolean): Promise<Verdict>;
}

interface Scale { title: string; top: number; pivot: number | null; format(value: number): string; colour(value: number): number[] }
/** A node's value is null where the parts that are shown do not touch. */
interface Picture {
  title: string; note: string; layout: Layout; values: (number | null)[] | null; scale: Scale; move?: Move;
  /** The interface that is shown, or -1 for all. */
  face: number;
  drilled?: DrilledHole[];
}
/** A side of an anticlockwise triangle of nodes, and the node opposite it. */
interface Side { from: number; to: number; apex: number }
/** A corner of an outline, and how it moves when the outline moves inward by 1. */
interface Bend extends Point { inward: Point }
/** A straight piece of an outline. Pieces between the same nodes have the same key. */
interface Stroke { key: string; from: Bend; to: Bend }
