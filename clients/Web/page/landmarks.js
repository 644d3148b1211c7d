import { boxAround } from "./plane.js";
import { hasPlaces, partsThatEnd } from "./stack.js";
import { aircraftPlace } from "./words.js";

/**
 * @typedef {object} Frame The area of a canvas that shows the map, in pixels.
 * @property {number} width
 * @property {number} height
 * @property {number} scale Pixels per mm along the map.
 * @property {(point: Point) => Point} toScreen
 */

// None of these is on a scale of values.
const PART_COLOURS = ["#00795c", "#8e24aa", "#c2185b", "#283593", "#6b6b00", "#37474f"];
const LABEL_LINE = 16;
const MARK_PITCH = 170;
const LEAST_HEIGHT_FOR_TWO_EDGES = 100;

/** What tells where on the aircraft a map is: each part's named outline, and marks with aircraft coordinates. */
export class Landmarks {
  /** @param {Joint} joint @param {import("./raster.js").Raster} raster */
  constructor(joint, { shapes, spacing }) {
    const parts = partsThatEnd(joint);
    this.placed = hasPlaces(joint) ? joint.nodes : [];
    this.outlines = parts.map(({ name, covers = [] }, rank) => (
      { name, rank, sides: shapes?.strokesAround(covers) ?? [], colour: PART_COLOURS[rank % PART_COLOURS.length] }));
    this.rim = shapes?.strokesAround(shapes.all) ?? [];
    /** In mm. Each part's line is further in than the last one's, so that parts which end together all show. */
    this.widestInset = 0.4 * spacing / Math.max(1, parts.length);
    /** The pixels that the labels need above the map, and as many below it. */
    this.room = (parts.length > 0 ? LABEL_LINE : 0) + (hasPlaces(joint) ? LABEL_LINE : 0);
  }

  /**
   * Draws the map's rim and the parts. A part's line is thin along the rim, beyond which the part may go on.
   * @param {CanvasRenderingContext2D} pen @param {Frame} frame
   */
  drawOutlines(pen, { toScreen, scale }) {
    const onRim = new Set(this.rim.map(({ key }) => key));
    for (const { sides, colour, rank } of [{ sides: this.rim, colour: "#9aa7b2", rank: 0 }, ...this.outlines]) {
      const inset = rank * Math.min(2, this.widestInset * scale);
      const placeOf = (/** @type {Bend} */ bend) => {
        const { x, y } = toScreen(bend);
        return { x: x + inset * bend.inward.x, y: y - inset * bend.inward.y };
      };
      for (const [isRim, some] of Map.groupBy(sides, ({ key }) => onRim.has(key))) {
        pen.beginPath();
        for (const [from, to] of some.map((side) => [placeOf(side.from), placeOf(side.to)])) {
          pen.moveTo(from.x, from.y);
          pen.lineTo(to.x, to.y);
        }
        [pen.strokeStyle, pen.lineWidth, pen.lineCap] = [colour, isRim ? 1.2 : 2, "round"];
        pen.stroke();
      }
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {Frame} frame */
  drawLabels(pen, frame) {
    pen.save();
    pen.lineJoin = "round";
    this.#drawMarks(pen, frame);
    this.#drawNames(pen, frame);
    pen.restore();
  }

  /**
   * Each name stands above what shows of its outline, at the left, or after the names that are there.
   * @param {CanvasRenderingContext2D} pen @param {Frame} frame
   */
  #drawNames(pen, frame) {
    pen.font = "bold 12px system-ui, sans-serif";
    const anchors = this.outlines.flatMap(({ name, colour, sides }) => {
      const corners = sides.map(({ from }) => frame.toScreen(from)).filter((at) => isInView(at, frame, LABEL_LINE));
      const { left: x } = boxAround(corners);
      const right = x + pen.measureText(name).width;
      const { bottom: y } = boxAround(corners.filter((at) => at.x <= right));
      return corners.length > 0 ? [{ name, colour, x, y }] : [];
    });
    /** @type {{ right: number, y: number }[]} */
    const taken = [];
    for (const { name, colour, x, y } of anchors.sort((a, b) => a.x - b.x)) {
      const { width } = pen.measureText(name);
      const inLine = taken.filter((other) => Math.abs(other.y - y) < LABEL_LINE);
      const left = Math.max(Math.min(x, frame.width - width), ...inLine.map((other) => other.right + 8));
      taken.push({ right: left + width, y });
      writeWithHalo(pen, name, { x: left, y: y - 7 }, colour);
    }
  }

  /**
   * At even steps along what shows of the map, the lowest node there, and on a high map the highest too.
   * @param {CanvasRenderingContext2D} pen @param {Frame} frame
   */
  #drawMarks(pen, frame) {
    const shown = this.placed.map((node) => ({ node, ...frame.toScreen(node) })).filter((at) => isInView(at, frame, 0));
    if (shown.length === 0) return;
    const { left, right, bottom: highest, top: lowest } = boxAround(shown);
    const steps = Math.max(1, Math.floor((right - left) / MARK_PITCH));
    const stations = Array.from({ length: steps }, (_, step) => left + (right - left) * (step + 0.5) / steps);
    const edges = [{ outward: 1, baseline: Math.min(lowest + 28, frame.height - 3) }];
    if (lowest - highest > LEAST_HEIGHT_FOR_TWO_EDGES) {
      edges.push({ outward: -1, baseline: Math.max(highest - this.room - 8, 11) });
    }
    pen.font = "11px system-ui, sans-serif";
    for (const { outward, baseline } of edges) {
      // Straying from the station costs more than staying off the edge, so the labels keep apart.
      const marked = stations.map((station) => cheapest(shown, ({ x, y }) => 4 * Math.abs(x - station) - outward * y));
      for (const { node, x, y } of new Set(marked)) {
        const text = aircraftPlace(node);
        pen.fillStyle = "#566573";
        pen.fillRect(x - 3, y - 0.5, 6, 1);
        pen.fillRect(x - 0.5, y, 1, baseline - 4 - 7 * outward - y);
        writeWithHalo(pen, text, { x: x - pen.measureText(text).width / 2, y: baseline }, "#566573");
      }
    }
  }
}

/** @param {Point} point @param {Frame} frame @param {number} headroom */
const isInView = ({ x, y }, { width, height }, headroom) => x >= 0 && x <= width && y >= headroom && y <= height;

/** @template T @param {T[]} items @param {(item: T) => number} costOf */
const cheapest = (items, costOf) => items.reduce((best, item) => (costOf(item) < costOf(best) ? item : best));

/** @param {CanvasRenderingContext2D} pen @param {string} text @param {Point} start @param {string} colour */
function writeWithHalo(pen, text, { x, y }, colour) {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [colour, "#fff", 3];
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}
