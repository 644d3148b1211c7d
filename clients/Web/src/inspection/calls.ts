import type { MessageInitShape } from "@bufbuild/protobuf";
import { ask, bodyOf } from "../api/http";
import * as api from "../api/messages";
import { modelPath, runPath } from "../api/server-source";

export type Asked = MessageInitShape<typeof api.InspectRequestSchema>;

/** Returns the inspection's id. */
export async function inspect(runId: string, asked: Asked): Promise<string> {
  const body = bodyOf(api.InspectRequestSchema, asked);
  const { inspection } = await ask(api.InspectResponseSchema, `${runPath(runId)}/inspections`, { body });
  return inspection?.inspectionId ?? "";
}

export const getInspection = async (id: string, signal: AbortSignal): Promise<api.Inspection | undefined> =>
  (await ask(api.GetInspectionResponseSchema, `inspections/${encodeURIComponent(id)}`, { signal })).inspection;

export const listInspections = async (runId: string, signal: AbortSignal): Promise<api.Inspection[]> =>
  (await ask(api.ListInspectionsResponseSchema, `${runPath(runId)}/inspections`, { signal })).inspections;

export const getModelRecord = (modelId: string, signal: AbortSignal): Promise<api.GetModelRecordResponse> =>
  ask(api.GetModelRecordResponseSchema, `${modelPath(modelId)}/record`, { signal });
