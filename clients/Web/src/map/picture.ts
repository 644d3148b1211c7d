import type { DrilledHole, Move, Node } from "../api/messages";
import type { Holes } from "../api/source";
import type { MappedJoint, Point } from "./mapped-joint";
import { type Colour, NO_VALUE, type Scale } from "./scales";

/** The colours of a map. */
export interface Field {
  /** By node. It is null where the parts that are shown do not touch. */
  values: (number | null)[];
  scale: Scale;
}

/** All that is drawn on the colours. */
export interface Marks {
  layout?: Holes;
  required?: number[];
  forbidden?: number[];
  /** The hole that the user has picked. */
  picked?: number;
  move?: Pick<Move, "remove" | "add">;
  drilled?: DrilledHole[];
  /** In a drill plan, only these holes exist yet. */
  existing?: number[];
  /** In a drill plan, the holes whose fastener has just gone in or come out. */
  changed?: number[];
  /** Where a gap was measured. */
  points?: Point[];
  /** Where a feeler gauge is put after fastening. */
  gauged?: { node?: Node; label: string }[];
}

export interface Picture {
  title: string;
  note: string;
  pair: number;
  /** Absent while it is being solved. */
  field?: Field;
  marks: Marks;
}

export function colourAt(field: Field | undefined, node: number): Colour {
  const value = field?.values[node] ?? null;
  return field && value !== null ? field.scale.colour(value) : NO_VALUE;
}

/** Whether a node's value is shown, and yet does not count for the verdict. */
export const isUnjudged = (mapped: MappedJoint, field: Field | undefined, node: number): boolean =>
  field?.scale.isZoned === true && field.values[node] !== null && !mapped.isInZone(node);

/** The largest value where the values count, and that of the other nodes, if there are any. */
export function largestOf(
  mapped: MappedJoint,
  values: Field["values"],
  isZoned: boolean,
): { judged?: number; outside?: number } {
  const largest: { judged?: number; outside?: number } = {};
  values.forEach((value, node) => {
    const place = isZoned && !mapped.isInZone(node) ? "outside" : "judged";
    if (value !== null) largest[place] = Math.max(largest[place] ?? 0, value);
  });
  return largest;
}

/**
 * A map's largest value in words. A larger one outside the tolerance zone is named, since the reader can see it.
 * @param scope Whose values they are, such as " on MSN 12".
 */
export function extentOf(mapped: MappedJoint, { values, scale }: Field, scope = ""): string {
  const { judged, outside } = largestOf(mapped, values, scale.isZoned);
  const extent = `${scale.title}: up to ${scale.format(judged ?? outside ?? 0)}${scope}.`;
  if (outside === undefined) return extent;
  const reach = outside > (judged ?? Infinity) ? ` It reaches ${scale.format(outside)}.` : "";
  return `${extent} The hatched area is outside the tolerance zone, and is not judged.${reach}`;
}

export const isSafeToDrill = (hole: DrilledHole): boolean => hole.shareOverTolerance === 0;
