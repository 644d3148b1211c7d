import { useContext, useEffect, useState } from "preact/hooks";
import { asFailure, Code, type Failure } from "../api/failures";
import type { Run } from "../api/messages";
import { type Source, useSource } from "../api/source";
import { DamageContext, pause } from "../api/use-remote";
import { isLive } from "./run-facts";

const RETRY_MILLISECONDS = 1000;

interface Followed {
  run?: Run;
  failure?: Failure;
}

/** Ends with the run, or with a failure that asking again will not mend. */
async function follow(
  source: Source,
  runId: string,
  signal: AbortSignal,
  tell: (now: Followed) => void,
): Promise<void> {
  let run: Run | undefined;
  while (!signal.aborted) {
    try {
      // The stream's last message may lack the worst place, so a run that has ended is read once more.
      run = await source.run(runId, signal);
      tell({ run });
      if (!isLive(run) || source.isReport) return;
      for await (run of source.watch(runId, signal)) tell({ run });
      if (isLive(run)) await pause(RETRY_MILLISECONDS);
    } catch (thrown) {
      const failure = asFailure(thrown);
      tell({ run, failure });

      // A server that is stopping may end a stream with any status.
      const mayPass = failure.isOutage || (run !== undefined && failure.code === Code.unknown);
      if (!mayPass) return;
      await pause(RETRY_MILLISECONDS);
    }
  }
}

/** A run as it changes, through broken connections and restarts of the server. */
export function useRun(runId: string): Followed {
  const source = useSource();
  const onDamage = useContext(DamageContext);
  const [followed, setFollowed] = useState<Followed>({});
  useEffect(() => {
    const leaving = new AbortController();
    void follow(source, runId, leaving.signal, setFollowed);
    return () => leaving.abort();
  }, [source, runId]);
  const { failure } = followed;
  useEffect(() => {
    if (failure?.code === Code.dataLoss) onDamage(failure.reason);
  }, [failure, onDamage]);
  return followed;
}
