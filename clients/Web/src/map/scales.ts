import { gauged, isOver, newtons, percent } from "../words/figures";

export type Colour = readonly [red: number, green: number, blue: number];

/** How the values of a map are coloured and written. */
export interface Scale {
  title: string;
  top: number;
  /** It lies in the middle of the ramp. */
  tolerance?: number;
  /** What the legend calls that middle, unless it is the tolerance of the gap. */
  middle?: string;
  /** What a place with no value is, unless the parts just do not touch there. */
  absent?: string;
  /** Whether the values count only within the tolerance zone. */
  isZoned: boolean;
  format(value: number): string;
  colour(value: number): Colour;
}

// Blue and orange stay apart under every common colour blindness, and each ramp also runs from light to dark.
const BLUES: Colour[] = [
  [247, 251, 255],
  [158, 202, 225],
  [49, 130, 189],
];
const ORANGES: Colour[] = [
  [254, 209, 140],
  [236, 112, 20],
  [102, 37, 6],
];
const PURPLES: Colour[] = [BLUES[0], [176, 182, 218], [112, 72, 160]];

/** A grey that no value has. */
export const NO_VALUE: Colour = [217, 217, 217];

/** Cells of one shade are painted together, so a ramp has only so many. */
const SHADES = 48;

function along(stops: Colour[], share: number): Colour {
  const at = (Math.round(SHADES * Math.min(Math.max(share || 0, 0), 1)) / SHADES) * (stops.length - 1);
  const low = Math.min(Math.floor(at), stops.length - 2);
  const mixed = (part: number) => Math.round(stops[low][part] + (stops[low + 1][part] - stops[low][part]) * (at - low));
  return [mixed(0), mixed(1), mixed(2)];
}

export const cssOf = (colour: Colour): string => `rgb(${colour.join()})`;

/** Blue within the tolerance, and orange over it. */
export function gapScale(tolerance: number, largest: number): Scale {
  const top = Math.max(largest, 2 * tolerance);
  const colour = (gap: number) =>
    isOver(gap, tolerance) ? along(ORANGES, (gap - tolerance) / (top - tolerance)) : along(BLUES, gap / tolerance);
  return { title: "Predicted gap", top, tolerance, isZoned: true, format: (gap) => gauged(gap, tolerance), colour };
}

/** For values that no tolerance applies to. */
export function plainScale(title: string, largest: number, format: Scale["format"]): Scale {
  const top = largest > 0 ? largest : 1;
  return { title, top, isZoned: false, format, colour: (value) => along(PURPLES, value / top) };
}

export const forceScale = (largest: number): Scale => plainScale("Contact force", largest, newtons);

export const shimScale = (largest: number): Scale => plainScale("Shim", largest, gauged);

export const pressureScale = (largest: number): Scale =>
  plainScale("Contact pressure", largest, (pressure) => `${Number(pressure.toPrecision(3))}\u00a0MPa`);

/** With a limit, it is coloured as the gap is. */
export function strainScale(limit: number, largest: number): Scale {
  const format = (strain: number) => `${strain.toFixed(1)}\u00a0microstrain`;
  const coloured = limit > 0 ? gapScale(limit, largest) : plainScale("", largest, format);
  return {
    ...coloured,
    title: "Strain",
    isZoned: false,
    format,
    middle: `limit ${limit}`,
    absent: "Outside this part",
  };
}

/** Even a small chance matters, so the scale reaches only as far as the largest. */
export function chanceScale(largest: number): Scale {
  const top = Math.max(largest, 0.01);
  const colour = (chance: number) => (chance > 0 ? along(ORANGES, chance / top) : BLUES[0]);
  return { title: "Chance of staying open", top, isZoned: true, format: percent, colour };
}

export const shareScale: Scale = {
  title: "Share of aircraft over the tolerance",
  top: 1,
  isZoned: true,
  format: percent,
  colour: (share) => (share > 0 ? along(ORANGES, share) : BLUES[0]),
};
