import type { JsonValue } from "@bufbuild/protobuf";

/** The gRPC status codes that the page tells apart. */
export const Code = {
  cancelled: 1,
  unknown: 2,
  invalidArgument: 3,
  permissionDenied: 7,
  resourceExhausted: 8,
  unavailable: 14,
  dataLoss: 15,
  unauthenticated: 16,
} as const;

/** A call that gave no answer. */
export class Failure extends Error {
  /** @param body The whole refusal. That of an upload also says what was understood. */
  constructor(
    readonly code: number,
    message: string,
    readonly body: JsonValue = null,
  ) {
    super(message);
  }

  /** Whether asking again may help. */
  get isOutage(): boolean {
    return this.code === Code.unavailable || this.code === Code.resourceExhausted || this.code === Code.cancelled;
  }

  /** The field that a refusal names, as JSON spells it: spec.criterion.max_contact_force is maxContactForce. */
  get field(): string | undefined {
    const name = /^(?:\w+\.)*(\w+): /.exec(this.message)?.[1];
    return name?.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  }

  /** The message without the field's name, which is the API's and not the user's. */
  get reason(): string {
    return this.message.replace(
      /^(?:(?:spec|options|criterion|uncertainty|drill_plan)\.)*[a-z]+(?:_[a-z]+|[A-Z][a-z]+)*: /,
      "",
    );
  }
}

export const noAnswer = (): Failure => new Failure(Code.unavailable, "The server does not answer.");

export const asFailure = (thrown: unknown): Failure =>
  thrown instanceof Failure
    ? thrown
    : new Failure(Code.unknown, thrown instanceof Error ? thrown.message : "It failed.");

/** The failure that a JSON value stands for, if it is a status. A stream may end in one, bare or under "error". */
export function failureIn(json: JsonValue): Failure | undefined {
  if (json === null || typeof json !== "object" || Array.isArray(json)) return undefined;
  const { code, message, error } = json;
  if (typeof code === "number" && typeof message === "string") return new Failure(code, message, json);
  return failureIn(error ?? null);
}
