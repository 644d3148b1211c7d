import { boxAround } from "./cell.js";
import { isPlain } from "./stack.js";
import { gridSpacing, tile } from "./tiling.js";

const PIXELS_PER_CELL = 12;
const MOST_PIXELS = 1_500_000;
const LONGEST_SIDE = 16_000;

/** The joint as an image in which each pixel knows its nearest node. Drawing a map is then one pass over it, however many nodes there are. */
export class Raster {
  /** @param {Joint} joint */
  constructor(joint) {
    // A plain joint is taken for a square grid, which is quicker than finding each node's cell.
    const { spacing, cells } = isPlain(joint) ? { spacing: gridSpacing(joint.nodes), cells: [] } : tile(joint.nodes);
    const corners = cells.flatMap((cell) => cell.corners);
    const { left, right, bottom, top } = boxAround(isPlain(joint) ? joint.nodes : corners);
    const rim = isPlain(joint) ? spacing / 2 : 0;
    this.spacing = spacing;
    this.cells = cells;
    this.left = left - rim;
    this.top = top + rim;
    this.width = right - left + 2 * rim;
    this.height = top - bottom + 2 * rim;
    this.density = Math.min(PIXELS_PER_CELL / this.spacing, Math.sqrt(MOST_PIXELS / this.width / this.height), LONGEST_SIDE / Math.max(this.width, this.height));
    this.columns = Math.max(1, Math.round(this.width * this.density));
    this.rows = Math.max(1, Math.round(this.height * this.density));
    this.nearest = isPlain(joint) ? this.#label(joint) : this.#labelCells();
  }

  /** The node at a place in mm, or -1. @param {number} x @param {number} y */
  nodeAt(x, y) {
    const [column, row] = [Math.floor((x - this.left) / this.width * this.columns), Math.floor((this.top - y) / this.height * this.rows)];
    return column >= 0 && column < this.columns && row >= 0 && row < this.rows ? this.nearest[row * this.columns + column] : -1;
  }

  /** @param {number[][]} colours Each node's red, green, blue and opacity. */
  paint(colours) {
    const packed = new Uint32Array(new Uint8ClampedArray(colours.flat()).buffer);
    const image = new ImageData(this.columns, this.rows);
    const pixels = new Uint32Array(image.data.buffer);
    for (let i = 0; i < pixels.length; i++) pixels[i] = this.nearest[i] < 0 ? 0 : packed[this.nearest[i]];
    const canvas = new OffscreenCanvas(this.columns, this.rows);
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
  }

  /** Pixels in no node's cell stay empty. */
  #labelCells() {
    const nearest = new Int32Array(this.columns * this.rows).fill(-1);
    const [wide, high] = [this.width / this.columns, this.height / this.rows];
    this.cells.forEach((cell, node) => {
      const { left, right, bottom, top } = boxAround(cell.corners);
      const [firstRow, endRow] = [top, bottom].map((y) => (this.top - y) / high);
      const [firstColumn, endColumn] = [left, right].map((x) => (x - this.left) / wide);
      for (let row = Math.floor(firstRow); row < endRow; row++) {
        for (let column = Math.floor(firstColumn); column < endColumn; column++) {
          const middle = { x: this.left + (column + 0.5) * wide, y: this.top - (row + 0.5) * high };
          if (cell.contains(middle)) nearest[row * this.columns + column] = node;
        }
      }
    });
    return nearest;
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
