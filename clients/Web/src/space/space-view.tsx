import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ViewProps } from "../map/flat-map";
import type { Point } from "../map/mapped-joint";
import { isUnjudged } from "../map/picture";
import { useWidth } from "../ui/use-width";
import { JointScene } from "./joint-scene";

const HEIGHT = 300;
const CLICK_SLACK = 6;

/** In radians, to the left and up. */
const TURNS: Record<string, Point | undefined> = {
  ArrowLeft: [-0.2, 0],
  ArrowRight: [0.2, 0],
  ArrowUp: [0, -0.2],
  ArrowDown: [0, 0.2],
};

/** The wheel scrolls the page, as it does over the flat map, unless Ctrl is held. */
function keepWheelForThePage(event: WheelEvent): void {
  if (!event.ctrlKey && !event.metaKey) event.stopPropagation();
}

/** The joint as it lies in the aircraft. */
export function SpaceView({ mapped, picture, onSpot, onHole }: ViewProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const grip = useRef<Point>([0, 0]);
  const width = useWidth(canvas);
  const [scene, setScene] = useState<JointScene | "none">();
  const drawn = scene === "none" ? undefined : scene;
  useEffect(() => {
    const made = canvas.current && sceneOn(canvas.current, mapped);
    setScene(made ?? "none");
    return () => made?.dispose();
  }, [mapped]);
  useEffect(() => drawn?.resize(Math.max(width, 1), HEIGHT), [drawn, width]);
  useEffect(() => drawn?.show(picture), [drawn, picture]);

  function point({ offsetX, offsetY }: MouseEvent) {
    const spot = drawn?.spotAt([offsetX / width, offsetY / HEIGHT]);
    onSpot(spot);
    return spot;
  }

  function click(event: MouseEvent) {
    const isDrag = Math.hypot(event.clientX - grip.current[0], event.clientY - grip.current[1]) > CLICK_SLACK;
    const hole = isDrag ? undefined : point(event)?.hole;
    if (hole !== undefined) onHole?.(hole);
  }

  function press(event: KeyboardEvent) {
    const turn = TURNS[event.key];
    if (!turn) return;
    event.preventDefault();
    drawn?.turn(...turn);
  }

  const hasUnjudged = mapped.joint.nodes.some((_, node) => isUnjudged(mapped, picture.field, node));
  if (scene === "none") return <p class="quiet">This browser has no WebGL, so it cannot show the joint in 3D.</p>;
  return (
    <div onWheelCapture={keepWheelForThePage}>
      <canvas
        ref={canvas}
        class="space"
        role="application"
        tabIndex={0}
        style={{ height: `${HEIGHT}px` }}
        aria-label="The joint in 3D. The arrow keys turn it."
        onPointerDown={({ clientX, clientY }) => {
          grip.current = [clientX, clientY];
        }}
        onMouseMove={(event) => event.buttons === 0 && point(event)}
        onClick={click}
        onKeyDown={press}
      />
      <div class="zoom">
        <small class="quiet">
          In 3D, with z up.{hasUnjudged && " Dark grey is outside the tolerance zone."}
          <span class="unprinted"> Drag to turn it.</span>
        </small>
        <button type="button" aria-label="Reset the 3D view" onClick={() => drawn?.showWhole()}>
          Reset
        </button>
      </div>
    </div>
  );
}

function sceneOn(canvas: HTMLCanvasElement, mapped: ViewProps["mapped"]): JointScene | null {
  try {
    const scene = new JointScene(canvas, mapped);

    // The controls would take every touch, and so trap a finger that means to scroll the page.
    canvas.style.touchAction = "pan-y";
    return scene;
  } catch {
    return null;
  }
}
