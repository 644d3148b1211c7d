import { fill, h } from "./dom.js";
import { holeToward } from "./hole-keys.js";
import { Landmarks } from "./landmarks.js";
import { NO_CONTACT } from "./scale.js";
import { hasPlaces, isPlain, Stack } from "./stack.js";
import { aircraftPlace, isSafeToDrill } from "./words.js";

/** @typedef {import("./raster.js").Raster} Raster */
/** @typedef {{ x: number, y: number, zoom: number, onChange: (() => void)[] }} Viewpoint The centre in mm. Maps that share one move together. */
/** @typedef {{ offsetX: number, offsetY: number }} Offset A place on the canvas. */

const INK = "#14202b";
const MARGIN = 22;
/** An unrolled joint that is so many times as long as wide is stretched across, or it would be a hairline. */
const SLENDER = 24;

/** One picture of the joint, to scale. */
export class JointMap {
  #canvas = h("canvas", { role: "application", tabIndex: 0, ariaLabel: "Map" });
  #caption = h("figcaption");
  #tip = h("div", { className: "tip", role: "status", hidden: true });
  /** The hole that the keyboard is at, or -1. */
  #cursor = -1;
  /** @type {Picture | null} */
  #picture = null;
  /** @type {OffscreenCanvas | null} */
  #image = null;

  /**
   * @param {Job} run @param {Joint} joint @param {Raster} raster @param {Viewpoint} view
   * @param {(hole: number) => void} onHole
   */
  constructor(run, joint, raster, view, onHole) {
    this.joint = joint;
    this.raster = raster;
    this.view = view;
    this.stack = new Stack(joint);
    this.landmarks = new Landmarks(joint, raster);
    this.forbidden = new Set(run.spec.forbidden);
    this.zone = new Set(joint.toleranceZone);
    this.element = h("figure", {}, this.#caption, this.#canvas, this.#tip);
    this.#canvas.style.aspectRatio = String(Math.min(7, Math.max(1.2, 0.8 * raster.width / raster.height)));
    if (!isPlain(joint)) this.#canvas.className = "labelled";
    view.onChange.push(() => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
    this.#listen(onHole);
    this.#listenToKeys(onHole);
  }

  /** @param {Picture} picture */
  show(picture) {
    const { values, scale, face } = picture;
    const opacity = (/** @type {number} */ node) => (this.zone.size === 0 || this.zone.has(node) ? 255 : 90);
    this.#picture = picture;
    const colours = values?.map((value) => (value === null ? NO_CONTACT : scale.colour(value)));
    const colourOf = (/** @type {number} */ node) => colours?.[node] ?? [226, 230, 234];
    this.#image = this.raster.paint(this.joint.nodes.map((_, node) => [...colourOf(node), opacity(node)]), face);
    this.#canvas.ariaLabel = `${picture.title}: ${picture.note}. Arrow keys go from hole to hole; Enter picks one.`;
    fill(this.#caption, h("b", {}, picture.title), h("span", {}, picture.note));
    this.#draw();
    if (document.activeElement === this.#canvas && this.#canvas.matches(":focus-visible")) this.#showCursor();
  }

  /** The pixels that the map may be high. */
  get #mostHeight() {
    return Math.max(1, this.#canvas.clientHeight - MARGIN - 8 - 2 * this.landmarks.room);
  }

  /** Pixels per mm. */
  get #scale() {
    const { width, height } = this.raster;
    return this.view.zoom * Math.min((this.#canvas.clientWidth - 8) / width, this.#mostHeight / height);
  }

  /** Pixels per mm up the map. A slender joint fills the height, until zooming in brings it to scale. */
  get #scaleAcross() {
    const isSlender = hasPlaces(this.joint) && this.raster.width > SLENDER * this.raster.height;
    return Math.max(this.#scale, isSlender ? this.#mostHeight / this.raster.height : 0);
  }

  /** A stretched map has no room to move up or down. */
  get #middleY() {
    return this.#scaleAcross > this.#scale ? this.raster.top - this.raster.height / 2 : this.view.y;
  }

  /** @param {{ x: number, y: number }} place */
  #toScreen({ x, y }) {
    return [
      this.#canvas.clientWidth / 2 + (x - this.view.x) * this.#scale,
      (this.#canvas.clientHeight - MARGIN) / 2 - (y - this.#middleY) * this.#scaleAcross,
    ];
  }

  /** @param {Offset} event */
  #placeOf({ offsetX, offsetY }) {
    return {
      x: this.view.x + (offsetX - this.#canvas.clientWidth / 2) / this.#scale,
      y: this.#middleY - (offsetY - (this.#canvas.clientHeight - MARGIN) / 2) / this.#scaleAcross,
    };
  }

  /** @param {Offset} event */
  #holeAt({ offsetX, offsetY }) {
    const { toScreen } = this.#frame();
    const places = this.joint.holes.map(({ node }) => toScreen(this.joint.nodes[node]));
    const distances = places.map(({ x, y }) => Math.hypot(x - offsetX, y - offsetY));
    const least = Math.min(...distances);
    return least < 11 ? distances.indexOf(least) : -1;
  }

  /** @param {(hole: number) => void} onHole */
  #listen(onHole) {
    let dragged = 0;
    /** @type {number[] | null} */
    let grip = null;
    this.#canvas.onpointerdown = (event) => {
      [dragged, grip] = [0, [event.clientX, event.clientY]];
      this.#canvas.setPointerCapture(event.pointerId);
    };
    this.#canvas.onpointermove = (event) => {
      if (!grip) return this.#hover(event);
      const [dx, dy] = [event.clientX - grip[0], event.clientY - grip[1]];
      [dragged, grip] = [dragged + Math.hypot(dx, dy), [event.clientX, event.clientY]];
      return moveView(this.view, this.raster, { x: this.view.x - dx / this.#scale, y: this.view.y + dy / this.#scale }, this.view.zoom);
    };
    this.#canvas.onpointerup = (event) => {
      grip = null;
      this.#hover(event);
      if (dragged < 5 && this.#holeAt(event) >= 0) onHole(this.#cursor = this.#holeAt(event));
    };
    this.#canvas.onpointercancel = () => { grip = null; };
    this.#canvas.onpointerleave = () => { this.#tip.hidden = true; };
    this.#canvas.addEventListener("wheel", (event) => {
      if (this.view.zoom === 1 && event.deltaY >= 0) return;
      event.preventDefault();
      const [place, factor] = [this.#placeOf(event), event.deltaY < 0 ? 1.3 : 1 / 1.3];
      moveView(this.view, this.raster, { x: place.x + (this.view.x - place.x) / factor, y: place.y + (this.view.y - place.y) / factor }, this.view.zoom * factor);
    }, { passive: false });
  }

  /** @param {(hole: number) => void} onHole */
  #listenToKeys(onHole) {
    this.#canvas.onkeydown = (event) => {
      const isPick = event.key === "Enter" || event.key === " ";
      const hole = isPick ? this.#cursor : holeToward(this.joint, this.#cursor, event.key);
      if (hole < 0 || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.#cursor = hole;
      moveView(this.view, this.raster, this.joint.nodes[this.joint.holes[hole].node], this.view.zoom);
      this.#showCursor();
      if (isPick) onHole(hole);
    };
    this.#canvas.onblur = () => {
      this.#tip.hidden = true;
      this.#draw();
    };
  }

  #showCursor() {
    if (this.#cursor < 0) return;
    const [offsetX, offsetY] = this.#toScreen(this.joint.nodes[this.joint.holes[this.#cursor].node]);
    this.#hover({ offsetX, offsetY }, this.#cursor);
  }

  /** @param {Offset} event @param {number} hole */
  #hover(event, hole = this.#holeAt(event)) {
    const place = this.#placeOf(event);
    const face = this.#picture?.face ?? -1;
    const index = hole >= 0 ? this.joint.holes[hole].node : this.raster.nodeAt(place, face);
    this.#canvas.style.cursor = hole >= 0 ? "pointer" : "";
    this.#tip.hidden = index < 0 || !this.#picture;
    if (index < 0 || !this.#picture) return;
    const { values, scale, layout } = this.#picture;
    const value = values?.[index] ?? null;
    const drilled = this.#picture.drilled?.find((each) => each.hole === hole);
    fill(this.#tip, values && h("b", {}, value === null ? "No contact" : scale.format(value)),
      drilled && h("b", {}, `${scale.format(drilled.gap)} under the drill`), ...this.#describe(index),
      hole >= 0 && h("div", {}, `Hole ${this.joint.holes[hole].id}, ${layout.holes.includes(hole) ? "fastened" : "free"}`));
    this.#tip.style.left = `${Math.min(event.offsetX + 14, this.#canvas.clientWidth - this.#tip.offsetWidth)}px`;
    this.#tip.style.top = `${this.#canvas.offsetTop + event.offsetY + 16}px`;
  }

  /** @param {number} index */
  #describe(index) {
    const node = this.joint.nodes[index];
    const onMap = `(${Number(node.x.toFixed(2))}, ${Number(node.y.toFixed(2))})`;
    const parts = this.stack.partsAt[index].map((part) => this.joint.parts[part].name);
    return [
      h("div", {}, `Node ${node.id} at ${node.place ? `aircraft x, y, z ${aircraftPlace(node)}` : onMap}`),
      !isPlain(this.joint) && h("div", {}, `Parts: ${parts.join(", ") || "none"}`),
    ];
  }

  /** Reads the canvas's size once, since it is asked for the place of every node. */
  #frame() {
    const [[originX, originY], scale, across] = [this.#toScreen({ x: 0, y: 0 }), this.#scale, this.#scaleAcross];
    const toScreen = (/** @type {Point} */ { x, y }) => ({ x: originX + x * scale, y: originY - y * across });
    return { width: this.#canvas.clientWidth, height: this.#canvas.clientHeight - MARGIN, scale, toScreen };
  }

  #draw() {
    const [pen, ratio] = [this.#canvas.getContext("2d"), Math.max(2, devicePixelRatio)];
    if (!pen || !this.#picture || !this.#image) return;
    [this.#canvas.width, this.#canvas.height] = [this.#canvas.clientWidth * ratio, this.#canvas.clientHeight * ratio];
    pen.scale(ratio, ratio);
    const [scale, [left, top]] = [this.#scale, this.#toScreen({ x: this.raster.left, y: this.raster.top })];
    pen.imageSmoothingEnabled = scale * this.raster.spacing < 2;
    pen.drawImage(this.#image, left, top, this.raster.width * scale, this.raster.height * this.#scaleAcross);
    pen.strokeStyle = "#9aa7b2";
    if (isPlain(this.joint)) pen.strokeRect(left, top, this.raster.width * scale, this.raster.height * scale);
    else this.landmarks.drawOutlines(pen, this.#frame());
    const cell = Math.sqrt(scale * this.#scaleAcross) * this.raster.spacing;
    this.#drawHoles(pen, this.#picture, Math.min(7, 0.3 * cell));
    this.#drawDrilled(pen, this.#picture, Math.min(10, Math.max(3, 0.45 * cell)));
    this.landmarks.drawLabels(pen, this.#frame());
    this.#drawRuler(pen, scale);
  }

  /** @param {CanvasRenderingContext2D} pen @param {Picture} picture @param {number} radius */
  #drawHoles(pen, { layout, move }, radius) {
    const { toScreen } = this.#frame();
    const placeOf = (/** @type {number} */ hole) => {
      const { x, y } = toScreen(this.joint.nodes[this.joint.holes[hole].node]);
      return [x, y];
    };
    const circle = (/** @type {number} */ hole, /** @type {number} */ size, /** @type {string} */ line, /** @type {number} */ width) => {
      const [x, y] = placeOf(hole);
      pen.beginPath();
      pen.arc(x, y, size, 0, 2 * Math.PI);
      for (const slant of this.forbidden.has(this.joint.holes[hole].id) ? [0.7 * size, -0.7 * size] : []) {
        pen.moveTo(x - 0.7 * size, y - slant);
        pen.lineTo(x + 0.7 * size, y + slant);
      }
      [pen.strokeStyle, pen.lineWidth] = [line, width];
      pen.stroke();
    };
    const known = (/** @type {number} */ hole) => hole in this.joint.holes;
    if (radius > 1.5) this.joint.holes.forEach((_, hole) => circle(hole, 0.8 * radius, "#14202b99", 1));
    pen.fillStyle = INK;
    layout.holes.filter(known).forEach((hole, i) => {
      circle(hole, Math.max(1.5, radius + 1) * Math.sqrt(layout.shares?.[i] ?? 1), "#fff", Math.min(3, 1 + radius));
      pen.fill();
    });
    if (this.#cursor >= 0 && this.#canvas.matches(":focus-visible")) circle(this.#cursor, radius + 8, INK, 2.5);
    if (move?.shares.length === 0) [...move.remove, ...move.add].filter(known).forEach((hole) => circle(hole, radius + 5, "#c2185b", 2));
    if (move?.remove.length !== 1 || move.add.length !== 1 || ![...move.remove, ...move.add].every(known)) return;
    const [[fromX, fromY], [toX, toY]] = [placeOf(move.remove[0]), placeOf(move.add[0])];
    pen.beginPath();
    pen.moveTo(fromX, fromY);
    pen.lineTo(toX, toY);
    pen.stroke();
  }

  /**
   * A square in the colour of each drilling gap. It stands on its corner where that is too wide.
   * @param {CanvasRenderingContext2D} pen @param {Picture} picture @param {number} half
   */
  #drawDrilled(pen, { drilled, scale }, half) {
    const { toScreen } = this.#frame();
    [pen.strokeStyle, pen.lineWidth] = [INK, 1];
    for (const hole of drilled ?? []) {
      const { x, y } = toScreen(this.joint.nodes[this.joint.holes[hole.hole].node]);
      pen.save();
      pen.translate(x, y);
      pen.rotate(isSafeToDrill(hole) ? 0 : Math.PI / 4);
      pen.fillStyle = `rgb(${scale.colour(hole.gap)})`;
      pen.fillRect(-half, -half, 2 * half, 2 * half);
      pen.strokeRect(-half, -half, 2 * half, 2 * half);
      pen.restore();
    }
  }

  /** @param {CanvasRenderingContext2D} pen @param {number} scale */
  #drawRuler(pen, scale) {
    const length = 10 ** Math.floor(Math.log10(160 / scale));
    const base = this.#canvas.clientHeight - 8;
    pen.clearRect(0, base - 12, this.#canvas.clientWidth, MARGIN);
    [pen.fillStyle, pen.font] = ["#566573", "11px system-ui, sans-serif"];
    pen.fillRect(4, base - 4, length * scale, 3);
    const stretch = this.#scaleAcross / scale;
    const note = stretch > 1 ? ` along; stretched ${stretch.toFixed(1)} times across` : "";
    pen.fillText(`${length} mm${note}`, 10 + length * scale, base + 1);
  }
}

/** @param {Viewpoint} view @param {Raster} raster @param {{ x: number, y: number }} centre @param {number} zoom */
export function moveView(view, raster, centre, zoom) {
  view.zoom = Math.min(Math.max(zoom, 1), Math.max(1, Math.max(raster.width, raster.height) / raster.spacing / 6));
  const within = (/** @type {number} */ at, /** @type {number} */ middle, /** @type {number} */ size) => middle + Math.sign(at - middle) * Math.min(Math.abs(at - middle), size / 2 * (1 - 1 / view.zoom));
  view.x = within(centre.x, raster.left + raster.width / 2, raster.width);
  view.y = within(centre.y, raster.top - raster.height / 2, raster.height);
  view.onChange.forEach((redraw) => redraw());
}

/** @param {Raster} raster @returns {Viewpoint} */
export function wholeView(raster) {
  const view = { x: 0, y: 0, zoom: 1, onChange: [] };
  moveView(view, raster, view, 1);
  return view;
}
