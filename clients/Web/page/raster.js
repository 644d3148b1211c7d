const PIXELS_PER_CELL = 12;
const MOST_PIXELS = 1_500_000;
const LONGEST_SIDE = 16_000;

/** The joint as an image in which each pixel knows its nearest node. Drawing a map is then one pass over it, however many nodes there are. */
export class Raster {
  /** @param {Joint} joint */
  constructor(joint) {
    const extent = (/** @type {"x" | "y"} */ axis) => joint.nodes.reduce(([low, high], node) => [Math.min(low, node[axis]), Math.max(high, node[axis])], [Infinity, -Infinity]);
    const [[left, right], [bottom, top]] = [extent("x"), extent("y")];
    const [wide, high, count] = [right - left, top - bottom, joint.nodes.length];

    // The spacing s of a square grid of this many nodes: (wide / s + 1)(high / s + 1) = count.
    /** @type {number} */
    this.spacing = (wide + high + Math.sqrt((wide + high) ** 2 + 4 * (count - 1) * wide * high)) / (2 * (count - 1)) || 1;
    this.left = left - this.spacing / 2;
    this.top = top + this.spacing / 2;
    this.width = wide + this.spacing;
    this.height = high + this.spacing;
    this.density = Math.min(PIXELS_PER_CELL / this.spacing, Math.sqrt(MOST_PIXELS / this.width / this.height), LONGEST_SIDE / Math.max(this.width, this.height));
    this.columns = Math.max(1, Math.round(this.width * this.density));
    this.rows = Math.max(1, Math.round(this.height * this.density));
    this.nearest = this.#label(joint);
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
