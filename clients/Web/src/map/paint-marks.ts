import type { MappedJoint, Point } from "./mapped-joint";
import { isSafeToDrill, type Marks } from "./picture";
import type { Projection } from "./projection";
import { cssOf, type Scale } from "./scales";

const [INK, WHITE, ACCENT] = ["#14202b", "#fff", "#c2185b"];

/** Draws the holes and all else that marks a place. Each mark has a dark and a light part, to show on any colour. */
export class MarkPainter {
  readonly #radius: number;

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly mapped: MappedJoint,
    private readonly projection: Projection,
  ) {
    const room = mapped.holePitch * Math.min(0.4 * projection.along, 0.22 * projection.across);
    this.#radius = Math.min(Math.max(room, 1.2), 5.5);
  }

  /** @param cursor The hole that the keyboard is at. */
  paint(marks: Marks, scale: Scale | undefined, cursor?: number): void {
    const { layout, required = [], forbidden = [], picked, move, drilled = [], points, gauged = [] } = marks;
    if (points) this.#measuredPoints(points);
    else this.#freeHoles(marks.existing);
    for (const hole of this.#known(forbidden)) this.#cross(hole);
    for (const hole of drilled) {
      this.#square(hole.hole, scale?.tolerance ? cssOf(scale.colour(hole.gap)) : WHITE, !isSafeToDrill(hole));
    }
    this.#known(layout?.holes ?? []).forEach((hole, index) => this.#fastener(hole, layout?.shares?.at(index) ?? 1));
    for (const hole of this.#known(required)) this.#disc(hole, Math.max(1, 0.4 * this.#radius), WHITE);
    for (const { node, label } of gauged) if (node) this.#gaugePoint(this.projection.toScreen(node), label);
    if (move) this.#move(move);
    for (const hole of marks.changed ?? []) this.#ring(hole, 5, ACCENT);
    if (picked !== undefined) this.#ring(picked, 7, ACCENT);
    if (cursor !== undefined) this.#ring(cursor, 11, INK);
  }

  #known(holes: number[]): number[] {
    return holes.filter((hole) => hole in this.mapped.joint.holes);
  }

  #placeOf(hole: number): Point {
    return this.projection.toScreen(this.mapped.nodeOf(hole));
  }

  #finish(fill: string | undefined, line?: string, width = 1): void {
    const { pen } = this;
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [fill ?? WHITE, line ?? WHITE, width];
    if (fill) pen.fill();
    if (line) pen.stroke();
    pen.beginPath();
  }

  #circle([x, y]: Point, radius: number): void {
    this.pen.moveTo(x + radius, y);
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  #disc(hole: number, radius: number, fill: string, line?: string, width?: number): void {
    this.#circle(this.#placeOf(hole), radius);
    this.#finish(fill, line, width);
  }

  #freeHoles(existing?: number[]): void {
    const all = [...this.mapped.joint.holes.keys()];
    this.pen.beginPath();
    for (const hole of existing ? all : []) this.#circle(this.#placeOf(hole), Math.min(1.8, this.#radius));
    this.#finish(INK, WHITE, 0.8);
    for (const hole of existing ?? all) this.#circle(this.#placeOf(hole), this.#radius);
    this.#finish(WHITE, INK, Math.min(1.2, this.#radius / 3));
  }

  #measuredPoints(points: Point[]): void {
    this.pen.beginPath();
    for (const [x, y] of points) this.#circle(this.projection.toScreen({ x, y }), points.length > 500 ? 1 : 2.5);
    this.#finish(INK, WHITE, points.length > 500 ? 0.4 : 1);
  }

  #fastener(hole: number, share: number): void {
    this.#disc(hole, (this.#radius + 2.2) * Math.sqrt(share), INK, WHITE, Math.min(2, this.#radius));
  }

  #cross(hole: number): void {
    const [[x, y], reach] = [this.#placeOf(hole), this.#radius + 1.5];
    for (const [line, width] of [
      [WHITE, 4],
      [INK, 1.8],
    ] as const) {
      for (const slant of [reach, -reach]) {
        this.pen.moveTo(x - reach, y - slant);
        this.pen.lineTo(x + reach, y + slant);
      }
      this.#finish(undefined, line, width);
    }
  }

  #square(hole: number, fill: string, standsOnCorner: boolean): void {
    const half = this.#radius + 1.5;
    this.pen.save();
    this.pen.translate(...this.#placeOf(hole));
    this.pen.rotate(standsOnCorner ? Math.PI / 4 : 0);
    this.pen.rect(-half, -half, 2 * half, 2 * half);
    this.#finish(fill, INK);
    this.pen.restore();
  }

  #gaugePoint([x, y]: Point, label: string): void {
    const { pen } = this;
    pen.moveTo(x, y - 8);
    pen.lineTo(x + 7, y + 4);
    pen.lineTo(x - 7, y + 4);
    pen.closePath();
    this.#finish(ACCENT, WHITE, 1.5);
    pen.save();
    [pen.font, pen.textAlign, pen.textBaseline] = ["bold 12px system-ui, sans-serif", "center", "middle"];
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [INK, WHITE, 3, "round"];
    const labelY = y < 24 ? y + 13 : y - 15;
    pen.strokeText(label, x, labelY);
    pen.fillText(label, x, labelY);
    pen.restore();
  }

  #ring(hole: number, distance: number, colour: string): void {
    for (const [line, width] of [
      [WHITE, 4.5],
      [colour, 2.5],
    ] as const) {
      this.#circle(this.#placeOf(hole), this.#radius + distance);
      this.#finish(undefined, line, width);
    }
  }

  #move({ remove, add }: NonNullable<Marks["move"]>): void {
    const [freed, filled] = [this.#known(remove), this.#known(add)];
    for (const hole of [...freed, ...filled]) this.#ring(hole, 5, ACCENT);
    if (freed.length !== 1 || filled.length !== 1) return;
    this.pen.moveTo(...this.#placeOf(freed[0]));
    this.pen.lineTo(...this.#placeOf(filled[0]));
    this.#finish(undefined, ACCENT, 2);
  }
}
