import type { Criterion } from "../api/messages";
import { readPairs } from "../words/lists";
import { numberFault } from "../words/numbers";

export function readsPressure(criterion: Criterion | undefined): boolean {
  if (!criterion) return false;
  const { strain, maxStrain, partMaxStrain, maxPressure } = criterion;
  return strain || maxStrain > 0 || Object.keys(partMaxStrain).length > 0 || maxPressure > 0;
}

/** Each part's own limit on strain, or why the text gives none. */
export function readPartLimits(text: string): Record<string, number> | string {
  const limits = new Map<string, number>();
  for (const pair of readPairs(text)) {
    const [, part = "", limit = ""] = /^(.+)=([^=]+)$/.exec(pair) ?? [];
    if (!part || numberFault(limit, "size")) return `Type a part and its limit, as in skin=2500, and not "${pair}".`;
    if (limits.has(part)) return `${part} is given twice.`;
    limits.set(part, Number(limit));
  }
  return Object.fromEntries(limits);
}
