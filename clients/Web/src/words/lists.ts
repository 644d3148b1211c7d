// Lists that people type into one field. An item that holds the separator is quoted, as in CSV.
type Separator = "," | ";";

function split(text: string, separator: Separator): string[] {
  const item = new RegExp(`\\s*(?:"((?:[^"]|"")*)"\\s*(?:${separator}|$)|([^${separator}]+))`, "g");
  return [...text.matchAll(item)]
    .map((found) => found.at(1)?.replaceAll('""', '"') ?? found[2].trim())
    .filter((each) => each !== "");
}

function join(items: string[], separator: Separator): string {
  const needsQuotes = (item: string) => item.includes(separator) || item.includes('"') || item !== item.trim();
  return items.map((item) => (needsQuotes(item) ? `"${item.replaceAll('"', '""')}"` : item)).join(`${separator} `);
}

export const readHoles = (text: string): string[] => split(text, ",");

export const holeText = (ids: string[]): string => join(ids, ",");

/** Each as KEY=VALUE, if it was typed so. */
export const readPairs = (text: string): string[] => split(text, ";").map((pair) => pair.replace(/\s*=\s*/, "="));

export const pairText = (pairs: string[]): string => join(pairs, ";");

export const labelText = (labels: Record<string, string> = {}): string =>
  pairText(
    Object.keys(labels)
      .sort()
      .map((key) => `${key}=${labels[key]}`),
  );

/** The labels, or why the text gives none. */
export function readLabels(text: string): Record<string, string> | string {
  const labels = new Map<string, string>();
  for (const pair of readPairs(text)) {
    const [, key = "", value = ""] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    if (!key) return `A label is KEY=VALUE, as in serial=1042, and not "${pair}".`;
    if (labels.has(key)) return `The label ${key} is given twice.`;
    labels.set(key, value);
  }
  return Object.fromEntries(labels);
}
