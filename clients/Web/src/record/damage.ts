import { useEffect, useState } from "preact/hooks";

/** What was found wrong with a run's record. */
export interface Damage {
  problem: string;
  /** Only a full check finds it, so only a full check can clear it. */
  needsFullCheck?: boolean;
}

const PREFIX = "fixturemesh-damage/";
const CHANGE = "fixturemesh-damage";

/** The server's list does not check records. So the browser remembers, for all its tabs, which it has found damaged. */
export function damageOf(runId: string): Damage | undefined {
  const stored = localStorage.getItem(PREFIX + runId);
  return stored === null ? undefined : (JSON.parse(stored) as Damage);
}

/** Undefined says that the record has been found intact. */
export function noteDamage(runId: string, damage: Damage | undefined): void {
  if (damage) localStorage.setItem(PREFIX + runId, JSON.stringify(damage));
  else localStorage.removeItem(PREFIX + runId);
  dispatchEvent(new Event(CHANGE));
}

/** Draws a view again whenever a finding is noted, in this tab or another. */
export function useDamageNotes(): void {
  const [, count] = useState(0);
  useEffect(() => {
    const notice = () => count((changes) => changes + 1);
    for (const type of [CHANGE, "storage"]) addEventListener(type, notice);
    return () => [CHANGE, "storage"].forEach((type) => removeEventListener(type, notice));
  }, []);
}

export type DamageState = [damage: Damage | undefined, note: (damage: Damage | undefined) => void];

/** A report is a copy, and its findings say nothing of a server's run of the same id. */
export function useDamage(runId: string, isReport: boolean): DamageState {
  const own = useState<Damage>();
  useDamageNotes();
  return isReport ? own : [damageOf(runId), (damage) => noteDamage(runId, damage)];
}
