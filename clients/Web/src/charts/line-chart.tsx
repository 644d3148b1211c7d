import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { useWidth } from "../ui/use-width";
import { figure, whole } from "../words/figures";
import type { Series } from "./series";

const HEIGHT = 240;
const COLOURS = ["#1765a3", "#b34700"];
const [QUIET, ACCENT] = ["#4c5a67", "#c2185b"];

interface Chart {
  xTitle: string;
  yTitle: string;
  /** All of one objective. */
  series: Series[];
  /** Draws steps on a logarithmic x, instead of dots on a linear one. */
  isConvergence?: boolean;
}

interface Props extends Chart {
  /** The x at which a line is drawn. */
  marker?: number;
  onPick?: (x: number) => void;
}

/** Each series, and then the line of each target. */
function dataOf(series: Series[]): uPlot.AlignedData {
  const joined = uPlot.join(series.map(({ points }) => [points.map(([x]) => x), points.map(([, y]) => y)]));
  return [...joined, ...series.map(({ target }) => Array.from(joined[0], () => target))] as uPlot.AlignedData;
}

function optionsOf({ xTitle, yTitle, series, isConvergence }: Chart, width: number): uPlot.Options {
  const value = (_: uPlot, y: number | null | undefined) => (typeof y === "number" ? figure(y) : "–");
  const named = (what: string, { name }: Series) => (series.length > 1 ? `${what} of ${name}` : what);
  const lines = series.map((each, index): uPlot.Series => ({
    label: named("Best", each),
    stroke: COLOURS[index],
    width: 2,
    spanGaps: true,
    value,
    paths: isConvergence ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
    points: { show: !isConvergence, size: 8 },
  }));
  const targets = series.map((each, index): uPlot.Series => ({
    label: named("Target", each),
    stroke: COLOURS[index],
    dash: [5, 5],
    points: { show: false },
    value,
  }));
  const ticks = (_: uPlot, xs: (number | null)[]) => xs.map((x) => (x !== null && Number.isInteger(x) ? whole(x) : ""));
  const logarithmic: uPlot.Scale = { distr: 3, range: (_, __, most) => [1, Math.max(most, 2)] };
  return {
    width,
    height: HEIGHT,
    cursor: { drag: { x: false, y: false } },
    scales: {
      x: { time: false, ...(isConvergence ? logarithmic : { range: (_, least, most) => [least - 0.5, most + 0.5] }) },
      y: { range: (_, __, most) => [0, 1.08 * most || 1] },
    },
    axes: [
      { label: xTitle, stroke: QUIET, values: ticks },
      { label: yTitle, stroke: QUIET },
    ],
    series: [{ label: xTitle }, ...lines, ...targets],
  };
}

function drawMarker(plot: uPlot, x: number | undefined): void {
  if (x === undefined) return;
  plot.ctx.fillStyle = ACCENT;
  plot.ctx.fillRect(plot.valToPos(x, "x", true) - 1, plot.bbox.top, 2, plot.bbox.height);
}

export function LineChart(props: Props): JSX.Element {
  const { xTitle, yTitle, series, isConvergence, marker } = props;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const latest = useRef(props);
  const width = useWidth(box);
  const content = JSON.stringify({ xTitle, yTitle, series, isConvergence });
  const isEmpty = series.every(({ points }) => points.length === 0);
  useEffect(() => {
    latest.current = props;
  });
  useEffect(() => {
    if (!box.current || width === 0 || isEmpty) return undefined;
    const chart = JSON.parse(content) as Chart;
    const hooks = { draw: [(drawn: uPlot) => drawMarker(drawn, latest.current.marker)] };
    const made = new uPlot({ ...optionsOf(chart, width), hooks }, dataOf(chart.series), box.current);
    made.over.addEventListener("click", ({ offsetX }) =>
      latest.current.onPick?.(Math.round(made.posToVal(offsetX, "x"))),
    );
    plot.current = made;
    return () => made.destroy();
  }, [content, width, isEmpty]);
  useEffect(() => plot.current?.redraw(false), [marker]);

  const ends = series.flatMap(({ name, points }) => points.slice(-1).map(([, y]) => `${name} ends at ${figure(y)}`));
  return (
    <div ref={box} class="chart" role="img" aria-label={`${yTitle} against ${xTitle}. ${ends.join("; ")}`}>
      {isEmpty && <p class="quiet">No layout within the limits has been found, so there is nothing to plot.</p>}
    </div>
  );
}
