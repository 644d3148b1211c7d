import { create } from "@bufbuild/protobuf";
import { useMemo } from "preact/hooks";
import type { Failure } from "../api/failures";
import { type Conformance, type InterfaceMap, InterfaceMapSchema } from "../api/messages";
import { type Holes, type Job, mappedDrawsOf, type MapRequest, plainScope, type Scope, useSource } from "../api/source";
import { useRemote } from "../api/use-remote";
import { whole } from "../words/figures";
import { termsOf } from "../words/objectives";
import { counted } from "../words/phrases";
import { ALL_PAIRS, type MappedJoint } from "./mapped-joint";
import { extentOf, type Field, largestOf, type Marks, type Picture } from "./picture";
import { chanceScale, forceScale, gapScale, pressureScale, type Scale, shareScale, shimScale } from "./scales";

export type Quantity = "gaps" | "contactForces" | "sharesOverTolerance" | "chances" | "shims" | "pressures";

/** The tolerance and its zone do not apply to these. */
const LOADS_AND_SHIMS: Quantity[] = ["contactForces", "shims", "pressures"];

/** What the controls of a map have chosen. */
export interface Shown {
  quantity: Quantity;
  scope: Scope;
  pair: number;
}

export const firstShown = (scope: Scope): Shown => ({ quantity: "gaps", scope, pair: ALL_PAIRS });

/** A layout whose map is wanted. */
export interface Subject {
  title: string;
  mapped: MappedJoint;
  job: Job;
  layout: Holes;
  marks?: Marks;
  /** The layout's test on draws, if it has one. */
  test?: Conformance;
  /** As in MapRequest. */
  isKept?: boolean;
  /** The scale of gaps reaches at least so far, in mm. */
  leastTop?: number;
  /** Why no map can be solved for it, if none can. */
  withoutMap?: string;
}

interface Solved {
  subject: Subject;
  scope: Scope;
  /** The maps' shares are of the test's draws, and they hold nothing else. */
  isOfDraws: boolean;
  /** Null if a report does not hold them. */
  maps: InterfaceMap[] | null;
}

export interface Pictures {
  pictures: Picture[];
  /** Whether they are of the present subjects. If not, their captions still say what they are of. */
  isCurrent: boolean;
  failure?: Failure;
}

const requestOf = ({ job, mapped, layout, isKept }: Subject, scope: Scope): MapRequest => ({
  job,
  layout,
  scope,
  isKept,
  aircraft: mapped.joint.samples.length,
});

function scaleOf({ job, leastTop = 0 }: Subject, quantity: Quantity, largest: number): Scale {
  if (quantity === "gaps") return gapScale(job.criterion?.tolerance ?? 0, Math.max(largest, leastTop));
  if (quantity === "chances") return chanceScale(largest);
  if (quantity === "shims") return shimScale(largest);
  if (quantity === "pressures") return pressureScale(largest);
  return quantity === "contactForces" ? forceScale(largest) : shareScale;
}

function valuesIn(map: InterfaceMap, quantity: Quantity): number[] {
  if (quantity === "shims" && map.shims.length === 0) return map.gaps.map(() => 0);
  return map[quantity === "chances" ? "sharesOverTolerance" : quantity];
}

/** The maps share the top of their scales, so that their colours can be compared. */
function fieldsOf(solved: Solved[], quantity: Quantity, pair: number): (Field | undefined)[] {
  const lists = solved.map(({ subject, maps, isOfDraws }) => {
    const values = maps?.map((map) => valuesIn(map, quantity));
    return values && isOfDraws === (quantity === "chances") ? subject.mapped.spread(values, pair) : null;
  });
  const largest = lists.map(
    (values, index) =>
      (values && largestOf(solved[index].subject.mapped, values, !LOADS_AND_SHIMS.includes(quantity)).judged) ?? 0,
  );
  return lists.map((values, index) =>
    values ? { values, scale: scaleOf(solved[index].subject, quantity, Math.max(...largest)) } : undefined,
  );
}

/** A printout does not show the controls, so the caption says what they have chosen. */
function scopeOf({ subject, scope, isOfDraws }: Solved, pair: number): string {
  const {
    joint: { samples },
    drawing,
  } = subject.mapped;
  const plain = plainScope(requestOf(subject, scope));
  const between = pair === ALL_PAIRS ? "" : `, between ${drawing.pairs[pair].name}`;
  if (isOfDraws && subject.test) {
    const { firstSample = 0, samples: count = 1 } = subject.test.draws ?? {};
    const kind = subject.job.holdOut > 0 ? "aircraft that the search saw" : "measured aircraft";
    const around =
      samples.length > 1 ? ` around ${count > 1 ? `the ${whole(count)} ${kind}` : samples[firstSample]}` : "";
    return `over ${whole(mappedDrawsOf(subject.test))} simulated aircraft${around}${between}`;
  }
  if (samples.length === 1 || typeof plain === "number") return `on ${samples[Number(plain) || 0]}${between}`;
  const searched = `${whole(samples.length - subject.job.holdOut)} aircraft that the search saw`;
  return `on the worst of ${plain === "all" ? `all ${whole(samples.length)} aircraft` : `the ${searched}`}${between}`;
}

function pictureOf(solved: Solved, field: Field | undefined, { quantity, pair }: Shown, lack: string): Picture {
  const { title, mapped, job, layout, marks } = solved.subject;
  const isOfAnotherGap = !LOADS_AND_SHIMS.includes(quantity) && !termsOf(job.criterion).isJudgedAtRest;
  const found = field ? extentOf(mapped, field, ` ${scopeOf(solved, pair)}`) : (solved.subject.withoutMap ?? lack);
  const difference = solved.isOfDraws
    ? " This is under the drill, so only the holes that are drilled have a chance."
    : " This is at rest, and the tolerance applies under the drill.";
  const caveat = isOfAnotherGap && field ? difference : "";
  const isDrillShown = quantity === "gaps" && typeof solved.scope !== "number" && pair === ALL_PAIRS;
  return {
    title,
    note: `${counted(new Set(layout.holes).size, "fastener")}. ${found}${caveat}`,
    pair,
    field,
    marks: { ...marks, layout, drilled: isDrillShown ? marks?.drilled : undefined },
  };
}

/** Solves the maps of some layouts. They change together, and each caption is of the map that it stands with. */
export function useLayoutPictures(subjects: Subject[], shown: Shown): Pictures {
  const source = useSource();
  const { quantity, scope, pair } = shown;
  const isOfDraws = quantity === "chances";
  const drawsOf = ({ test }: Subject) =>
    isOfDraws && test && [test.draws?.uncertainty, `${test.draws?.seed}`, test.draws?.firstSample, test.count];
  const key = JSON.stringify([scope, subjects.map((each) => [each.title, each.job, each.layout, drawsOf(each)])]);

  async function solve(subject: Subject, signal: AbortSignal): Promise<Solved> {
    if (subject.withoutMap) return { subject, scope, isOfDraws, maps: null };
    if (!isOfDraws) return { subject, scope, isOfDraws, maps: await source.maps(requestOf(subject, scope), signal) };
    const chances = subject.test && (await source.chances(subject.job, subject.layout, subject.test, signal));
    const maps = chances?.map(({ sharesOverTolerance }) => create(InterfaceMapSchema, { sharesOverTolerance }));
    return { subject, scope, isOfDraws, maps: maps ?? null };
  }

  const { value, last, failure } = useRemote(subjects.length > 0 ? key : null, (signal) =>
    Promise.all(subjects.map((subject) => solve(subject, signal))),
  );

  const kept = failure && !failure.isOutage ? undefined : last;
  const fields = useMemo(() => (kept ? fieldsOf(kept, quantity, pair) : []), [kept, quantity, pair]);

  // Marks need no solve, so those of the present subjects show at once.
  const present = subjects.map((subject, index): Solved => ({
    subject,
    scope,
    isOfDraws,
    maps: value?.[index].maps ?? null,
  }));
  const unsolved = failure ? "The map could not be solved." : "Solving…";
  const lack = value && source.isReport ? "This report holds no map of it." : unsolved;
  const pictures = (value || !kept ? present : kept).map((each, index) => pictureOf(each, fields[index], shown, lack));
  return { pictures, isCurrent: value !== undefined, failure };
}
