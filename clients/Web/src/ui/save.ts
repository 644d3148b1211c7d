const KEPT_MILLISECONDS = 60_000;

/** Hands the browser a file to save. A plain link to the server could not carry the token. */
export function save(content: Blob, name: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}
