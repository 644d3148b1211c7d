import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { ControlChart, TrendRow } from "../api/messages";
import { useWidth } from "../ui/use-width";
import { figure } from "../words/figures";

const HEIGHT = 220;
const [LINE, QUIET, OUTSIDE] = ["#1765a3", "#4c5a67", "#b3261e"];

export const nameOf = ({ aircraft, runId }: TrendRow): string => aircraft || runId;

/** The values, those beyond a limit again, and then the centre and the limits. */
function dataOf({ points, centre, lower, upper }: ControlChart): uPlot.AlignedData {
  const levels = centre === undefined ? [] : [centre, lower, upper];
  return [
    points.map(({ row }) => row),
    points.map(({ value }) => value),
    points.map(({ value, isOutside }) => (isOutside ? value : null)),
    ...levels.map((level) => points.map(() => level)),
  ];
}

function optionsOf({ title, centre }: ControlChart, rows: TrendRow[], width: number): uPlot.Options {
  const value = (_: uPlot, y: number | null | undefined) => (typeof y === "number" ? figure(y) : "–");
  const aircraftAt = (x: number | null) => (x !== null && x in rows ? nameOf(rows[x]) : "");
  const level = (label: string, dash: number[]) => ({ label, dash, value, stroke: QUIET, points: { show: false } });
  const levels = [level("Mean of the first aircraft", []), level("Lower limit", [5, 5]), level("Upper limit", [5, 5])];
  return {
    width,
    height: HEIGHT,
    cursor: { drag: { x: false, y: false } },
    scales: { x: { time: false, range: [-0.5, rows.length - 0.5] } },
    axes: [
      { label: "Aircraft, oldest first", stroke: QUIET, space: 110, values: (_, xs) => xs.map(aircraftAt) },
      { label: title, stroke: QUIET, size: 60 },
    ],
    series: [
      { label: "Aircraft", value: (_, x) => aircraftAt(x) || "–" },
      { label: title, value, stroke: LINE, width: 2, points: { show: true, size: 6, fill: LINE } },
      {
        label: "Beyond a limit",
        value,
        stroke: OUTSIDE,
        paths: () => null,
        points: { show: true, size: 12, width: 2 },
      },
      ...(centre === undefined ? [] : levels),
    ],
  };
}

export function ControlPlot({ chart, rows }: { chart: ControlChart; rows: TrendRow[] }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const width = useWidth(box);
  useEffect(() => {
    if (!box.current || width === 0 || chart.points.length === 0) return undefined;
    const made = new uPlot(optionsOf(chart, rows, width), dataOf(chart), box.current);
    return () => made.destroy();
  }, [chart, rows, width]);

  const outside = chart.points.filter(({ isOutside }) => isOutside).length;
  return (
    <div ref={box} class="chart" role="img" aria-label={`${chart.title} by aircraft; ${outside} beyond a limit`}>
      {chart.points.length === 0 && <p class="quiet">No aircraft has this figure.</p>}
    </div>
  );
}
