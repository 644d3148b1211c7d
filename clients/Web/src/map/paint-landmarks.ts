// What tells where on the aircraft a map is: each part's named outline, aircraft coordinates, and a ruler.
import { placeOf } from "../words/phrases";
import { boxAround, type MappedJoint, type Point, pointsIn } from "./mapped-joint";
import type { Projection } from "./projection";

type Pen = CanvasRenderingContext2D;

/** None of these is on a scale of values. */
const PART_COLOURS = ["#00795c", "#8e24aa", "#c2185b", "#283593", "#6b6b00", "#37474f"];
const QUIET = "#4c5a67";
const [LINE, MARK_PITCH, LONGEST_RULER] = [14, 190, 160];

const colourOfPart = (rank: number) => PART_COLOURS[rank % PART_COLOURS.length];

const endsOf = (strokes: number[], projection: Projection): Point[] =>
  pointsIn(strokes).map(([x, y]) => projection.toScreen({ x, y }));

function writeWithHalo(pen: Pen, text: string, [x, y]: Point, colour: string): void {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [colour, "#fff", 3, "round"];
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

export function paintOutlines(pen: Pen, mapped: MappedJoint, projection: Projection): void {
  mapped.drawing.outlines.forEach(({ strokes }, rank) => {
    pen.beginPath();
    endsOf(strokes, projection).forEach(([x, y], index) => (index % 2 === 0 ? pen.moveTo(x, y) : pen.lineTo(x, y)));
    [pen.strokeStyle, pen.lineWidth, pen.lineCap] = [colourOfPart(rank), 1.6, "round"];
    pen.stroke();
  });
}

export function paintLabels(pen: Pen, mapped: MappedJoint, projection: Projection): void {
  if (mapped.isInSpace) paintCoordinates(pen, mapped, projection);
  paintNames(pen, mapped, projection);
  paintRuler(pen, projection);
}

/** Each name stands above what shows of its outline, at the left, or after the names that are there. */
function paintNames(pen: Pen, { drawing, joint }: MappedJoint, projection: Projection): void {
  pen.font = "bold 12px system-ui, sans-serif";
  const anchors = drawing.outlines.flatMap(({ part, strokes }, rank) => {
    const ends = endsOf(strokes, projection).filter((end) => projection.isInView(end) && end[1] > LINE);
    const { name } = joint.parts[part];
    const [x, width] = [boxAround(ends).left, pen.measureText(name).width];
    const y = boxAround(ends.filter((end) => end[0] <= x + width)).bottom;
    return ends.length > 0 ? [{ name, rank, x, y, width }] : [];
  });
  const taken: { right: number; y: number }[] = [];
  for (const { name, rank, x, y, width } of anchors.sort((one, other) => one.x - other.x)) {
    const inLine = taken.filter((other) => Math.abs(other.y - y) < LINE);
    const left = Math.max(Math.min(x, projection.fit.width - width), ...inLine.map((other) => other.right + 8));
    taken.push({ right: left + width, y });
    writeWithHalo(pen, name, [left, y - 6], colourOfPart(rank));
  }
}

/** At even steps along what shows of the map, the lowest node there. */
function paintCoordinates(pen: Pen, { joint }: MappedJoint, projection: Projection): void {
  const shown = joint.nodes
    .map((node) => ({ node, at: projection.toScreen(node) }))
    .filter(({ at }) => projection.isInView(at));
  if (shown.length === 0) return;
  const { left, right, top: lowest } = boxAround(shown.map(({ at }) => at));
  const steps = Math.max(1, Math.floor((right - left) / MARK_PITCH));
  const baseline = Math.min(lowest + 24, projection.fit.mapHeight - 3);
  pen.font = "11px system-ui, sans-serif";
  for (let step = 0; step < steps; step++) {
    // Straying from the station costs more than staying off the edge, so the labels keep apart.
    const station = left + ((right - left) * (step + 0.5)) / steps;
    const costOf = ([x, y]: Point) => 4 * Math.abs(x - station) - y;
    const {
      node,
      at: [x, y],
    } = shown.reduce((best, each) => (costOf(each.at) < costOf(best.at) ? each : best));
    pen.fillStyle = QUIET;
    pen.fillRect(x - 0.5, y, 1, Math.max(0, baseline - 11 - y));
    writeWithHalo(pen, placeOf(node), [x - pen.measureText(placeOf(node)).width / 2, baseline], QUIET);
  }
}

function paintRuler(pen: Pen, { along, across, fit }: Projection): void {
  const length = 10 ** Math.floor(Math.log10(Math.min(LONGEST_RULER, fit.width / 4) / along));
  const stretch = across > along ? ` along; stretched ${(across / along).toFixed(1)} times across` : "";
  pen.clearRect(0, fit.mapHeight, fit.width, fit.height);
  [pen.fillStyle, pen.font] = [QUIET, "11px system-ui, sans-serif"];
  pen.fillRect(10, fit.height - 12, length * along, 3);
  pen.fillText(`${length} mm${stretch}`, 16 + length * along, fit.height - 7);
}
