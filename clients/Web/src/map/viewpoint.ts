import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, type ZoomBehavior, zoomIdentity, zoomTransform } from "d3-zoom";
import type { Point } from "./mapped-joint";
import type { Fit, Zoom } from "./projection";

type Behaviour = ZoomBehavior<HTMLCanvasElement, unknown>;

/** A finger or a mouse that moves less than this, in pixels, has clicked and not dragged. */
const CLICK_SLACK = 6;

/** The wheel and one finger scroll the page, until the map has been zoomed. Ctrl or a second finger zooms. */
function isForTheMap(this: HTMLCanvasElement, event: Event): boolean {
  if (event instanceof WheelEvent) return event.ctrlKey || event.metaKey;
  const isPinch = "touches" in event && (event as TouchEvent).touches.length > 1;
  return event.type !== "dblclick" && (isPinch || zoomTransform(this).k > 1);
}

/** The zoom of one map, or of several that move together. */
export class Viewpoint {
  readonly #maps = new Map<HTMLCanvasElement, Behaviour>();

  /** Starts a canvas at the whole joint. Returns what ends its part. */
  attach(canvas: HTMLCanvasElement, fit: Fit, onZoom: (zoom: Zoom) => void): () => void {
    const extent: [Point, Point] = [
      [0, 0],
      [fit.width, fit.mapHeight],
    ];
    const behaviour = zoom<HTMLCanvasElement, unknown>()
      .extent(extent)
      .translateExtent(extent)
      .scaleExtent([1, fit.mostZoom])
      .filter(isForTheMap)
      .clickDistance(CLICK_SLACK)
      .on("zoom", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
        onZoom(transform);
        for (const [other, its] of this.#maps) {
          if (zoomTransform(other) !== transform) its.transform(select(other), transform);
        }
      });
    this.#maps.set(canvas, behaviour);
    behaviour.transform(select(canvas).call(behaviour), zoomIdentity);
    return () => {
      this.#maps.delete(canvas);
      select(canvas).on(".zoom", null);
    };
  }

  /** A factor of 0 shows the whole joint. */
  zoomBy(factor: number): void {
    const [first] = this.#maps;
    if (this.#maps.size > 0) first[1].scaleBy(select(first[0]), factor);
  }

  /** Moves a place on a canvas to its middle, as far as the joint's edges allow. */
  centreOn(canvas: HTMLCanvasElement, place: Point): void {
    const [x, y] = zoomTransform(canvas).invert(place);
    this.#maps.get(canvas)?.translateTo(select(canvas), x, y);
  }
}
