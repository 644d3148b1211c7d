import { create } from "@bufbuild/protobuf";
import { assert, double, integer, property } from "fast-check";
import { expect, test } from "vitest";
import { IterationDecidedSchema } from "../src/api/messages";
import { holeNear, holeToward } from "../src/map/hole-finding";
import { ALL_PAIRS } from "../src/map/mapped-joint";
import { extentOf } from "../src/map/picture";
import { fitOf, Projection } from "../src/map/projection";
import { describeSpot } from "../src/map/readout";
import { gapScale } from "../src/map/scales";
import { layoutAfter } from "../src/replay/layouts";
import { rowJoint, SEEDED } from "./support";

const WHOLE = { k: 1, x: 0, y: 0 };

test("each node takes the largest value of the pairs that are shown", () => {
  const [mapped, gaps] = [
    rowJoint(),
    [
      [1, 2, 3, 4],
      [5, 0],
    ],
  ];

  expect(mapped.spread(gaps, ALL_PAIRS)).toEqual([1, 2, 5, 4]);
  expect(mapped.spread(gaps, 1)).toEqual([null, null, 5, 0]);
});

test("a gap outside the tolerance zone is named as such, in the caption and at its node", () => {
  const [mapped, field] = [rowJoint(4, [0, 1]), { values: [0.1, 0.24, 0.3, 0.2], scale: gapScale(0.25, 0.24) }];

  expect(extentOf(mapped, field)).toMatch(/up to 0.24\smm. .*outside the tolerance zone.* reaches 0.30\smm/);
  expect(describeSpot(mapped, { field, marks: {} }, { node: 2 })[1]).toContain("not judged");
  expect(describeSpot(mapped, { field, marks: {} }, { node: 1 }).join()).not.toContain("not judged");
});

test("a gap is orange exactly if it is over the tolerance", () => {
  const isRight = (tolerance, share) => {
    const [red, , blue] = gapScale(tolerance, 1).colour(tolerance * share);
    return red > blue === tolerance * share > tolerance + 1e-8;
  };
  assert(
    property(double({ min: 0.01, max: 2, noNaN: true }), double({ min: 0, max: 3, noNaN: true }), isRight),
    SEEDED,
  );
});

test("on any screen a whole joint is in view, and each hole is found where it is drawn", () => {
  const isFound = (count, width) => {
    const mapped = rowJoint(count);
    const projection = new Projection(fitOf(mapped, width), WHOLE);
    const place = projection.toScreen(mapped.nodeOf(count - 1));
    expect(projection.isInView(place)).toBe(true);
    expect(holeNear(mapped, projection, [place[0], place[1] + 20], 24)).toBe(count - 1);
    expect(mapped.nodeAt(projection.toMap(place), ALL_PAIRS)).toBe(count - 1);
  };
  assert(property(integer({ min: 2, max: 200 }), integer({ min: 200, max: 1400 }), isFound), SEEDED);
});

test("the keys go from hole to hole, and stay at an edge", () => {
  const keys = ["ArrowRight", "ArrowLeft", "ArrowUp", "End", "PageUp", "a"];

  expect(keys.map((key) => holeToward(rowJoint(), 1, key))).toEqual([2, 0, 1, 3, 0, undefined]);
});

test.each([
  [{ holes: [1, 5] }, { remove: [5], add: [0] }, { holes: [0, 1] }],
  [{ holes: [1] }, { add: [2], shares: [0.5] }, { holes: [1, 2], shares: [1, 0.5] }],
  [{ holes: [5, 1, 5], ordered: true }, { remove: [5], add: [0, 7] }, { holes: [0, 1, 0, 7] }],
])("an iteration leaves its base with the move that it took", (base, move, layout) => {
  expect(layoutAfter(create(IterationDecidedSchema, { base, candidates: [{}, { move }], chosen: 1 }))).toEqual(layout);
});
