import {
  AmbientLight,
  BufferGeometry,
  Color,
  DirectionalLight,
  DoubleSide,
  EdgesGeometry,
  InstancedMesh,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  PerspectiveCamera,
  Raycaster,
  Scene,
  SphereGeometry,
  Vector2,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { MappedJoint, Point } from "../map/mapped-joint";
import type { Picture } from "../map/picture";
import type { Spot } from "../map/readout";
import { colourOf, placesOf, Surface } from "./surface";

const FIELD_OF_VIEW = 30;
const [INK, FREE, ACCENT] = [new Color("#14202b"), new Color("#66737f"), new Color("#c2185b")];

/** In degrees. The surface has no sharper fold, so only its rim is drawn. */
const FOLD = 60;

const balls = (count: number) => new InstancedMesh(new SphereGeometry(1, 10, 6), new MeshBasicMaterial(), count);

/** A joint in aircraft coordinates, with z up. It is drawn only when something has changed. */
export class JointScene {
  readonly #scene = new Scene();
  readonly #camera = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly #renderer: WebGLRenderer;
  readonly #controls: OrbitControls;
  readonly #places: Vector3[];
  readonly #radius: number;
  readonly #surface: Surface;
  readonly #skin: Mesh;
  readonly #holes: InstancedMesh;
  /** A single row of nodes is in no triangle, so each of its nodes is a ball. */
  readonly #loneNodes: number[];
  readonly #lone: InstancedMesh;

  /** @throws If the browser has no WebGL. */
  constructor(
    canvas: HTMLCanvasElement,
    private readonly mapped: MappedJoint,
  ) {
    // A printout reads the picture after it was drawn.
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.#renderer.setClearColor("#eef1f4");
    this.#places = placesOf(mapped);
    this.#radius = this.#places.reduce((most, place) => Math.max(most, place.length()), mapped.drawing.spacing);
    this.#surface = new Surface(mapped, this.#places);
    this.#skin = new Mesh(this.#surface.geometry, new MeshLambertMaterial({ vertexColors: true, side: DoubleSide }));
    this.#holes = balls(mapped.joint.holes.length);
    const onSurface = new Set(mapped.drawing.triangles);
    this.#loneNodes = [...this.#places.keys()].filter((node) => !onSurface.has(node));
    this.#lone = balls(this.#loneNodes.length);
    this.#scene.add(this.#skin, this.#rim(), this.#holes, this.#lone, this.#camera);
    this.#addLights();
    this.#camera.up.set(0, 0, 1);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.addEventListener("change", () => this.#draw());
    this.showWhole();
  }

  show({ field, pair, marks: { layout, picked } }: Picture): void {
    const { mapped } = this;
    const fastened = new Set(layout?.holes);
    const size = 0.13 * mapped.holePitch;
    this.#surface.paint(field, pair);
    mapped.joint.holes.forEach(({ node }, hole) => {
      const stands = fastened.has(hole) || hole === picked;
      const colour = fastened.has(hole) ? INK : FREE;
      const radius = stands ? Math.max(1.5 * size, this.#radius / 70) : 0.6 * size;
      this.#placeBall(this.#holes, hole, node, radius, hole === picked ? ACCENT : colour);
    });
    this.#loneNodes.forEach((node, index) =>
      this.#placeBall(this.#lone, index, node, mapped.drawing.spacing / 2, colourOf(mapped, field, node)),
    );
    this.#draw();
  }

  resize(width: number, height: number): void {
    this.#renderer.setPixelRatio(devicePixelRatio);
    this.#renderer.setSize(width, height, false);
    this.#camera.aspect = width / height;
    this.#camera.updateProjectionMatrix();
    this.#draw();
  }

  /** From a little to the side of the joint's top, so that both its face and its curve show. */
  showWhole(): void {
    const way = this.#meanNormal()
      .add(new Vector3(0.5, -0.45, 0.3))
      .normalize();
    const slope = Math.tan((FIELD_OF_VIEW / 2) * (Math.PI / 180));
    const distanceToSee = (place: Vector3) => place.dot(way) + place.clone().cross(way).length() / slope;
    const distance = 1.04 * this.#places.reduce((most, place) => Math.max(most, distanceToSee(place)), this.#radius);
    this.#camera.position.copy(way.multiplyScalar(distance));
    [this.#camera.near, this.#camera.far] = [distance / 200, 10 * distance];
    [this.#controls.minDistance, this.#controls.maxDistance] = [distance / 50, 3 * distance];
    this.#controls.target.set(0, 0, 0);
    this.#controls.update();
  }

  /** In radians. */
  turn(left: number, up: number): void {
    this.#controls.rotateLeft(left);
    this.#controls.rotateUp(up);
  }

  /** @param place As shares of the canvas, from its top left. */
  spotAt([right, down]: Point): Spot | undefined {
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(2 * right - 1, 1 - 2 * down), this.#camera);
    const hit = ray.intersectObjects([this.#holes, this.#lone, this.#skin]).at(0);
    if (!hit) return undefined;
    const [ball, { holes }] = [hit.instanceId ?? 0, this.mapped.joint];
    if (hit.object === this.#holes) return { node: holes[ball].node, hole: ball };
    const node = hit.object === this.#lone ? this.#loneNodes[ball] : this.#surface.owners[hit.faceIndex ?? 0];
    const hole = holes.findIndex((each) => each.node === node);
    return { node, hole: hole < 0 ? undefined : hole };
  }

  dispose(): void {
    this.#controls.dispose();
    this.#renderer.dispose();

    // A browser keeps only a few contexts, and would end an arbitrary one.
    this.#renderer.forceContextLoss();
  }

  #draw(): void {
    this.#renderer.render(this.#scene, this.#camera);
  }

  #meanNormal(): Vector3 {
    const normals = this.mapped.joint.nodes.map(({ normal }) => new Vector3(normal?.x, normal?.y, normal?.z));
    return normals.reduce((sum, normal) => sum.add(normal), new Vector3()).divideScalar(normals.length);
  }

  #rim(): LineSegments {
    const whole = new BufferGeometry().setFromPoints(this.#places).setIndex(this.mapped.drawing.triangles);
    return new LineSegments(new EdgesGeometry(whole, FOLD), new LineBasicMaterial({ color: FREE }));
  }

  /** Most of the light has no direction, so that the colours stay near those of the legend. */
  #addLights(): void {
    const headlight = new DirectionalLight("#fff", 0.25 * Math.PI);
    headlight.position.set(0, 0, 0);
    this.#camera.add(headlight);
    this.#scene.add(new AmbientLight("#fff", 0.78 * Math.PI));
  }

  #placeBall(set: InstancedMesh, index: number, node: number, radius: number, colour: Color): void {
    set.setMatrixAt(index, new Matrix4().makeScale(radius, radius, radius).setPosition(this.#places[node]));
    set.setColorAt(index, colour);
    set.instanceMatrix.needsUpdate = true;
    set.boundingSphere = null;
    if (set.instanceColor) set.instanceColor.needsUpdate = true;
  }
}
