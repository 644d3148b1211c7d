// The list's filter is the API's own query, so the page's address and a call of ListRuns say the same.
const NAMES = [
  "query",
  "labels",
  "jointName",
  "template",
  "revision",
  "modelId",
  "verdict",
  "since",
  "until",
  "pageToken",
];
const DAY_MILLISECONDS = 86_400_000;

/** The parameters of an address that the API knows, as it wants them. People also type PASS, or a bare day. */
export function filterIn(address: URLSearchParams): URLSearchParams {
  const filter = new URLSearchParams();
  for (const [typed, value] of address) {
    const name = typed.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    if (NAMES.includes(name) && value) filter.append(name, spelledOut(name, value));
  }
  return filter;
}

function spelledOut(name: string, value: string): string {
  if (name === "verdict" && /^(pass|fail)$/i.test(value)) return `RUN_VERDICT_${value.toUpperCase()}`;
  const isDay = (name === "since" || name === "until") && /^\d{4}-\d\d-\d\d$/.test(value);
  return (isDay && timeOfDay(value, name)) || value;
}

/** What is wrong with a filter, where the server would answer in the API's words. */
export const faultIn = (filter: URLSearchParams): string | undefined =>
  /^(RUN_VERDICT_(PASS|FAIL))?$/.test(filter.get("verdict") ?? "") ? undefined : "Verdict: must be PASS or FAIL.";

/** The names in an address that filter nothing. */
export const unknownIn = (address: URLSearchParams): string[] =>
  [...new Set(address.keys())].filter((name) => filterIn(new URLSearchParams({ [name]: "any" })).size === 0);

/** Another filter starts at its first page. */
export function withValues(filter: URLSearchParams, name: string, values: string[]): URLSearchParams {
  const changed = new URLSearchParams(filter);
  changed.delete("pageToken");
  changed.delete(name);
  for (const value of values.filter(Boolean)) changed.append(name, value);
  return changed;
}

/** The API's `until` is the first moment that is left out, and the field's is the last day that is kept. */
export function dayOf(filter: URLSearchParams, name: "since" | "until"): string {
  const time = Date.parse(filter.get(name) ?? "") - (name === "until" ? 1 : 0);
  return Number.isNaN(time) ? "" : new Date(time).toISOString().slice(0, 10);
}

export function timeOfDay(day: string, name: "since" | "until"): string {
  const time = /^\d{4}-/.test(day) ? Date.parse(day) + (name === "until" ? DAY_MILLISECONDS : 0) : NaN;
  return Number.isNaN(time) ? "" : new Date(time).toISOString().replace(".000", "");
}
