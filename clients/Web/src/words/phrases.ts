import { type Timestamp, timestampDate } from "@bufbuild/protobuf/wkt";
import type { Node, Violation, WorstGap } from "../api/messages";
import { figure, whole } from "./figures";

const MOST_NAMED = 8;

/** The server's texts are clauses. One that starts with a file's name or an id keeps its case. */
export function sentence(text: string): string {
  const startsWithWord = /^[a-z]+(?:'s)?[ ,]/.test(text);
  const capitalised = startsWithWord ? text[0].toUpperCase() + text.slice(1) : text;
  return /[.?!…]$|^$/.test(capitalised) ? capitalised : `${capitalised}.`;
}

export const counted = (count: number | bigint, noun: string): string =>
  `${whole(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;

export function listed(names: string[]): string {
  const others = names.length > MOST_NAMED ? ` and ${whole(names.length - MOST_NAMED)} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + others;
}

export const timeOf = (time: Timestamp | undefined): string =>
  time ? `${timestampDate(time).toISOString().slice(0, 16).replace("T", " ")} UTC` : "";

/** In aircraft coordinates, if the joint has them. */
export function placeOf({ place, x, y }: Node): string {
  const coordinates = place ? [place.x, place.y, place.z] : [x, y];
  return `(${coordinates.map((value) => Number(value.toFixed(1))).join(", ")})`;
}

export const worstPlaceOf = ({ node, hole, between }: WorstGap): string =>
  `by hole ${hole}${node ? `, at ${placeOf(node)}` : ""}${between ? `, between ${between}` : ""}`;

/** Whose gaps a joint has. */
export const aircraftOf = (names: string[], count = names.length): string =>
  count === 1 ? names[0] : `${whole(count)} aircraft, ${names[0]} to ${names[names.length - 1]}`;

/** A search's value, or the violation that stands in its place. */
export function scoreOf(value: number, violation?: Violation): string {
  if (isAChance(value)) return `a probability of at least ${Math.floor(-1000 * value) / 10}%`;
  return violation?.text ?? figure(value);
}

/** A layout that was tried on draws has minus its probability for a value: see IterationDecided.tried_on. */
export const isAChance = (value: number): boolean => value < 0;

export function changeOf(remove: string[], add: string[]): string {
  if (remove.length === 0) return add.length === 0 ? "the layout as it is" : `fasten ${listed(add)}`;
  return add.length === 0 ? `free ${listed(remove)}` : `${listed(remove)} → ${listed(add)}`;
}
