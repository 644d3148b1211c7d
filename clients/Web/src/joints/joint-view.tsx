import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Link, useTitle } from "../address/navigation";
import { newRun } from "../address/routes";
import type { CheckedJoint } from "../api/messages";
import { checkJoint } from "../api/server";
import { useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { ModelRecord } from "../inspection/model-record";
import { MapFigure } from "../map/map-figure";
import { ALL_PAIRS, type MappedJoint } from "../map/mapped-joint";
import { extentOf, largestOf } from "../map/picture";
import { plainScale } from "../map/scales";
import { useUser } from "../session/session";
import { Facts } from "../ui/facts";
import { Trouble, Waiting, Warnings } from "../ui/notices";
import { gauged } from "../words/figures";

/** A stored joint, as `fixturemesh check` describes it. */
export function JointView({ modelId }: { modelId: string }): JSX.Element {
  const { value, failure } = useRemote(modelId, (signal) => checkJoint(modelId, signal));
  useTitle("Joint");
  return (
    <>
      <div class="heading">
        <h1>A stored joint</h1>
      </div>
      {value ? <CheckedJointCard checked={value} /> : <Waiting failure={failure} text="Checking the joint…" />}
      {value && <ModelRecord modelId={modelId} />}
    </>
  );
}

export function CheckedJointCard({ checked: { modelId, facts, warnings } }: { checked: CheckedJoint }): JSX.Element {
  const source = useSource();
  const { maySubmit } = useUser();
  const { value: mapped, failure } = useRemote(modelId, () => source.joint(modelId));
  return (
    <section class="card" id="check">
      <div class="heading">
        <h2>{mapped?.joint.name ?? "The joint"}</h2>
        {maySubmit && (
          <Link class="button primary" to={newRun({ modelId })}>
            New run on these gaps
          </Link>
        )}
      </div>
      <Warnings warnings={warnings} />
      {mapped ? <OpenGap key={modelId} modelId={modelId} mapped={mapped} /> : <Waiting failure={failure} />}
      <Facts facts={facts.map(({ label, text }) => [label, text])} />
    </section>
  );
}

/** No tolerance has been given yet, so no colour says good or bad. */
function OpenGap({ modelId, mapped }: { modelId: string; mapped: MappedJoint }): JSX.Element {
  const source = useSource();
  const aircraft = mapped.joint.samples.length;
  const { value: maps, failure } = useRemote(modelId, (signal) =>
    source.maps({ job: { modelId, holdOut: 0 }, aircraft, layout: { holes: [] }, scope: "all" }, signal),
  );
  const field = useMemo(() => {
    if (!maps) return undefined;
    const values = mapped.spread(
      maps.map(({ gaps }) => gaps),
      ALL_PAIRS,
    );
    return { values, scale: plainScale("Gap", largestOf(mapped, values, false).judged ?? 0, gauged) };
  }, [mapped, maps]);
  const note = field ? extentOf(mapped, field, aircraft > 1 ? " on the worst aircraft" : "") : "Solving…";
  const picture = { title: "Before fastening", note, pair: ALL_PAIRS, field, marks: {} };
  return (
    <>
      <MapFigure mapped={mapped} picture={picture} showsSpace />
      <Trouble failure={failure} />
    </>
  );
}
