import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { MappedJoint } from "../map/mapped-joint";
import { checkedWith } from "../shims/check-force";
import type {
  AircraftShims,
  ChanceMap,
  Conformance,
  Criterion,
  DrilledHole,
  ExplainRunResponse,
  InterfaceMap,
  Progress,
  Run,
  RunEvent,
  SampleResult,
  SolveSequenceResponse,
  SolveStrainResponse,
  TraceHoleResponse,
  Verdict,
} from "./messages";

/** Fastened holes by their indexes. For elastic fasteners they are the steps. */
export interface Holes {
  holes: number[];
  /** Each hole's share of its full force, in a relaxed layout. */
  shares?: number[];
}

/** As much of a run as solving a layout needs. */
export interface Job {
  modelId: string;
  criterion?: Criterion;
  holdOut: number;
}

/** The aircraft that a map is of: the worst of all, the worst of those that the search saw, or one by its index. */
export type Scope = "all" | "searched" | number;

export interface MapRequest {
  job: Job;
  /** The number of the joint's aircraft. */
  aircraft: number;
  layout: Holes;
  scope: Scope;
  /** Every viewer of the run opens this map, so the solver should keep it. */
  isKept?: boolean;
}

export interface Iteration {
  event: RunEvent;
  /** The candidates that the report of a long run leaves out. */
  omitted: number;
}

export interface RecordCheck {
  receipt: string;
  publicKeys: string[];
  isFull: boolean;
}

/** Where a run's view gets its data: from the server, or from the report's own file. */
export interface Source {
  isReport: boolean;
  run(runId: string, signal: AbortSignal): Promise<Run>;
  watch(runId: string, signal: AbortSignal): AsyncIterable<Run>;
  joint(modelId: string): Promise<MappedJoint>;
  /** The run's progress at each iteration after `after` that found a better layout. */
  improvements(runId: string, after: bigint, signal: AbortSignal): Promise<Progress[]>;
  iteration(runId: string, iteration: number, signal: AbortSignal): Promise<Iteration>;
  /** One map per pair of parts, or null if a report does not hold it. */
  maps(request: MapRequest, signal: AbortSignal): Promise<InterfaceMap[] | null>;
  /** Each place's chance of staying open, on the draws of a layout's test. */
  chances(job: Job, layout: Holes, test: Conformance, signal: AbortSignal): Promise<ChanceMap[]>;
  /** Null if a report holds no reasons. */
  explain(runId: string, holeId: string, signal: AbortSignal): Promise<ExplainRunResponse | null>;
  holeChanges(
    runId: string,
    hole: { id: string; index: number },
    signal: AbortSignal,
  ): AsyncIterable<TraceHoleResponse>;
  verify(runId: string, check: RecordCheck): Promise<Verdict>;

  // A report holds these for the run's result, and for no other layout.
  samples(job: Job, layout: Holes, signal: AbortSignal): Promise<SampleResult[]>;
  drilling(job: Job, layout: Holes, signal: AbortSignal): Promise<DrilledHole[]>;
  steps(job: Job, aircraft: number, layout: Holes, signal: AbortSignal): Promise<SolveSequenceResponse[]>;
  strains(job: Job, aircraft: number, layout: Holes, signal: AbortSignal): Promise<SolveStrainResponse>;
  shims(job: Job, layout: Holes, signal: AbortSignal): Promise<AircraftShims[]>;
}

export const SourceContext = createContext<Source | null>(null);

export function useSource(): Source {
  const source = useContext(SourceContext);
  if (!source) throw new Error("This view needs a source.");
  return source;
}

/** @param checkForce In a search for shims, that of another layout than the result. 0 leaves the shims out. */
export const jobOf = ({ spec, measures }: Run, checkForce = measures?.checkForce ?? 0): Job => ({
  modelId: spec?.modelId ?? "",
  criterion: checkedWith(spec?.criterion, checkForce),
  holdOut: spec?.holdOut ?? 0,
});

/** A map of chances takes no more of a test's draws. RunReporter.cs has the same number. */
export const mappedDrawsOf = ({ count }: Conformance): number => Math.min(count, 1000);

/** The plainest name for a scope, so that the same aircraft always give the same map. */
export function plainScope({ job, aircraft, scope }: MapRequest): Scope {
  const isAll = aircraft === 1 || (scope === "searched" && job.holdOut === 0);
  return isAll ? "all" : scope;
}
