import {
  create,
  type DescMessage,
  fromJson,
  type JsonValue,
  type MessageInitShape,
  type MessageShape,
  toJsonString,
} from "@bufbuild/protobuf";
import { credentials } from "../session/credentials";
import { Code, Failure, failureIn, noAnswer } from "./failures";

export interface Call {
  /** A form, or a message as JSON. With a body, the call is a POST. */
  body?: FormData | string;
  signal?: AbortSignal;
}

/** These come from a proxy whose server is down, and hold no status. */
const OUTAGE_STATUSES = [502, 503, 504];

export const bodyOf = <T extends DescMessage>(schema: T, fields: MessageInitShape<T>): string =>
  toJsonString(schema, create(schema, fields));

/** A newer server may send fields that this page does not know. */
export const readMessage = <T extends DescMessage>(schema: T, json: JsonValue): MessageShape<T> =>
  fromJson(schema, json, { ignoreUnknownFields: true });

/** A connection can break at any point, also within an answer. */
async function overTheNetwork<T>(step: Promise<T>): Promise<T> {
  try {
    return await step;
  } catch {
    throw noAnswer();
  }
}

function fetchWith(token: string | undefined, path: string, { body, signal }: Call): Promise<Response> {
  const headers = new Headers(typeof body === "string" ? { "content-type": "application/json" } : {});
  if (token) headers.set("authorization", `Bearer ${token}`);
  const method = body === undefined ? "GET" : "POST";
  return overTheNetwork(fetch(`v1/${path}`, { method, body, headers, signal }));
}

async function failureOf(response: Response): Promise<Failure> {
  const json = await (response.json() as Promise<JsonValue>).catch(() => null);
  if (OUTAGE_STATUSES.includes(response.status)) return failureIn(json) ?? noAnswer();
  return failureIn(json) ?? new Failure(Code.unknown, `The server answered with the status ${response.status}.`);
}

export async function send(path: string, call: Call = {}): Promise<Response> {
  let response = await fetchWith(await credentials.token(), path, call);
  if (response.status === 401 && (await credentials.renew())) {
    response = await fetchWith(await credentials.token(), path, call);
  }
  if (response.ok) return response;
  const failure = await failureOf(response);
  if (failure.code === Code.unauthenticated) credentials.refused(failure);
  throw failure;
}

export async function askJson(path: string, call?: Call): Promise<JsonValue> {
  const response = await send(path, call);
  return overTheNetwork(response.json() as Promise<JsonValue>);
}

export const ask = async <T extends DescMessage>(schema: T, path: string, call?: Call): Promise<MessageShape<T>> =>
  readMessage(schema, await askJson(path, call));

export const download = async (path: string): Promise<Blob> => overTheNetwork((await send(path)).blob());

/** A stream has one message on each line. */
export async function* askStream<T extends DescMessage>(
  schema: T,
  path: string,
  call?: Call,
): AsyncGenerator<MessageShape<T>> {
  for await (const line of linesOf(await send(path, call))) {
    const json = JSON.parse(line) as JsonValue;
    const failure = failureIn(json);
    if (failure) throw failure;
    yield readMessage(schema, json);
  }
}

async function* linesOf({ body }: Response): AsyncGenerator<string> {
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  try {
    for (let chunk = await overTheNetwork(reader.read()); !chunk.done; chunk = await overTheNetwork(reader.read())) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      yield* lines.filter((line) => line.trim());
    }
  } finally {
    reader.cancel().catch(() => undefined);
  }

  // Every message ends its line, so what is left is a status, or was cut short.
  if (rest.trim()) throw failureIn(parsedIfWhole(rest)) ?? noAnswer();
}

function parsedIfWhole(text: string): JsonValue {
  try {
    return JSON.parse(text) as JsonValue;
  } catch {
    return null;
  }
}
