import { polygonContains } from "d3-polygon";
import type { Cells, Joint, JointDrawing, Node } from "../api/messages";

export type Point = [x: number, y: number];

export interface Cell {
  node: number;
  corners: Point[];
}

export interface Box {
  left: number;
  right: number;
  bottom: number;
  top: number;
}

/** Stands for every pair of parts at once. */
export const ALL_PAIRS = -1;

export const pointsIn = (coordinates: number[]): Point[] =>
  Array.from({ length: coordinates.length / 2 }, (_, index) => [coordinates[2 * index], coordinates[2 * index + 1]]);

function cellsOf(cells: Cells | undefined, nodes: number[]): Cell[] {
  const corners = pointsIn(cells?.corners ?? []);
  let end = 0;
  return nodes.map((node, index) => {
    const size = cells?.sizes[index] ?? 0;
    end += size;
    return { node, corners: corners.slice(end - size, end) };
  });
}

export function boxAround(points: Point[]): Box {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const [x, y] of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.bottom, box.top] = [Math.min(box.bottom, y), Math.max(box.top, y)];
  }
  return box;
}

/** A joint with the shapes that the server has drawn of it, ready for look-ups. */
export class MappedJoint {
  readonly cells: Cell[];
  readonly box: Box;
  readonly #pairCells: Cell[][];
  readonly #zone: Set<number>;
  readonly #holeById: Map<string, number>;

  /** @param isCorrupt A matrix does not fit what it was reduced from, so every gap on it is wrong. */
  constructor(
    readonly joint: Joint,
    readonly drawing: JointDrawing,
    readonly isCorrupt = false,
  ) {
    this.cells = cellsOf(drawing.cells, [...joint.nodes.keys()]);
    this.box = boxAround(this.cells.flatMap((cell) => cell.corners));
    this.#pairCells = drawing.pairs.map((pair) => (pair.cells ? cellsOf(pair.cells, pair.nodes) : this.cells));
    this.#zone = new Set(joint.toleranceZone);
    this.#holeById = new Map(joint.holes.map(({ id }, hole) => [id, hole]));
  }

  /** Whether its nodes have aircraft coordinates, so that its map is unrolled. */
  get isInSpace(): boolean {
    return this.joint.nodes[0].place !== undefined;
  }

  /** Whether the tolerance applies to a part of the joint only. */
  get hasZone(): boolean {
    return this.#zone.size > 0 && this.#zone.size < this.joint.nodes.length;
  }

  /** About how far apart the holes are, in mm. */
  get holePitch(): number {
    return this.drawing.spacing * Math.sqrt(this.joint.nodes.length / this.joint.holes.length);
  }

  isInZone(node: number): boolean {
    return this.#zone.size === 0 || this.#zone.has(node);
  }

  nodeOf(hole: number): Node {
    return this.joint.nodes[this.joint.holes[hole].node];
  }

  /** An id that the joint lacks is left out. */
  holesNamed(ids: string[]): number[] {
    return ids.flatMap((id) => this.#holeById.get(id) ?? []);
  }

  /** A forged history may name a hole that the joint lacks. */
  idsOf(holes: number[]): string[] {
    return holes.map((hole) => (hole in this.joint.holes ? this.joint.holes[hole].id : "?"));
  }

  /** From the top down. */
  partsAt(node: number): string[] {
    return this.joint.parts
      .filter(({ covers }) => covers.length === 0 || covers.includes(node))
      .map(({ name }) => name);
  }

  /** The cells of each pair that is shown, in the order of painting. The smaller lies on top, so its edge shows. */
  layersOf(pair: number): Cell[][] {
    if (pair !== ALL_PAIRS) return [this.#pairCells[pair]];
    return [...new Set(this.#pairCells)].sort((one, other) => other.length - one.length);
  }

  /** The node whose colour a place on the map has. */
  nodeAt(place: Point, pair: number): number | undefined {
    const fromTheTop = [this.cells, ...this.layersOf(pair)].reverse();
    for (const layer of new Set(fromTheTop)) {
      const found = layer.find(({ corners }) => polygonContains(corners, place));
      if (found) return found.node;
    }
    return undefined;
  }

  /**
   * Each node's largest value, or null where the parts do not touch.
   * @param lists For each pair of parts, a value at each of its nodes.
   */
  spread(lists: number[][], pair: number): (number | null)[] {
    const largest = this.joint.nodes.map((): number | null => null);
    for (const shown of pair === ALL_PAIRS ? lists.keys() : [pair]) {
      lists[shown].forEach((value, index) => {
        const node = this.drawing.pairs[shown].nodes[index];
        largest[node] = Math.max(largest[node] ?? -Infinity, value);
      });
    }
    return largest;
  }
}
