import type { DescMessage, JsonObject, JsonValue, MessageShape } from "@bufbuild/protobuf";
import { MappedJoint } from "../map/mapped-joint";
import { failureIn } from "./failures";
import { readMessage } from "./http";
import * as api from "./messages";
import { plainScope, type Source } from "./source";

/** What ReportFile.cs writes: pieces of gzipped JSON under keys. */
export interface Report {
  runId: string;
  iterationsPerPiece: number;
  pieces: Record<string, string | undefined>;
}

/** A piece is unpacked only when it is shown. It holds the server's refusal if that gave no answer. */
async function unpack(packed: string | undefined): Promise<JsonValue> {
  if (packed === undefined) return null;
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const json = (await new Response(text).json()) as JsonValue;
  const failure = failureIn(json);
  if (failure) throw new Error(failure.reason);
  return json;
}

export function reportSource({ pieces, iterationsPerPiece }: Report): Source {
  const one = async <T extends DescMessage>(schema: T, key: string): Promise<MessageShape<T>> =>
    readMessage(schema, await unpack(pieces[key]));
  const items = async (key: string) => ((await unpack(pieces[key])) ?? []) as JsonObject[];
  const many = async <T extends DescMessage>(schema: T, key: string): Promise<MessageShape<T>[]> =>
    (await items(key)).map((item) => readMessage(schema, item));

  return {
    isReport: true,
    run: () => one(api.RunSchema, "run"),
    async *watch() {
      yield await one(api.RunSchema, "run");
    },
    joint: async () =>
      new MappedJoint(await one(api.JointSchema, "joint"), await one(api.JointDrawingSchema, "drawing")),
    improvements: async (_, after) =>
      (await many(api.ProgressSchema, "improvements")).filter((progress) => progress.iterations > after),

    async iteration(_, iteration) {
      const piece = await items(`iterations/${Math.floor((iteration - 1) / iterationsPerPiece)}`);
      const json = piece[(iteration - 1) % iterationsPerPiece];
      return { event: readMessage(api.RunEventSchema, json), omitted: Number(json.omitted ?? 0) };
    },

    async maps(request) {
      const key = `map/${plainScope(request)}/${request.layout.holes.join()}`;
      const isHeld = key in pieces && !request.layout.shares?.length;
      return isHeld ? (await one(api.MapLayoutResponseSchema, key)).interfaces : null;
    },

    chances: async () => (await one(api.SolveDrawsResponseSchema, "chances")).interfaces,
    explain: async () => ("explanation" in pieces ? one(api.ExplainRunResponseSchema, "explanation") : null),
    async *holeChanges(_, { index }) {
      yield* await many(api.TraceHoleResponseSchema, `hole/${index}`);
    },

    async verify(_, { receipt }) {
      const found = await one(api.VerdictSchema, "verdict");
      const isAnother = found.valid && receipt !== "" && receipt.toLowerCase() !== found.headHash;
      return isAnother ? { ...found, valid: false, problem: "the history does not end in the receipt's hash" } : found;
    },

    samples: async () => (await one(api.MeasureSamplesResponseSchema, "samples")).samples,
    drilling: () => many(api.DrilledHoleSchema, "drilling"),
    steps: () => many(api.SolveSequenceResponseSchema, "steps"),
    strains: () => one(api.SolveStrainResponseSchema, "strains"),
    shims: () => many(api.AircraftShimsSchema, "shims"),
  };
}
