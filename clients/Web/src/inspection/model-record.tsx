import type { JSX } from "preact";
import type { RecordedReading } from "../api/messages";
import { useRemote } from "../api/use-remote";
import { Facts } from "../ui/facts";
import { Waiting } from "../ui/notices";
import { counted } from "../words/phrases";
import { getModelRecord } from "./calls";

/** In the plot's own units. */
const [SIDE, MARGIN] = [260, 44];
const TICKS = [0, 0.25, 0.5, 0.75, 1];

/** How a joint's predictions have compared with the gauge. */
export function ModelRecord({ modelId }: { modelId: string }): JSX.Element {
  const { value, failure } = useRemote(modelId, (signal) => getModelRecord(modelId, signal));
  return (
    <section class="card" id="model-record">
      <h2>The model's record</h2>
      {!value && <Waiting failure={failure} />}
      {value && (
        <div class="columns">
          <Facts facts={value.lines.map(({ label, text }) => [label, text])} />
          {value.readings.length > 0 && <FoundAgainstPredicted readings={value.readings} />}
        </div>
      )}
    </section>
  );
}

/** Both axes have one scale, so the readings of a right model lie along the diagonal. */
function FoundAgainstPredicted({ readings }: { readings: RecordedReading[] }): JSX.Element {
  const widest = readings.reduce((most, { predicted, found }) => Math.max(most, predicted, found), 0.01);
  const top = Math.ceil(widest / 0.04) * 0.04;
  const name = `${counted(readings.length, "reading")}: the gap that was found against the one that was predicted`;
  return (
    <svg class="scatter" role="img" aria-label={name} viewBox={`${-MARGIN} -8 ${SIDE + MARGIN + 16} ${SIDE + MARGIN}`}>
      <path d={`M0 0V${SIDE}H${SIDE}M0 ${SIDE}L${SIDE} 0`} />
      {TICKS.map((share) => (
        <g key={share}>
          <text x={share * SIDE} y={SIDE + 14}>
            {(share * top).toFixed(2)}
          </text>
          <text x={-16} y={(1 - share) * SIDE + 4}>
            {(share * top).toFixed(2)}
          </text>
        </g>
      ))}
      <text x={SIDE / 2} y={SIDE + 30}>
        Predicted gap, mm
      </text>
      <text transform={`translate(-34 ${SIDE / 2}) rotate(-90)`}>Found gap, mm</text>
      {readings.map(({ inspectionId, node, predicted, found }, index) => (
        <circle key={index} cx={(predicted / top) * SIDE} cy={(1 - found / top) * SIDE} r={3}>
          <title>{`${inspectionId}, node ${node}`}</title>
        </circle>
      ))}
    </svg>
  );
}
