import type { JSX } from "preact";
import type { MappedJoint } from "./mapped-joint";
import type { Picture } from "./picture";
import { cssOf, type Scale } from "./scales";

/** The two in the middle keep the step at the tolerance sharp. */
const STOPS = [0, 0.25, 0.499, 0.501, 0.75, 1];

function valueAt({ top, tolerance }: Scale, share: number): number {
  if (tolerance === undefined) return share * top;
  return share < 0.5 ? 2 * share * tolerance : tolerance + (2 * share - 1) * (top - tolerance);
}

function Ramp({ scale }: { scale: Scale }): JSX.Element {
  const stops = STOPS.map((share) => `${cssOf(scale.colour(valueAt(scale, share)))} ${100 * share}%`);
  const hasTolerance = scale.tolerance !== undefined;
  return (
    <div class="scale">
      <span>{scale.title}</span>
      <div>
        <div
          class={hasTolerance ? "ramp marked" : "ramp"}
          style={{ background: `linear-gradient(90deg, ${stops.join()})` }}
        />
        <div class="ticks">
          <span>0</span>
          {hasTolerance && <b>{scale.middle ?? `tolerance ${scale.tolerance ?? 0} mm`}</b>}
          <span>{scale.format(scale.top)}</span>
        </div>
      </div>
    </div>
  );
}

export function Legend({
  mapped,
  picture: { field, marks, pair },
}: {
  mapped: MappedJoint;
  picture: Picture;
}): JSX.Element {
  const keys: [swatch: string, meaning: string, isShown: unknown][] = [
    ["fastened", "fastened", marks.layout],
    ["free", marks.layout ? "free hole" : "hole", !marks.points && (!marks.drilled || marks.existing)],
    ["point", "hole that does not exist yet", marks.existing],
    ["changed", "just fastened or freed", marks.changed?.length],
    ["required", "required", marks.required?.length],
    ["forbidden", "forbidden", marks.forbidden?.length],
    ["safe", "safe to drill", marks.drilled],
    ["unsafe", "not safe to drill", marks.drilled],
    ["point", "measured point", marks.points?.length],
    ["gauged", "inspection point", marks.gauged?.length],
    ["unjudged", "outside the tolerance zone", mapped.hasZone && field?.scale.isZoned],
    ["apart", "no contact", field && !field.scale.absent && !mapped.layersOf(pair).includes(mapped.cells)],
  ];
  return (
    <div class="legend">
      {field && <Ramp scale={field.scale} />}
      {keys.map(
        ([swatch, meaning, isShown]) =>
          Boolean(isShown) && (
            <span key={meaning}>
              <i class={`swatch ${swatch}`} />
              {meaning}
            </span>
          ),
      )}
    </div>
  );
}
