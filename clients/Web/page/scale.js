import { h } from "./dom.js";
import { percent } from "./words.js";

// Blue and orange stay apart under every common colour blindness, and each ramp also runs from light to dark.
const BLUES = [[247, 251, 255], [158, 202, 225], [49, 130, 189]];
const ORANGES = [[254, 209, 140], [236, 112, 20], [102, 37, 6]];

/** A grey that no value has. */
export const NO_CONTACT = [217, 217, 217];

/** @param {number[][]} stops @param {number} share */
function along(stops, share) {
  const at = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const low = Math.min(Math.floor(at), stops.length - 2);
  return stops[low].map((part, i) => Math.round(part + (stops[low + 1][i] - part) * (at - low)));
}

/** The tolerance is in the middle of the scale: blue within it, orange over it. @param {number} tolerance @param {number} largest @returns {Scale} */
export function gapScale(tolerance, largest) {
  const top = Math.max(largest, 2 * tolerance);
  return {
    title: "Gap", top, pivot: tolerance,
    format: (value) => `${Number(value.toFixed(4))} mm`,
    colour: (value) => (value <= tolerance ? along(BLUES, value / tolerance) : along(ORANGES, (value - tolerance) / (top - tolerance))),
  };
}

/** @param {number} largest @returns {Scale} */
export function forceScale(largest) {
  const top = largest || 1;
  return { title: "Contact force", top, pivot: null, format: (value) => `${Number(value.toPrecision(4))} N`, colour: (value) => along([BLUES[0], [140, 150, 198], [77, 0, 75]], value / top) };
}

/** @type {Scale} */
export const shareScale = { title: "Samples over tolerance", top: 1, pivot: null, format: percent, colour: (value) => (value > 0 ? along(ORANGES, value) : BLUES[0]) };

/** @param {Scale} scale @param {(string | false)[]} notes More keys, for the joints that need them. */
export function legend({ title, top, pivot, format, colour }, notes) {
  const valueAt = (/** @type {number} */ share) => (pivot === null ? share * top : share < 0.5 ? 2 * share * pivot : pivot + (2 * share - 1) * (top - pivot));
  const ramp = h("div", { className: pivot === null ? "ramp" : "ramp marked" });
  ramp.style.background = `linear-gradient(to right, ${[0, 0.25, 0.499, 0.501, 0.75, 1].map((share) => `rgb(${colour(valueAt(share))}) ${100 * share}%`)})`;
  return h("div", { className: "legend" }, h("span", {}, title),
    h("div", {}, ramp, h("div", { className: "ticks" }, h("span", {}, "0"), pivot !== null && h("b", {}, `tolerance ${format(pivot)}`), h("span", {}, format(Number(top.toPrecision(3)))))),
    h("span", {}, "● fastened   ○ free   ⊗ forbidden"), ...notes.map((note) => note && h("span", {}, note)));
}
