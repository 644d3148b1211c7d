import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { useWidth } from "../ui/use-width";
import { holeNear, holeToward } from "./hole-finding";
import type { MappedJoint, Point } from "./mapped-joint";
import { paintCells, patchesOf } from "./paint-cells";
import { paintLabels, paintOutlines } from "./paint-landmarks";
import { MarkPainter } from "./paint-marks";
import type { Picture } from "./picture";
import { fitOf, Projection, type Zoom } from "./projection";
import type { Spot } from "./readout";
import type { Viewpoint } from "./viewpoint";

/** How near to a hole, in pixels, counts as on it. */
const [MOUSE_REACH, FINGER_REACH] = [12, 24];

export interface ViewProps {
  mapped: MappedJoint;
  picture: Picture;
  onSpot: (spot: Spot | undefined) => void;
  onHole?: (hole: number) => void;
}

/** The joint laid flat, to scale. */
export function FlatMap(props: ViewProps & { viewpoint: Viewpoint }): JSX.Element {
  const { mapped, picture, viewpoint, onSpot, onHole } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const width = useWidth(canvas);
  const [zoom, setZoom] = useState<Zoom>({ k: 1, x: 0, y: 0 });
  const [cursor, setCursor] = useState<number>();
  const [isKeyed, setKeyed] = useState(false);
  const reach = useRef(MOUSE_REACH);
  const fit = useMemo(() => fitOf(mapped, width), [mapped, width]);
  const projection = useMemo(() => new Projection(fit, zoom), [fit, zoom]);
  useLayoutEffect(
    () => (canvas.current ? viewpoint.attach(canvas.current, fit, setZoom) : undefined),
    [viewpoint, fit],
  );
  usePainting(canvas, props, projection, isKeyed ? cursor : undefined);

  function point({ offsetX, offsetY }: MouseEvent): number | undefined {
    const place: Point = [offsetX, offsetY];
    const hole = picture.marks.points ? undefined : holeNear(mapped, projection, place, reach.current);
    const node =
      hole === undefined ? mapped.nodeAt(projection.toMap(place), picture.pair) : mapped.joint.holes[hole].node;
    onSpot(node === undefined ? undefined : { node, hole });
    return hole;
  }

  function click(event: MouseEvent) {
    const hole = point(event);
    if (hole === undefined) return;
    setCursor(hole);
    onHole?.(hole);
  }

  function press(event: KeyboardEvent) {
    const isPick = event.key === "Enter" || event.key === " ";
    const hole = isPick ? cursor : holeToward(mapped, cursor, event.key);
    if (hole === undefined || event.altKey || event.metaKey || !canvas.current) return;
    event.preventDefault();
    setCursor(hole);
    setKeyed(true);
    viewpoint.centreOn(canvas.current, projection.toScreen(mapped.nodeOf(hole)));
    onSpot({ node: mapped.joint.holes[hole].node, hole });
    if (isPick) onHole?.(hole);
  }

  function notePointer({ pointerType }: PointerEvent) {
    reach.current = pointerType === "mouse" ? MOUSE_REACH : FINGER_REACH;
  }

  return (
    <canvas
      ref={canvas}
      class="flat"
      role="application"
      tabIndex={0}
      aria-label={`Map. ${picture.title}. The arrow keys go from hole to hole, and Enter picks one.`}
      style={{ height: `${fit.height}px`, touchAction: zoom.k > 1 ? "none" : "pan-y" }}
      data-projection={[...projection.origin, projection.along, projection.across].join(" ")}
      onPointerDown={notePointer}
      onMouseMove={point}
      onClick={click}
      onKeyDown={press}
      onBlur={() => setKeyed(false)}
    />
  );
}

function usePainting(
  canvas: { current: HTMLCanvasElement | null },
  { mapped, picture }: ViewProps,
  projection: Projection,
  cursor?: number,
): void {
  const { field, pair } = picture;
  const patches = useMemo(() => patchesOf(mapped, field, pair), [mapped, field, pair]);
  useLayoutEffect(() => {
    const pen = canvas.current?.getContext("2d");
    const { width, height } = projection.fit;
    if (!pen || width === 0) return;

    // A printout takes the same pixels, and so needs more than a plain screen has.
    const density = Math.max(2, devicePixelRatio);
    [pen.canvas.width, pen.canvas.height] = [width * density, height * density];
    pen.scale(density, density);
    paintCells(pen, projection, patches);
    paintOutlines(pen, mapped, projection);
    new MarkPainter(pen, mapped, projection).paint(picture.marks, picture.field?.scale, cursor);
    paintLabels(pen, mapped, projection);
  }, [canvas, mapped, picture, patches, projection, cursor]);
}
