import { useState } from "preact/hooks";
import type { Verdict } from "../api/messages";
import { type RecordCheck, useSource } from "../api/source";
import { type Action, useAction } from "../api/use-action";
import type { DamageState } from "./damage";

export const PLAIN_CHECK: RecordCheck = { receipt: "", publicKeys: [], isFull: false };

export interface Checked {
  check: RecordCheck;
  found: Verdict;
}

export interface RecordState extends Omit<Action, "run"> {
  checked?: Checked;
  verify: (check: RecordCheck) => void;
}

/** Checks whether a run's record is intact, and notes what that finds. */
export function useRecord(runId: string, [damage, note]: DamageState): RecordState {
  const source = useSource();
  const [checked, setChecked] = useState<Checked>();
  const { isBusy, failure, run } = useAction();
  async function verify(check: RecordCheck) {
    setChecked(undefined);
    const found = await source.verify(runId, check);
    setChecked({ check, found });
    const needsFullCheck = damage?.needsFullCheck === true && !check.isFull;
    if (!found.valid) note({ problem: found.problem, needsFullCheck: check.isFull || needsFullCheck });
    else if (!needsFullCheck) note(undefined);
  }
  return { checked, isBusy, failure, verify: (check) => run(() => verify(check)) };
}
