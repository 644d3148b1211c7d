import type { Model, StoredJoint as Listed } from "../api/messages";
import { listJoints, listModels } from "../api/server";
import { type Remote, useRemote } from "../api/use-remote";
import { whole } from "../words/figures";
import { counted, listed, timeOf } from "../words/phrases";

/** A joint may have years of aircraft, so only so many are fetched at a time. */
export const NEWEST_MODELS = 100;

/** The models that differ in their gaps alone. */
export interface StoredJoint {
  jointId: string;
  name: string;
  /** The one that was stored first. It has the joint's own gaps, which an upload's are compared with. */
  own: Model;
  models: number;
}

const jointOf = ({ own, models }: Listed): StoredJoint[] =>
  own ? [{ jointId: own.jointId, name: own.name, own, models: Number(models) }] : [];

export async function findJoints(signal: AbortSignal): Promise<{ joints: StoredJoint[]; errors: string[] }> {
  const { joints, errors } = await listJoints(signal);
  return { joints: joints.flatMap(jointOf), errors };
}

/** A joint's newest models, or those of one of its aircraft. */
export function useNewestModels(joint: StoredJoint | undefined, aircraft: string): Remote<Model[]> {
  const filter = { jointId: joint?.jointId ?? "", aircraft: aircraft.trim(), pageSize: `${NEWEST_MODELS}` };
  const key = joint ? `${joint.jointId} ${joint.models} ${filter.aircraft}` : null;
  return useRemote(key, async (signal) => (await listModels(filter, signal)).models);
}

/** One model, as a listing describes it. */
export const useListedModel = (modelId: string): Model | undefined =>
  useRemote(modelId || null, async (signal) => (await listModels({ modelId }, signal)).models).value?.[0];

/** Two joints may have one name, such as two states of a model, so it also says when each came. */
export const describeJoint = ({ name, own }: StoredJoint): string =>
  [
    name,
    counted(own.holes, "hole"),
    own.hasInsides && "with strain",
    own.storeTime && `stored ${timeOf(own.storeTime)}`,
  ]
    .filter(Boolean)
    .join(" · ");

export function aircraftNamed({ samples, firstSample, isUnnamed }: Model): string {
  if (isUnnamed) return "Unnamed aircraft";
  return samples > 1 ? `${firstSample} and ${whole(samples - 1)} more` : firstSample;
}

export const sourceOf = ({ gapSources, hasMadeShims }: Model): string =>
  (listed(gapSources) || "given with the model") + (hasMadeShims ? ", with shims as made" : "");

export const describeGaps = (model: Model): string =>
  [aircraftNamed(model), sourceOf(model), timeOf(model.storeTime)].filter(Boolean).join(" · ");
