import type { JSX } from "preact";
import type { DrilledHole } from "../api/messages";
import type { Job } from "../api/source";
import type { MappedJoint } from "../map/mapped-joint";
import { isSafeToDrill } from "../map/picture";
import { type Row, Table } from "../ui/table";
import { figure, gauged, whole } from "../words/figures";
import { counted } from "../words/phrases";

interface Props {
  holes: DrilledHole[];
  mapped: MappedJoint;
  job: Job;
}

/** Every free hole's gap under the drill, with the worst first. */
export function DrillingTable({ holes, mapped: { joint }, job }: Props): JSX.Element {
  const tolerance = job.criterion?.tolerance ?? 0;
  const rowOf = (hole: DrilledHole): Row => ({
    key: hole.hole,
    class: isSafeToDrill(hole) ? undefined : "over",
    cells: [
      joint.holes[hole.hole].id,
      `${figure(hole.thrust)} N`,
      gauged(hole.gap, tolerance),
      joint.samples[hole.worstSample],
      isSafeToDrill(hole) ? "yes" : "NO",
    ],
  });
  const safe = `${whole(holes.filter(isSafeToDrill).length)} of ${counted(holes.length, "free hole")}`;
  return (
    <section class="card" id="drilling">
      <h2>Under the drill</h2>
      <p class="quiet">
        {holes.length > 0 ? `Safe to drill within ${tolerance} mm: ${safe}.` : "No hole is left to drill."}
      </p>
      <Table
        name="Holes to drill"
        headings={["Hole", "Thrust", "Drilling gap", "Worst aircraft", "Safe"]}
        rows={holes.toSorted((one, other) => other.gap - one.gap).map(rowOf)}
      />
    </section>
  );
}
