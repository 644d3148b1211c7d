import { boxAround, gridSpacing } from "./plane.js";
import { NO_CONTACT } from "./scale.js";
import { Shapes } from "./shapes.js";
import { isPlain, Stack } from "./stack.js";

const PIXELS_PER_CELL = 12;
/** Cells that are not on a grid have slanted sides, which need more. */
const PIXELS_PER_SHAPED_CELL = 64;
const MOST_PIXELS = 1_500_000;
const LONGEST_SIDE = 16_000;
/** Keeps rounding from leaving a pixel in neither of two cells, where their side runs through its middle. */
const PIXEL_SLACK = 1e-6;

/** The joint as an image in which each pixel knows its nearest node. Drawing a map is then one pass over it, however many nodes there are. */
export class Raster {
  /** @type {Map<number, Int32Array>} For each choice of interface, the node whose colour each pixel takes. */
  #labels = new Map();

  /** @param {Joint} joint */
  constructor(joint) {
    // A plain joint is taken for a square grid, which is quicker than finding each node's cell.
    this.shapes = isPlain(joint) ? null : new Shapes(joint.nodes);
    this.faces = new Stack(joint).faces;
    this.spacing = this.shapes?.spacing ?? gridSpacing(joint.nodes);
    const cells = this.shapes?.cellsOf(this.shapes.all);
    const { left, right, bottom, top } = boxAround(cells?.flatMap((cell) => cell.corners) ?? joint.nodes);
    const rim = cells ? 0 : this.spacing / 2;
    this.left = left - rim;
    this.top = top + rim;
    this.width = right - left + 2 * rim;
    this.height = top - bottom + 2 * rim;
    this.density = Math.min(
      (cells ? PIXELS_PER_SHAPED_CELL : PIXELS_PER_CELL) / this.spacing,
      Math.sqrt(MOST_PIXELS / this.width / this.height),
      LONGEST_SIDE / Math.max(this.width, this.height));
    this.columns = Math.max(1, Math.round(this.width * this.density));
    this.rows = Math.max(1, Math.round(this.height * this.density));
    this.nearest = cells ? this.#labelCells(cells) : this.#label(joint);
  }

  /** The node at a place in mm, or -1. @param {Point} place @param {number} face One interface, or -1 for all. */
  nodeAt({ x, y }, face) {
    const [column, row] = [Math.floor((x - this.left) / this.width * this.columns), Math.floor((this.top - y) / this.height * this.rows)];
    if (column < 0 || column >= this.columns || row < 0 || row >= this.rows) return -1;
    const pixel = row * this.columns + column;
    const touching = this.#labelsOf(face)[pixel];
    return touching < 0 ? this.nearest[pixel] : touching;
  }

  /**
   * @param {number[][]} colours Each node's red, green, blue and opacity.
   * @param {number} face One interface, or -1 for all. The rest of the joint is grey.
   */
  paint(colours, face) {
    const packed = new Uint32Array(new Uint8ClampedArray(colours.flat()).buffer);
    const [grey] = new Uint32Array(Uint8ClampedArray.of(...NO_CONTACT, 255).buffer);
    const labels = this.#labelsOf(face);
    const image = new ImageData(this.columns, this.rows);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < pixels.length; i++) {
      if (labels[i] >= 0) pixels[i] = packed[labels[i]];
      else if (this.nearest[i] >= 0) pixels[i] = grey;
    }
    const canvas = new OffscreenCanvas(this.columns, this.rows);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
  }

  /** Where interfaces overlap, the smaller lies on top, so that its edge shows. @param {number} face */
  #labelsOf(face) {
    const { shapes } = this;
    if (!shapes) return this.nearest;
    const shown = face < 0 ? this.faces.toSorted((a, b) => b.nodes.length - a.nodes.length) : [this.faces[face]];
    const labels = this.#labels.get(face) ?? this.#labelCells(shown.flatMap(({ nodes }) => shapes.cellsOf(nodes)));
    this.#labels.set(face, labels);
    return labels;
  }

  /** Pixels in no cell stay empty. @param {{ node: number, corners: Point[] }[]} cells */
  #labelCells(cells) {
    const labels = new Int32Array(this.columns * this.rows).fill(-1);
    const [wide, high] = [this.width / this.columns, this.height / this.rows];
    const columnAt = (/** @type {number} */ x) => firstPixelFrom((x - this.left) / wide, this.columns);
    const rowAt = (/** @type {number} */ y) => firstPixelFrom((this.top - y) / high, this.rows);
    for (const { node, corners } of cells) {
      const { bottom, top } = boxAround(corners);
      for (let row = rowAt(top); row < rowAt(bottom); row++) {
        const level = this.top - (row + 0.5 - PIXEL_SLACK) * high;
        const ends = crossings(corners, level).map((x) => row * this.columns + columnAt(x));
        for (let i = 0; i < ends.length; i += 2) labels.fill(node, ends[i], ends[i + 1]);
      }
    }
    return labels;
  }

  /** Pixels further than two spacings from every node stay empty, so a cut-out shows as one. @param {Joint} joint */
  #label(joint) {
    const nearest = new Int32Array(this.columns * this.rows).fill(-1);
    const reach = Math.max(1, 2 * this.spacing * this.density);
    const squares = new Float32Array(nearest.length).fill(reach * reach);
    joint.nodes.forEach((node, index) => {
      const [x, y] = [(node.x - this.left) / this.width * this.columns - 0.5, (this.top - node.y) / this.height * this.rows - 0.5];
      for (let row = Math.max(0, Math.ceil(y - reach)); row <= Math.min(this.rows - 1, y + reach); row++) {
        for (let column = Math.max(0, Math.ceil(x - reach)); column <= Math.min(this.columns - 1, x + reach); column++) {
          const square = (column - x) ** 2 + (row - y) ** 2;
          if (square >= squares[row * this.columns + column]) continue;
          squares[row * this.columns + column] = square;
          nearest[row * this.columns + column] = index;
        }
      }
    });
    return nearest;
  }
}

/** The first pixel whose middle is not before a place. @param {number} at In pixels. @param {number} count */
const firstPixelFrom = (at, count) => Math.min(Math.max(Math.ceil(at - 0.5 + PIXEL_SLACK), 0), count);

/** Where a level line enters and leaves a polygon, from the left. @param {Point[]} corners @param {number} y */
function crossings(corners, y) {
  const found = [];
  let from = corners[corners.length - 1];
  for (const to of corners) {
    if (from.y < y !== to.y < y) found.push(from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
    from = to;
  }
  return found.sort((a, b) => a - b);
}
