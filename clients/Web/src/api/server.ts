// What only a server can do. A report has none of it.
import type { MessageInitShape } from "@bufbuild/protobuf";
import { ask, askJson, bodyOf, download } from "./http";
import * as api from "./messages";
import { modelPath, runPath } from "./server-source";

export type Spec = MessageInitShape<typeof api.RunSpecSchema>;

const RUNS_PER_PAGE = 20;
const JOINTS_PER_CALL = 1000;

export const listRuns = (filter: URLSearchParams, signal: AbortSignal): Promise<api.ListRunsResponse> =>
  ask(api.ListRunsResponseSchema, `runs?pageSize=${RUNS_PER_PAGE}&${filter.toString()}`, { signal });

export async function listJoints(signal: AbortSignal): Promise<Pick<api.ListJointsResponse, "joints" | "errors">> {
  const [joints, errors]: [api.StoredJoint[], string[]] = [[], []];
  let pageToken = "";
  do {
    const path = `joints?pageSize=${JOINTS_PER_CALL}&pageToken=${pageToken}`;
    const page = await ask(api.ListJointsResponseSchema, path, { signal });
    joints.push(...page.joints);
    errors.push(...page.errors);
    pageToken = page.nextPageToken;
  } while (pageToken);
  return { joints, errors };
}

export const listModels = (filter: Record<string, string>, signal: AbortSignal): Promise<api.ListModelsResponse> =>
  ask(api.ListModelsResponseSchema, `models?${new URLSearchParams(filter).toString()}`, { signal });

export const listMethods = async (signal: AbortSignal): Promise<string[]> =>
  ((await askJson("methods", { signal })) as { methods: string[] }).methods;

export const listExamples = async (signal: AbortSignal): Promise<api.Fact[]> =>
  (await ask(api.ExampleJointsSchema, "examples", { signal })).examples;

export const checkJoint = (modelId: string, signal: AbortSignal): Promise<api.CheckedJoint> =>
  ask(api.CheckedJointSchema, `${modelPath(modelId)}/check`, { signal });

/** A file from a folder goes under its path. */
function formOf(files: File[]): FormData {
  const form = new FormData();
  for (const file of files) form.append("files", file, file.webkitRelativePath || file.name);
  return form;
}

export const uploadJoint = (files: File[], options: Record<string, string>): Promise<api.CheckedJoint> =>
  ask(api.CheckedJointSchema, `joints?${new URLSearchParams(options).toString()}`, { body: formOf(files) });

export const uploadGaps = (
  modelId: string,
  files: File[],
  options: URLSearchParams,
  signal?: AbortSignal,
): Promise<api.UploadedGaps> =>
  ask(api.UploadedGapsSchema, `${modelPath(modelId)}/measurements?${options.toString()}`, {
    body: formOf(files),
    signal,
  });

export const uploadShims = (modelId: string, file: File): Promise<api.CheckedJoint> =>
  ask(api.CheckedJointSchema, `${modelPath(modelId)}/shim-table`, { body: formOf([file]) });

export function judgeLayout(spec: Spec, layout: string[], signal: AbortSignal): Promise<api.JudgeLayoutResponse> {
  const { criterion, targetDefectProbability, required, forbidden, minSpacing, uncertainty, confidence, seed } = spec;
  const rules = { required, forbidden, allowed: spec.allowed, minSpacing };
  const request = { layout, criterion, targetDefectProbability, ...rules, uncertainty, confidence, seed };
  const body = bodyOf(api.JudgeLayoutRequestSchema, request);
  return ask(api.JudgeLayoutResponseSchema, `${modelPath(spec.modelId ?? "")}/verdicts`, { body, signal });
}

export async function checkRun(runId: string, spec: Spec, signal: AbortSignal): Promise<void> {
  await askJson("run-checks", { body: bodyOf(api.CheckRunRequestSchema, { runId, spec }), signal });
}

/** Returns the run's id. */
export async function startRun(runId: string, spec: Spec): Promise<string> {
  const body = bodyOf(api.StartRunRequestSchema, { runId, strictSpec: spec });
  return (await ask(api.StartRunResponseSchema, "runs", { body })).run?.runId ?? runId;
}

export async function cancelRun(runId: string): Promise<void> {
  await askJson(`${runPath(runId)}/cancel`, { body: "{}" });
}

export const runFile = (runId: string, name: string, paper: string): Promise<Blob> =>
  download(`${runPath(runId)}/files/${name}?paper=${paper}`);
