/** An "amount" may be 0, and a "size" may not. */
export type NumberKind = "amount" | "size" | "count" | "whole";

/** Why a typed text is no such number, or undefined if it is one. */
export function numberFault(text: string, kind: NumberKind): string | undefined {
  const typed = text.trim();
  if (kind === "count") return /^0*[1-9]\d{0,8}$/.test(typed) ? undefined : "Type a whole number above 0.";
  if (kind === "whole") return /^\d{1,15}$/.test(typed) ? undefined : "Type a whole number.";
  if (/^\d*,\d+$/.test(typed)) return "Write the decimal mark as a point, as in 0.2.";
  if (!/^(\d{1,15}\.?\d*|\.\d+)$/.test(typed)) return "Type a number, such as 0.2, with no unit or sign.";
  return kind === "size" && Number(typed) === 0 ? "Type a number above 0." : undefined;
}

/** As a user would type it, with no exponent. */
export const numberText = (value: number | bigint): string =>
  value.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 20 });
