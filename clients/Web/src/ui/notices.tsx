import type { ComponentChildren, JSX } from "preact";
import type { Failure } from "../api/failures";
import { sentence } from "../words/phrases";

export function Notice({ kind, children }: { kind: "fault" | "warning"; children: ComponentChildren }): JSX.Element {
  return (
    <p class={`notice ${kind}`} role={kind === "fault" ? "alert" : undefined}>
      {children}
    </p>
  );
}

export function Warnings({ warnings }: { warnings: string[] }): JSX.Element {
  return (
    <>
      {warnings.map((text) => (
        <Notice key={text} kind="warning">
          <b>Warning:</b> {text}
        </Notice>
      ))}
    </>
  );
}

/** Why something that the user asked for was not done. */
export function Complaint({ failure }: { failure?: Failure }): JSX.Element | null {
  return failure ? <Notice kind="fault">{sentence(failure.reason)}</Notice> : null;
}

/** Why a question to the server has no answer yet, if it has failed. */
export function Trouble({ failure }: { failure?: Failure }): JSX.Element {
  if (!failure?.isOutage) return <Complaint failure={failure} />;
  return <Notice kind="fault">{sentence(failure.reason)} The page keeps trying, and what it shows may be old.</Notice>;
}

/** Stands in for an answer that has not come. */
export function Waiting({ failure, text = "Loading…" }: { failure?: Failure; text?: string }): JSX.Element {
  return failure ? (
    <Trouble failure={failure} />
  ) : (
    <p class="quiet" role="status">
      {text}
    </p>
  );
}
