/** Which parts lie at each node of a joint, and where each pair of them touches. */
export class Stack {
  /** @param {Joint} joint */
  constructor({ nodes, parts, interfaces }) {
    const all = [...nodes.keys()];
    /** @type {number[][]} The parts at each node, from the top down. */
    this.partsAt = nodes.map(() => []);
    parts.forEach(({ covers }, part) => (covers?.length ? covers : all).forEach((at) => this.partsAt[at].push(part)));
    const pairs = interfaces?.length ? interfaces : parts.slice(1).map((_, upper) => ({ upper, lower: upper + 1 }));
    this.faces = pairs.map(({ upper, lower }) => ({
      name: `${parts[upper].name} / ${parts[lower].name}`,
      nodes: all.filter((node) => this.partsAt[node].some((part, i, here) => part === upper && here[i + 1] === lower)),
    }));
  }

  /**
   * Each node's largest value, or null where the parts do not touch.
   * @param {number[][]} lists For each interface, a value at each of its nodes.
   * @param {number} chosen One interface, or -1 for all.
   */
  spread(lists, chosen) {
    /** @type {(number | null)[]} */
    const worst = this.partsAt.map(() => null);
    for (const face of chosen < 0 ? lists.keys() : [chosen]) {
      for (const [i, node] of this.faces[face].nodes.entries()) {
        worst[node] = Math.max(worst[node] ?? -Infinity, lists[face][i]);
      }
    }
    return worst;
  }
}

/** @param {Joint} joint */
export const hasPlaces = (joint) => Boolean(joint.nodes[0].place);

/** @param {Joint} joint */
export const partsThatEnd = (joint) => joint.parts.filter((part) => part.covers?.length);

/** Whether the joint is flat, and all its parts cover all of it. @param {Joint} joint */
export const isPlain = (joint) => !hasPlaces(joint) && partsThatEnd(joint).length === 0;
