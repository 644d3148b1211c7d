const [USUAL_DECIMALS, FINEST_USUAL_DECIMALS, MOST_DECIMALS] = [2, 4, 9];

/** A gap that exceeds the tolerance by less than this, in mm, is the solver's noise. */
const GAP_SLACK = 1e-8;

const rounded = (value: number, decimals: number) => Number(value.toFixed(decimals));

export const isOver = (gap: number, tolerance: number): boolean => gap > tolerance + GAP_SLACK;

function decimalsFor(tolerance: number): number {
  const isCoarse = (decimals: number) => tolerance < 10 ** (1 - decimals) || rounded(tolerance, decimals) !== tolerance;
  let decimals = USUAL_DECIMALS;
  while (decimals < FINEST_USUAL_DECIMALS && isCoarse(decimals)) decimals++;
  return decimals;
}

/**
 * A gap as a feeler gauge would show it, and never on the wrong side of the tolerance. The server's Gauge.cs rounds its
 * texts alike, and one table of examples tests both.
 */
export function gauged(gap: number, tolerance = Infinity): string {
  let decimals = decimalsFor(tolerance);
  while (decimals < MOST_DECIMALS && rounded(gap, decimals) > tolerance !== isOver(gap, tolerance)) decimals++;
  return `${(rounded(gap, decimals) + 0).toFixed(decimals)}\u00a0mm`;
}

export const newtons = (force: number): string => `${force.toFixed(1)}\u00a0N`;

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

/** A value of the search, which tells candidates apart and so needs more digits than a gauge has. */
export const figure = (value: number): string => String(Number(value.toPrecision(5)));

export const whole = (count: number | bigint): string => count.toLocaleString("en");
