import type { JSX } from "preact";
import type { Criterion } from "../api/messages";
import type { Scope } from "../api/source";
import { hasShims } from "../shims/check-force";
import { readsPressure } from "../strain/asked";
import { Choice, type Option } from "../ui/fields";
import type { Quantity, Shown } from "./layout-pictures";
import { ALL_PAIRS, type MappedJoint } from "./mapped-joint";

interface Props {
  /** Absent if the maps are of different joints. */
  mapped?: MappedJoint;
  holdsOut?: boolean;
  /** Whether the layout was tested on draws. */
  hasChances?: boolean;
  /** Says whether there are shims and pressures to show. */
  criterion?: Criterion;
  shown: Shown;
  onChange: (shown: Shown) => void;
}

const scopeIn = (value: string): Scope => (value === "all" || value === "searched" ? value : Number(value));

/** Chooses what a layout's map shows. A choice that a joint does not have is left out. */
export function MapControls({ mapped, holdsOut, hasChances, criterion, shown, onChange }: Props): JSX.Element {
  const [aircraft, pairs] = [mapped?.joint.samples ?? [], mapped?.drawing.pairs ?? []];
  const quantities: Option[] = [
    ["gaps", "Gap"],
    ["contactForces", "Contact force"],
  ];
  const scopes: Option[] = [["all", "The worst of all"]];
  if (aircraft.length > 1) quantities.push(["sharesOverTolerance", "Share of aircraft over the tolerance"]);
  if (hasChances === true || shown.quantity === "chances") quantities.push(["chances", "Chance of staying open"]);
  const isShimmed = hasShims(criterion) || Boolean(mapped?.joint.madeShims.length);
  if (isShimmed || shown.quantity === "shims") quantities.push(["shims", "Shim"]);
  if (readsPressure(criterion) || shown.quantity === "pressures") quantities.push(["pressures", "Contact pressure"]);
  if (holdsOut) scopes.push(["searched", "The worst that the search saw"]);
  return (
    <>
      <Choice
        label="Show"
        value={shown.quantity}
        options={quantities}
        onChange={(quantity) => onChange({ ...shown, quantity: quantity as Quantity })}
      />
      {aircraft.length > 1 && shown.quantity !== "chances" && (
        <Choice
          label="On aircraft"
          value={`${shown.scope}`}
          onChange={(scope) => onChange({ ...shown, scope: scopeIn(scope) })}
          options={[...scopes, ...aircraft.map((name, index): Option => [`${index}`, name])]}
        />
      )}
      {pairs.length > 1 && (
        <Choice
          label="Between"
          value={`${shown.pair}`}
          onChange={(pair) => onChange({ ...shown, pair: Number(pair) })}
          options={[[`${ALL_PAIRS}`, "Any two parts"], ...pairs.map(({ name }, index): Option => [`${index}`, name])]}
        />
      )}
    </>
  );
}
