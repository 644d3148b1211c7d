import { timestampMs } from "@bufbuild/protobuf/wkt";
import type { Model } from "../api/messages";
import { whole } from "../words/figures";
import { counted, listed, timeOf } from "../words/phrases";

/** A joint, with the model of each set of gaps that is stored for it. */
export interface StoredJoint {
  jointId: string;
  name: string;
  /** The one that was stored first. It has the joint's own gaps, which an upload's are compared with. */
  own: Model;
  /** The newest first. */
  models: Model[];
}

const ageOf = ({ storeTime }: Model) => (storeTime ? timestampMs(storeTime) : 0);

/** A model that cannot be read is left out. */
export function jointsOf(models: Model[]): StoredJoint[] {
  const joints = new Map<string, StoredJoint>();
  for (const model of models.filter(({ error }) => !error).sort((one, other) => ageOf(one) - ageOf(other))) {
    const joint = joints.get(model.jointId) ?? { jointId: model.jointId, name: model.name, own: model, models: [] };
    joint.models.unshift(model);
    joints.set(model.jointId, joint);
  }
  return [...joints.values()].sort((one, other) => one.name.localeCompare(other.name));
}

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
