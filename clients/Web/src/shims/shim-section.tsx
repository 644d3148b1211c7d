import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AircraftShims, ShimPiece } from "../api/messages";
import { type Holes, type Job, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import type { MappedJoint } from "../map/mapped-joint";
import { Choice, type Option } from "../ui/fields";
import { Waiting } from "../ui/notices";
import { type Row, Table } from "../ui/table";
import { gauged, whole } from "../words/figures";
import { counted, placeOf } from "../words/phrases";
import { hasShims } from "./check-force";
import { Outlines } from "./outlines";

interface Props {
  job: Job;
  mapped: MappedJoint;
  layout: Holes;
}

const squareMm = (area: number) => `${whole(Math.round(area))}\u00a0mm²`;

function totalOf({ pieces }: AircraftShims): string {
  const area = pieces.reduce((sum, piece) => sum + piece.area, 0);
  return pieces.length > 0 ? `${counted(pieces.length, "piece")}, ${squareMm(area)} in all` : "no shim";
}

function rowOf(mapped: MappedJoint, piece: ShimPiece): Row {
  const sorted = piece.thicknesses.toSorted((one, other) => one - other);
  const cells = [
    piece.name,
    piece.liquid ? "liquid" : "solid",
    mapped.drawing.pairs[piece.interfaceIndex].name,
    squareMm(piece.area),
    gauged(sorted[0]),
    gauged(sorted[sorted.length - 1]),
    placeOf(mapped.joint.nodes[piece.nodes[piece.thicknesses.indexOf(sorted[sorted.length - 1])]]),
    mapped.idsOf(piece.holes).join(", "),
  ];
  return { key: piece.name, cells };
}

/** The shims of one aircraft at a time: those that the check force calls for, or else those that were made. */
export function ShimSection({ job, mapped, layout }: Props): JSX.Element {
  const source = useSource();
  const [chosen, setChosen] = useState(0);
  const { value, failure } = useRemote("shims", (signal) => source.shims(job, layout, signal));
  if (!value) return <Waiting failure={failure} text="Working out the shims…" />;
  const { samples } = mapped.joint;
  const own = value[chosen];
  const pairs = [...new Set(own.pieces.map((piece) => piece.interfaceIndex))];
  return (
    <section class="card" id="shims">
      <h2>{hasShims(job.criterion) ? "Shims to make" : "Shims as made"}</h2>
      <p>
        {samples[own.sample]}: {totalOf(own)}.
        {own.pieces.length > 0 && " To see where they lie in the joint, set Show to Shim on the map above."}
      </p>
      {value.length > 1 && (
        <div class="controls unprinted">
          <Choice
            label="Shims of"
            value={`${own.sample}`}
            options={value.map((each): Option => [`${each.sample}`, `${samples[each.sample]}: ${totalOf(each)}`])}
            onChange={(sample) => setChosen(Number(sample))}
          />
        </div>
      )}
      {pairs.map((pair) => (
        <Outlines
          key={pair}
          between={mapped.drawing.pairs[pair].name}
          pieces={own.pieces.filter((piece) => piece.interfaceIndex === pair)}
        />
      ))}
      {own.pieces.length > 0 && (
        <Table
          name="Shims"
          headings={["Piece", "Kind", "Between", "Area", "Thinnest", "Thickest", "Thickest at", "Holes"]}
          rows={own.pieces.map((piece) => rowOf(mapped, piece))}
        />
      )}
    </section>
  );
}
