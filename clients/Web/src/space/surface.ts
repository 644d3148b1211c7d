import { BufferAttribute, BufferGeometry, Color, SRGBColorSpace, Vector3 } from "three";
import type { MappedJoint } from "../map/mapped-joint";
import { colourAt, type Field, isUnjudged } from "../map/picture";

/** A node outside the tolerance zone gets no colour of the scale, which could read as a gap over the tolerance. */
const UNJUDGED = "#9aa3ab";

/** A triangle becomes six facets. */
const CORNERS = 6 * 3;

/** The nodes about their own middle, since a graphics card's numbers are too coarse for aircraft coordinates. */
export function placesOf({ joint }: MappedJoint): Vector3[] {
  const places = joint.nodes.map(({ place }) => new Vector3(place?.x, place?.y, place?.z));
  const middle = places.reduce((sum, place) => sum.add(place), new Vector3()).divideScalar(places.length);
  return places.map((place) => place.sub(middle));
}

export function colourOf(mapped: MappedJoint, field: Field | undefined, node: number): Color {
  if (isUnjudged(mapped, field, node)) return new Color(UNJUDGED);
  const [red, green, blue] = colourAt(field, node).map((part) => part / 255);
  return new Color().setRGB(red, green, blue, SRGBColorSpace);
}

/**
 * The server's triangles, each shared out among its three nodes. To blend their colours instead would give a gap within
 * the tolerance and one over it a shade that is on no scale.
 */
export class Surface {
  readonly geometry = new BufferGeometry();
  /** The node whose colour each facet takes. */
  readonly owners: number[] = [];

  constructor(
    private readonly mapped: MappedJoint,
    places: Vector3[],
  ) {
    const { triangles } = mapped.drawing;
    const corners: Vector3[] = [];
    for (let first = 0; first < triangles.length; first += 3) {
      const nodes = triangles.slice(first, first + 3);
      const centre = nodes.reduce((sum, node) => sum.add(places[node]), new Vector3()).divideScalar(3);
      nodes.forEach((node, index) => {
        const midwayTo = (step: number) => places[node].clone().lerp(places[nodes[(index + step) % 3]], 0.5);
        corners.push(places[node], midwayTo(1), centre, places[node], centre, midwayTo(2));
        this.owners.push(node, node);
      });
    }
    this.geometry.setFromPoints(corners).computeVertexNormals();
    this.geometry.setAttribute("color", new BufferAttribute(new Float32Array(3 * corners.length), 3));
  }

  /** A triangle is grey unless a pair that is shown touches at all its nodes, as between the skins of a splice. */
  paint(field: Field | undefined, pair: number): void {
    const { triangles } = this.mapped.drawing;
    const layers = this.mapped.layersOf(pair).map((cells) => new Set(cells.map(({ node }) => node)));
    const grey = colourOf(this.mapped, undefined, 0);
    const byNode = this.mapped.joint.nodes.map((_, node) => colourOf(this.mapped, field, node));
    const colours = this.geometry.getAttribute("color");
    for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
      const nodes = triangles.slice(3 * triangle, 3 * triangle + 3);
      const touches = layers.some((layer) => nodes.every((node) => layer.has(node)));
      for (let corner = triangle * CORNERS; corner < (triangle + 1) * CORNERS; corner++) {
        const { r, g, b } = touches ? byNode[this.owners[Math.floor(corner / 3)]] : grey;
        colours.setXYZ(corner, r, g, b);
      }
    }
    colours.needsUpdate = true;
  }
}
