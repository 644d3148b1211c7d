import type { JSX } from "preact";
import { placeOf } from "../words/phrases";
import type { MappedJoint } from "./mapped-joint";
import { isSafeToDrill, isUnjudged, type Marks, type Picture } from "./picture";

/** What a pointer, a finger or the keyboard is at. */
export interface Spot {
  node: number;
  hole?: number;
}

function stateOf(hole: number, { layout, required, forbidden }: Marks): string {
  const states = [
    layout && (layout.holes.includes(hole) ? "fastened" : "free"),
    required?.includes(hole) && "required",
    forbidden?.includes(hole) && "forbidden",
  ];
  return states
    .filter(Boolean)
    .map((state) => `, ${state}`)
    .join("");
}

/** The value first, and then the place. */
export function describeSpot(mapped: MappedJoint, { field, marks }: Picture, { node, hole }: Spot): string[] {
  const value = field?.values[node] ?? null;
  const drilled = marks.drilled?.find((each) => each.hole === hole);
  const safety = drilled && (isSafeToDrill(drilled) ? "safe" : "NOT safe");
  const parts = [
    field && (value === null ? (field.scale.absent ?? "No contact") : field.scale.format(value)),
    isUnjudged(mapped, field, node) && "outside the tolerance zone, so not judged",
    drilled && field && `${field.scale.format(drilled.gap)} under the drill, ${safety}`,
    hole !== undefined && `hole ${mapped.joint.holes[hole].id}${stateOf(hole, marks)}`,
    `node ${mapped.joint.nodes[node].id} at ${placeOf(mapped.joint.nodes[node])}`,
    mapped.drawing.outlines.length > 0 && `parts: ${mapped.partsAt(node).join(", ") || "none"}`,
  ];
  return parts.filter((part) => typeof part === "string");
}

/** It has a place of its own under the map, since a finger would cover a tip, and would end it by lifting. */
export function Readout({
  mapped,
  picture,
  spot,
}: {
  mapped: MappedJoint;
  picture: Picture;
  spot?: Spot;
}): JSX.Element {
  const [first, ...rest] = spot ? describeSpot(mapped, picture, spot) : [];
  return (
    <p class="readout" role="status">
      {spot ? (
        <>
          <b>{first}</b>
          {rest.map((part) => ` · ${part}`)}
        </>
      ) : (
        <span class="quiet">Point at the map, or tap it, to read a value.</span>
      )}
    </p>
  );
}
