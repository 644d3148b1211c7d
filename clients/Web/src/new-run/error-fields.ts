import { create } from "@bufbuild/protobuf";
import { type Uncertainty, UncertaintySchema } from "../api/messages";
import { numberFault, numberText } from "../words/numbers";

/** An uncertainty as it is typed. An empty field leaves the value to the joint. */
export type ErrorTexts = Record<"gapUncertainty" | "correlationLength" | "forceScatter" | "stiffnessScatter", string>;

const FIT = /^fit\s*(\+\s*(?=\S)|$)/i;

const lengthIn = (gap: string) => (FIT.test(gap.trim()) ? gap.trim().replace(FIT, "") || "0" : gap.trim());

export function gapErrorFault(gap: string): string | undefined {
  const isWrong = gap.trim() !== "" && numberFault(lengthIn(gap), "amount") !== undefined;
  return isWrong ? "Type a length such as 0.02, the word fit, or both, as in fit+0.01." : undefined;
}

/** Undefined if every field is empty. */
export function uncertaintyIn(texts: ErrorTexts): Uncertainty | undefined {
  const number = (text: string) => (text.trim() ? Number(text) : undefined);
  const gap = texts.gapUncertainty.trim();
  const given = {
    gapUncertainty: number(lengthIn(gap)),
    gapFromFit: gap ? FIT.test(gap) : undefined,
    correlationLength: number(texts.correlationLength),
    forceScatter: number(texts.forceScatter),
    stiffnessScatter: number(texts.stiffnessScatter),
  };
  return Object.values(given).some((value) => value !== undefined) ? create(UncertaintySchema, given) : undefined;
}

export function textsOf(errors: Uncertainty | undefined): ErrorTexts {
  const text = (value: number | undefined) => (value === undefined ? "" : numberText(value));
  const stated = text(errors?.gapUncertainty);
  const withFit = errors?.gapUncertainty ? `fit+${stated}` : "fit";
  return {
    gapUncertainty: errors?.gapFromFit ? withFit : stated,
    correlationLength: text(errors?.correlationLength),
    forceScatter: text(errors?.forceScatter),
    stiffnessScatter: text(errors?.stiffnessScatter),
  };
}
