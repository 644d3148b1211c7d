import type { JSX } from "preact";
import { type Assessment, type Criterion, RunVerdict } from "../api/messages";
import { termsOf } from "../words/objectives";
import { sentence } from "../words/phrases";

export type VerdictWord = "PASS" | "FAIL" | "PENDING" | "NO VERDICT";

/** @param damage What was found wrong with the record, if anything was. */
export function wordOf(assessment: Assessment | undefined, damage?: string): VerdictWord {
  if (damage) return "NO VERDICT";
  if (assessment?.verdict === RunVerdict.PASS) return "PASS";
  return assessment?.verdict === RunVerdict.FAIL ? "FAIL" : "PENDING";
}

const classOf = (word: VerdictWord) => word.toLowerCase().replace(" ", "-");

export function Badge({ word }: { word: VerdictWord }): JSX.Element {
  return <span class={`badge ${classOf(word)}`}>{word}</span>;
}

export function Banner({ word, lead, more }: { word: VerdictWord; lead: string; more?: string }): JSX.Element {
  return (
    <p class={`banner ${classOf(word)}`}>
      <b>{word}</b>{" "}
      <span>
        <strong>{sentence(lead)}</strong>
        {more && (
          <>
            {" "}
            <span>{sentence(more)}</span>
          </>
        )}
      </span>
    </p>
  );
}

interface Judged {
  assessment?: Assessment;
  criterion?: Criterion;
  damage?: string;
}

/** The server's verdict. A PASS leads with its margin, and a FAIL with its cause. */
export function Verdict({ assessment, criterion, damage }: Judged): JSX.Element {
  const word = wordOf(assessment, damage);
  if (damage)
    return <Banner word={word} lead="The record did not pass its check, so do not use this run" more={damage} />;
  const { summary = "", marginText = "" } = assessment ?? {};
  const terms = termsOf(criterion);
  const gap = terms.isJudgedAtRest ? "gap" : terms.gap.toLowerCase();
  const margin = marginText && word !== "PENDING" ? `the predicted ${gap} is ${marginText}` : "";
  const leadsWithMargin = word === "PASS" && margin !== "";
  return <Banner word={word} lead={leadsWithMargin ? margin : summary} more={leadsWithMargin ? summary : margin} />;
}
