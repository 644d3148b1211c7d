import { ask, askJson, bodyOf } from "../api/http";
import * as api from "../api/messages";

const pathOf = (name: string) => `templates/${encodeURIComponent(name)}`;

export const listTemplates = async (jointName: string, signal: AbortSignal): Promise<api.Template[]> =>
  (await ask(api.ListTemplatesResponseSchema, `templates?jointName=${encodeURIComponent(jointName)}`, { signal }))
    .templates;

export const getTemplate = async (name: string, signal?: AbortSignal): Promise<api.Template | undefined> =>
  (await ask(api.GetTemplateResponseSchema, pathOf(name), { signal })).template;

export async function approveTemplate(name: string, runId: string, reason: string): Promise<void> {
  await askJson(`${pathOf(name)}/revisions`, { body: bodyOf(api.ApproveTemplateRequestSchema, { runId, reason }) });
}

/** The revision 0 stands for all. */
export async function withdrawTemplate(name: string, revision: number, reason: string): Promise<void> {
  const body = bodyOf(api.WithdrawTemplateRequestSchema, { revision, reason });
  await askJson(`${pathOf(name)}/withdrawals`, { body });
}
