import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { SolveStrainResponse, StrainMap } from "../api/messages";
import { type Holes, type Job, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { MapFigure } from "../map/map-figure";
import { ALL_PAIRS, type MappedJoint } from "../map/mapped-joint";
import { extentOf, type Field } from "../map/picture";
import { strainScale } from "../map/scales";
import { Choice, type Option } from "../ui/fields";
import { Waiting } from "../ui/notices";

interface Props {
  job: Job;
  mapped: MappedJoint;
  layout: Holes;
}

function fieldOf({ joint }: MappedJoint, { loading }: SolveStrainResponse, map: StrainMap): Field {
  const { name, covers } = joint.parts[map.part];
  const values = joint.nodes.map((): number | null => null);
  map.nodes.forEach((strain, index) => (values[covers.length > 0 ? covers[index] : index] = strain));
  const { limit = 0, maxStrain = 0 } = loading?.parts.find(({ part }) => part === name) ?? {};
  return { values, scale: strainScale(limit, maxStrain) };
}

/** The strain of one part at a time. A part with no inside has no map. */
export function StrainSection({ job, mapped, layout }: Props): JSX.Element | null {
  const source = useSource();
  const [chosen, setChosen] = useState(0);
  const { parts, samples } = mapped.joint;
  const { value, failure } = useRemote("strains", (signal) => source.strains(job, samples.length, layout, signal));
  const map = value?.maps.at(chosen);
  const field = useMemo(() => value && map && fieldOf(mapped, value, map), [mapped, value, map]);
  if (!value) return <Waiting failure={failure} text="Working out the strain…" />;
  if (!map || !field) return null;
  const scope = samples.length > 1 ? " on the worst aircraft that the search saw" : "";
  const note = `${extentOf(mapped, field, scope)} Each place shows the worst of the faces that are nearest to it.`;
  const picture = { title: parts[map.part].name, note, pair: ALL_PAIRS, field, marks: { layout } };
  return (
    <section class="card" id="strain">
      <h2>Strain</h2>
      <MapFigure mapped={mapped} picture={picture} showsSpace />
      {value.maps.length > 1 && (
        <div class="controls unprinted">
          <Choice
            label="Strain of"
            value={`${chosen}`}
            options={value.maps.map(({ part }, index): Option => [`${index}`, parts[part].name])}
            onChange={(index) => setChosen(Number(index))}
          />
        </div>
      )}
    </section>
  );
}
