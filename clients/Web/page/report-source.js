import { parseMessage } from "./server-source.js";

/**
 * A report holds its data as gzipped JSON under keys, and unpacks a piece only when it is shown.
 * @param {{ pieces: Record<string, string>, iterationsPerPiece: number }} report
 * @returns {Source}
 */
export function reportSource({ pieces, iterationsPerPiece }) {
  /** @param {string} key */
  async function unpack(key) {
    if (!Object.hasOwn(pieces, key)) return null;
    const bytes = Uint8Array.from(atob(pieces[key]), (letter) => letter.charCodeAt(0));
    return parseMessage(await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text());
  }

  /** The piece holds the server's refusal if it gave no answer. @param {string} key */
  async function unpackAnswer(key) {
    const answer = await unpack(key);
    if (answer?.message) throw new Error(answer.message);
    return answer;
  }

  return {
    isOffline: true,
    listRuns: async () => ({ runs: [await unpack("run")], nextPageToken: "" }),
    run: () => unpack("run"),
    async *watch() {},
    joint: () => unpack("joint"),
    improvements: () => unpack("improvements"),
    iteration: async (_, iteration) => (await unpack(`iterations/${Math.floor((iteration - 1) / iterationsPerPiece)}`))[(iteration - 1) % iterationsPerPiece],
    fields: (_run, _joint, layout, sample) => (layout.shares?.length ? Promise.resolve(null) : unpack(`map/${sample}/${layout.holes}`)),
    samples: async () => (await unpackAnswer("samples")).samples,
    explain: async (run) => await unpackAnswer("explanation") ?? { run, holes: [], freeHoles: [] },
    drilling: () => unpack("drilling"),
    steps: () => unpack("steps"),
    async *holeChanges(_run, _joint, hole) {
      yield* (await unpack(`hole/${hole}`)) ?? [];
    },
    async verify(_, receipt) {
      const verdict = await unpack("verdict");
      return verdict.valid && receipt && receipt.toLowerCase() !== verdict.headHash ? { ...verdict, valid: false, problem: "the history does not end in the receipt's hash" } : verdict;
    },
  };
}
