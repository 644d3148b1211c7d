import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { asFailure, Code, type Failure } from "./failures";

const RETRY_MILLISECONDS = 1000;

/** Is told whenever a call within finds stored data damaged, so that no verdict stands beside that finding. */
export const DamageContext = createContext<(problem: string) => void>(() => undefined);

export interface Remote<T> {
  /** The answer to the present question. */
  value?: T;
  /** The latest answer, which may be to an earlier question. */
  last?: T;
  /** Why the present question has no answer. An outage is being tried again. */
  failure?: Failure;
}

interface Question<T> {
  key: string | null;
  load: (signal: AbortSignal) => Promise<T>;
  onDamage: (problem: string) => void;
}

interface Answers<T> {
  last?: { key: string; value: T };
  failed?: { key: string; failure: Failure };
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Asks one question at a time. Those that come while it waits collapse into the newest. */
class Asker<T> {
  readonly #leaving = new AbortController();
  #question?: Question<T>;
  #isBusy = false;

  constructor(private readonly update: (change: (answers: Answers<T>) => Answers<T>) => void) {}

  async ask(question: Question<T>): Promise<void> {
    const isNew = question.key !== this.#question?.key;
    this.#question = question;
    if (this.#isBusy || !isNew) return;
    this.#isBusy = true;
    for (let settled: string | undefined; this.#question.key !== null && this.#question.key !== settled;) {
      if (this.#leaving.signal.aborted) break;
      settled = await this.#attempt(this.#question.key, this.#question);
    }
    this.#isBusy = false;
  }

  leave(): void {
    this.#leaving.abort();
  }

  /** Returns the key, unless the question must be asked again. */
  async #attempt(key: string, { load, onDamage }: Question<T>): Promise<string | undefined> {
    try {
      const value = await load(this.#leaving.signal);
      this.update(() => ({ last: { key, value } }));
      return key;
    } catch (thrown) {
      const failure = asFailure(thrown);
      if (failure.code === Code.dataLoss) onDamage(failure.reason);
      this.update(({ last }) => ({ last, failed: { key, failure } }));
      if (!failure.isOutage) return key;
      await pause(RETRY_MILLISECONDS);
      return undefined;
    }
  }
}

/**
 * The answer to a question for the server, which is asked again through an outage.
 * @param key Names all that the answer depends on. Null asks nothing.
 */
export function useRemote<T>(key: string | null, load: (signal: AbortSignal) => Promise<T>): Remote<T> {
  const onDamage = useContext(DamageContext);
  const [{ last, failed }, update] = useState<Answers<T>>({});
  const [asker] = useState(() => new Asker(update));
  useEffect(() => void asker.ask({ key, load, onDamage }));
  useEffect(() => () => asker.leave(), [asker]);

  const failure = failed?.key === key ? failed.failure : undefined;
  return { value: last?.key === key && !failure ? last.value : undefined, last: last?.value, failure };
}
