import type { Cell, MappedJoint } from "./mapped-joint";
import { colourAt, type Field, isUnjudged } from "./picture";
import type { Projection } from "./projection";
import { cssOf, NO_VALUE } from "./scales";

const HATCH_PITCH = 7;

/** A map's cells in mm, as one path for each colour. Zooming then only places those anew. */
export interface Patches {
  coloured: [colour: string, path: Path2D][];
  unjudged?: Path2D;
}

function trace(path: Path2D, { corners }: Cell): void {
  // Closing each cell would take Chromium a time that grows with the whole path, so each returns to its start.
  corners.forEach(([x, y], index) => (index === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
  if (corners.length > 0) path.lineTo(...corners[0]);
}

function byColour(cells: Cell[], colourOf: (node: number) => string): Patches["coloured"] {
  const paths = new Map<string, Path2D>();
  for (const cell of cells) {
    const colour = colourOf(cell.node);
    const path = paths.get(colour) ?? new Path2D();
    paths.set(colour, path);
    trace(path, cell);
  }
  return [...paths];
}

export function patchesOf(mapped: MappedJoint, field: Field | undefined, pair: number): Patches {
  const layers = mapped.layersOf(pair);
  const ground = layers.includes(mapped.cells) ? [] : byColour(mapped.cells, () => cssOf(NO_VALUE));
  const coloured = layers.flatMap((cells) => byColour(cells, (node) => cssOf(colourAt(field, node))));
  const outside = layers.flat().filter(({ node }) => isUnjudged(mapped, field, node));
  const unjudged = byColour(outside, () => "").at(0)?.[1];
  return { coloured: [...ground, ...coloured], unjudged };
}

export function paintCells(pen: CanvasRenderingContext2D, projection: Projection, patches: Patches): void {
  const placed = (path: Path2D) => {
    const onScreen = new Path2D();
    onScreen.addPath(path, projection.matrix);
    return onScreen;
  };

  // The stroke covers the hairlines that smoothing leaves between neighbours.
  pen.lineWidth = 0.6;
  for (const [colour, path] of patches.coloured) {
    const onScreen = placed(path);
    pen.fillStyle = pen.strokeStyle = colour;
    pen.fill(onScreen);
    pen.stroke(onScreen);
  }
  if (patches.unjudged) hatch(pen, placed(patches.unjudged), projection);
}

function hatch(pen: CanvasRenderingContext2D, area: Path2D, { fit: { width, height } }: Projection): void {
  pen.save();
  pen.clip(area);
  pen.fillStyle = "#ffffffa6";
  pen.fillRect(0, 0, width, height);
  pen.beginPath();
  for (let x = -height; x < width; x += HATCH_PITCH) {
    pen.moveTo(x, height);
    pen.lineTo(x + height, 0);
  }
  [pen.strokeStyle, pen.lineWidth] = ["#56657388", 1];
  pen.stroke();
  pen.restore();
}
