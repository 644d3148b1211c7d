import { Bound } from "../api/messages";
import { readHoles } from "../words/lists";
import { numberFault } from "../words/numbers";
import type { Asked } from "./calls";

/** One reading, as it is typed. */
export interface Entry {
  kind: "point" | "hole" | "node" | "place";
  /** The point's number, an id, or coordinates. */
  where: string;
  between: string;
  bound: "" | "below" | "above";
  gap: string;
}

export interface Draft {
  entries: Entry[];
  inspector: string;
  /** The holes whose fasteners were checked by hand, with commas between. */
  checked: string;
  uncertainty: string;
  /** It changes with the draft, so that a second tap after a lost answer stores nothing twice. */
  requestId: string;
}

export type EntryFaults = Partial<Record<"where" | "gap", string>>;

type Given = NonNullable<Asked["readings"]>[number];

export const newEntry = (kind: Entry["kind"], where = ""): Entry => ({ kind, where, between: "", bound: "", gap: "" });

export const renamed = (draft: Omit<Draft, "requestId">): Draft => ({
  ...draft,
  requestId: crypto.getRandomValues(new Uint32Array(3)).join("-"),
});

export const firstDraft = (points: number): Draft =>
  renamed({
    entries: Array.from({ length: points }, (_, index) => newEntry("point", `${index + 1}`)),
    inspector: "",
    checked: "",
    uncertainty: "",
  });

/** A tablet's keypad may offer only a comma. No gap has thousands, so that is always the decimal mark. */
const withPoint = (text: string) => text.trim().replace(",", ".");

/** A keyboard may type the bound too, as the sheet writes it. */
function gapIn({ gap, bound }: Entry): { number: string; bound: Bound } {
  const [, mark = "", rest = ""] = /^\s*([<>]?)(.*)$/.exec(gap) ?? [];
  const bounds = { "<": Bound.BELOW, ">": Bound.ABOVE, below: Bound.BELOW, above: Bound.ABOVE, "": Bound.UNSPECIFIED };
  const number = rest.trim().toLowerCase() === "closed" ? "0" : withPoint(rest);
  return { number, bound: bounds[(mark || bound) as keyof typeof bounds] };
}

const coordinatesIn = (text: string) =>
  text
    .trim()
    .split(/\s*;\s*|,?\s+/)
    .map((coordinate) => (coordinate ? Number(withPoint(coordinate)) : NaN));

export const isRead = ({ gap }: Entry): boolean => gap.trim() !== "";

/** What is wrong with an entry as it is typed. All else is for the server to find. */
export function faultsOf(entry: Entry): EntryFaults {
  if (!isRead(entry)) return entry.kind !== "point" && entry.where.trim() ? { gap: "Type the gap." } : {};
  const gap = numberFault(gapIn(entry).number, "amount");
  const coordinates = coordinatesIn(entry.where);
  const isPlace = [2, 3].includes(coordinates.length) && coordinates.every(Number.isFinite);
  if (entry.kind === "place" && !isPlace) return { gap, where: "Type x, y and z with spaces between, as in 410 35 0." };
  return { gap, where: entry.where.trim() ? undefined : "Say where it was read." };
}

export const uncertaintyFault = ({ uncertainty }: Draft): string | undefined =>
  uncertainty.trim() ? numberFault(withPoint(uncertainty), "size") : undefined;

export const isWellTyped = (draft: Draft): boolean =>
  !uncertaintyFault(draft) && draft.entries.every((entry) => !Object.values(faultsOf(entry)).some(Boolean));

function placeOf({ kind, where }: Entry): Given["at"] {
  if (kind === "point") return { case: kind, value: Number(where) };
  if (kind !== "place") return { case: kind, value: where.trim() };
  const [x, y, z = 0] = coordinatesIn(where);
  return { case: kind, value: { x, y, z } };
}

/** Ask only of a draft that is well typed. Entries with no gap are left out. */
export function requestOf({ entries, inspector, checked, uncertainty, requestId }: Draft): Asked {
  const readingOf = (entry: Entry) => {
    const { number, bound } = gapIn(entry);
    return { at: placeOf(entry), gap: Number(number), bound, between: entry.between } as Given;
  };
  return {
    readings: entries.filter(isRead).map(readingOf),
    readingUncertainty: uncertainty.trim() ? Number(withPoint(uncertainty)) : undefined,
    inspector: inspector.trim(),
    checked: readHoles(checked),
    source: "the page",
    requestId,
  };
}

/** The entry that the server has refused, and why. */
export function refusalIn(message: string, { entries }: Draft): { entry: Entry; cause: string } | undefined {
  const found = /^readings\[(\d+)\]: (.*)$/.exec(message);
  const entry = found && entries.filter(isRead).at(Number(found[1]));
  return found && entry ? { entry, cause: found[2] } : undefined;
}
