import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { SpaceView } from "../space/space-view";
import { FlatMap } from "./flat-map";
import { Legend } from "./legend";
import type { MappedJoint } from "./mapped-joint";
import type { Picture } from "./picture";
import { Readout, type Spot } from "./readout";
import { Viewpoint } from "./viewpoint";

interface Props {
  mapped: MappedJoint;
  picture: Picture;
  onHole?: (hole: number) => void;
  /** Shared with another map of the same joint, so that they move together. */
  viewpoint?: Viewpoint;
  /** A joint in space is shown there too, beside its unrolled map. */
  showsSpace?: boolean;
  /** Another picture has been asked for. */
  isStale?: boolean;
}

/** One picture of a joint, with its caption, its legend, and the value at the place that the user points to. */
export function MapFigure({ mapped, picture, onHole, viewpoint: shared, showsSpace, isStale }: Props): JSX.Element {
  const [own] = useState(() => new Viewpoint());
  const [spot, setSpot] = useState<Spot>();
  const viewpoint = shared ?? own;
  const hasSpace = showsSpace && mapped.isInSpace;
  const view = { mapped, picture, onHole, onSpot: setSpot };
  return (
    <figure aria-busy={isStale} class={isStale ? "stale" : undefined}>
      <figcaption>
        <b>{picture.title}.</b> <span>{picture.note}</span>
      </figcaption>
      <div class={hasSpace ? "views with-space" : "views"}>
        <div>
          <FlatMap {...view} viewpoint={viewpoint} />
          <Readout mapped={mapped} picture={picture} spot={spot} />
          <ZoomButtons viewpoint={viewpoint} isUnrolled={mapped.isInSpace} />
        </div>
        {hasSpace && <SpaceView {...view} />}
      </div>
      <Legend mapped={mapped} picture={picture} />
    </figure>
  );
}

function ZoomButtons({ viewpoint, isUnrolled }: { viewpoint: Viewpoint; isUnrolled: boolean }): JSX.Element {
  return (
    <div class="zoom">
      <small class="quiet">{isUnrolled && "Unrolled. The marks give aircraft (x, y, z) in mm."}</small>
      <button type="button" aria-label="Zoom in" onClick={() => viewpoint.zoomBy(2)}>
        +
      </button>
      <button type="button" aria-label="Zoom out" onClick={() => viewpoint.zoomBy(0.5)}>
        −
      </button>
      <button type="button" aria-label="Fit the whole joint" onClick={() => viewpoint.zoomBy(0)}>
        Fit
      </button>
    </div>
  );
}
