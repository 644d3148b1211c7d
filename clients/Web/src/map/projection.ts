import type { Box, MappedJoint, Point } from "./mapped-joint";

/** As d3-zoom gives it. */
export interface Zoom {
  k: number;
  x: number;
  y: number;
}

const [SIDE, RULER, LABEL_LINE, MOST_HEIGHT] = [10, 22, 16, 440];

/** A joint that would be thinner than the first of these, in pixels, is stretched across to the second. */
const [HAIRLINE, STRETCHED_HEIGHT] = [48, 96];

/** How a joint fits a canvas of a given width before any zooming. All is in pixels. */
export interface Fit {
  width: number;
  height: number;
  /** The part of the height that is above the ruler. */
  mapHeight: number;
  /** Pixels per mm. */
  scale: number;
  leastScaleAcross: number;
  mostZoom: number;
  box: Box;
}

export function fitOf(mapped: MappedJoint, width: number): Fit {
  const { box } = mapped;
  const [wide, high] = [box.right - box.left, box.top - box.bottom];
  const scale = Math.min(Math.max(width - 2 * SIDE, 1) / wide, MOST_HEIGHT / high);
  const leastScaleAcross = high * scale < HAIRLINE ? STRETCHED_HEIGHT / high : 0;
  const labelLines = Number(mapped.isInSpace) + Number(mapped.drawing.outlines.length > 0);
  const mapHeight = Math.round(high * Math.max(scale, leastScaleAcross)) + 2 * (SIDE + labelLines * LABEL_LINE);
  const mostZoom = Math.max(2, Math.max(wide, high) / mapped.drawing.spacing / 6);
  return { width, height: mapHeight + RULER, mapHeight, scale, leastScaleAcross, mostZoom, box };
}

/** From the map's mm to the canvas's pixels, and back. */
export class Projection {
  readonly along: number;
  readonly across: number;
  readonly origin: Point;

  constructor(
    readonly fit: Fit,
    { k, x, y }: Zoom,
  ) {
    const { box } = fit;
    this.along = k * fit.scale;
    this.across = Math.max(this.along, fit.leastScaleAcross);

    // A stretched joint fills the height, and so has no room to move up or down.
    const middleY = this.across > this.along ? fit.mapHeight / 2 : y + (k * fit.mapHeight) / 2;
    this.origin = [
      x + (k * fit.width) / 2 - (this.along * (box.left + box.right)) / 2,
      middleY + (this.across * (box.bottom + box.top)) / 2,
    ];
  }

  get matrix(): DOMMatrix2DInit {
    return { a: this.along, d: -this.across, e: this.origin[0], f: this.origin[1] };
  }

  toScreen({ x, y }: { x: number; y: number }): Point {
    return [this.origin[0] + x * this.along, this.origin[1] - y * this.across];
  }

  toMap([x, y]: Point): Point {
    return [(x - this.origin[0]) / this.along, (this.origin[1] - y) / this.across];
  }

  isInView([x, y]: Point): boolean {
    return x >= 0 && x <= this.fit.width && y >= 0 && y <= this.fit.mapHeight;
  }
}
