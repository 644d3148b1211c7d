import { create } from "@bufbuild/protobuf";
import { JointDrawingSchema, JointSchema } from "../src/api/messages";
import { MappedJoint } from "../src/map/mapped-joint";

/** A row of nodes 10 mm apart, each with a hole and a square cell. The second pair touches at the last two only. */
export function rowJoint(count = 4, toleranceZone = []) {
  const nodes = [...Array(count).keys()];
  const square = (node) => [-5, -5, 5, -5, 5, 5, -5, 5].map((offset, index) => offset + (index % 2 ? 0 : 10 * node));
  const cells = (some) => ({ sizes: some.map(() => 4), corners: some.flatMap(square) });
  const joint = create(JointSchema, {
    nodes: nodes.map((node) => ({ id: `N${node}`, x: 10 * node })),
    holes: nodes.map((node) => ({ id: `H${node}`, node })),
    parts: [{ name: "skin" }, { name: "strap" }, { name: "doubler", covers: nodes.slice(-2) }],
    samples: ["MSN 1"],
    toleranceZone,
  });
  const pairs = [{ nodes }, { nodes: nodes.slice(-2), cells: cells(nodes.slice(-2)) }];
  return new MappedJoint(joint, create(JointDrawingSchema, { spacing: 10, cells: cells(nodes), pairs }));
}

export const SEEDED = { seed: 7, numRuns: 300 };
