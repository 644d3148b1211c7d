import { MappedJoint } from "../map/mapped-joint";
import { ask, askStream, bodyOf } from "./http";
import * as api from "./messages";
import { Recent } from "./recent";
import { type Job, mappedDrawsOf, plainScope, type Scope, type Source } from "./source";

export const runPath = (runId: string): string => `runs/${encodeURIComponent(runId)}`;

export const modelPath = (modelId: string): string => `models/${encodeURIComponent(modelId)}`;

const WHOLE_VERDICT = "locateWorst=true&adviseShims=true";

const joints = new Recent<MappedJoint>(4);
const maps = new Recent<api.InterfaceMap[]>(24);

/** The API takes an empty list for all. */
function samplesIn(scope: Scope, job: Job, aircraft: number): number[] {
  if (typeof scope === "number") return [scope];
  return scope === "all" ? [] : [...Array(aircraft - job.holdOut).keys()];
}

function required<T>(field: T | undefined): T {
  if (field === undefined) throw new Error("The server's answer is incomplete.");
  return field;
}

async function readJoint(modelId: string): Promise<MappedJoint> {
  const [model, drawing] = await Promise.all([
    ask(api.GetModelResponseSchema, modelPath(modelId)),
    ask(api.JointDrawingSchema, `${modelPath(modelId)}/drawing`),
  ]);
  const isCorrupt = model.matrixChecks.some((check) => check.soundness === api.Soundness.CORRUPT);
  return new MappedJoint(required(model.joint), drawing, isCorrupt);
}

export const serverSource: Source = {
  isReport: false,

  async run(runId, signal) {
    return required((await ask(api.GetRunResponseSchema, `${runPath(runId)}?${WHOLE_VERDICT}`, { signal })).run);
  },

  async *watch(runId, signal) {
    for await (const update of askStream(api.WatchRunResponseSchema, `${runPath(runId)}/updates`, { signal })) {
      yield required(update.run);
    }
  },

  joint: (modelId) => joints.get(modelId, () => readJoint(modelId)),

  async improvements(runId, after, signal) {
    const path = `${runPath(runId)}/improvements?afterIteration=${after}`;
    return (await ask(api.ListImprovementsResponseSchema, path, { signal })).improvements;
  },

  async iteration(runId, iteration, signal) {
    const path = `${runPath(runId)}/replay?iteration=${iteration}`;
    return { event: required((await ask(api.ReplayRunResponseSchema, path, { signal })).event), omitted: 0 };
  },

  maps(request, signal) {
    const { job, layout, aircraft, isKept } = request;
    const samples = samplesIn(plainScope(request), job, aircraft);
    const fields = { layout, samples, criterion: job.criterion, allowCorrupt: true, keep: isKept };
    const [path, body] = [`${modelPath(job.modelId)}/maps`, bodyOf(api.MapLayoutRequestSchema, fields)];
    const solve = async () => (await ask(api.MapLayoutResponseSchema, path, { body, signal })).interfaces;
    return maps.get(path + body, solve);
  },

  async chances({ modelId, criterion }, layout, test, signal) {
    const draws = { draws: test.draws, count: mappedDrawsOf(test), map: true };
    const body = bodyOf(api.SolveDrawsRequestSchema, { layout, criterion, ...draws, allowCorrupt: true, keep: true });
    return (await ask(api.SolveDrawsResponseSchema, `${modelPath(modelId)}/draws`, { body, signal })).interfaces;
  },

  explain: (runId, holeId, signal) =>
    ask(api.ExplainRunResponseSchema, `${runPath(runId)}/explanation?holeId=${encodeURIComponent(holeId)}`, { signal }),

  holeChanges: (runId, { id }, signal) =>
    askStream(api.TraceHoleResponseSchema, `${runPath(runId)}/trace?holeId=${encodeURIComponent(id)}`, { signal }),

  async verify(runId, { receipt, publicKeys, isFull }) {
    const body = bodyOf(api.VerifyRunRequestSchema, { options: { headHash: receipt, publicKeys, full: isFull } });
    return required((await ask(api.VerifyRunResponseSchema, `${runPath(runId)}/verify`, { body })).verdict);
  },

  async samples({ modelId, criterion }, layout, signal) {
    const body = bodyOf(api.MeasureSamplesRequestSchema, { layout, criterion, allowCorrupt: true, keep: true });
    return (await ask(api.MeasureSamplesResponseSchema, `${modelPath(modelId)}/samples`, { body, signal })).samples;
  },

  async drilling({ modelId, criterion }, layout, signal) {
    const body = bodyOf(api.DrillLayoutRequestSchema, { layout, criterion, allowCorrupt: true });
    return (await ask(api.DrillLayoutResponseSchema, `${modelPath(modelId)}/drillings`, { body, signal })).holes;
  },

  async steps(job, aircraft, layout, signal) {
    const samples = samplesIn("searched", job, aircraft);
    const request = { sequence: layout.holes, samples, criterion: job.criterion, allowCorrupt: true };
    const call = { body: bodyOf(api.SolveSequenceRequestSchema, request), signal };
    const steps = [];
    for await (const step of askStream(api.SolveSequenceResponseSchema, `${modelPath(job.modelId)}/steps`, call)) {
      steps.push(step);
    }
    return steps;
  },

  strains(job, aircraft, layout, signal) {
    const request = { layout, samples: samplesIn("searched", job, aircraft), criterion: job.criterion };
    const body = bodyOf(api.SolveStrainRequestSchema, request);
    return ask(api.SolveStrainResponseSchema, `${modelPath(job.modelId)}/strains`, { body, signal });
  },

  async shims({ modelId, criterion }, layout, signal) {
    const call = { body: bodyOf(api.FindShimsRequestSchema, { layout, criterion }), signal };
    const aircraft = [];
    for await (const { shims } of askStream(api.FindShimsResponseSchema, `${modelPath(modelId)}/shims`, call)) {
      aircraft.push(required(shims));
    }
    return aircraft;
  },
};
