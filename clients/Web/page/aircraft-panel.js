import { button, h, table } from "./dom.js";
import { termsOf } from "./objectives.js";
import { counted, judgedMm, verdictBadge, worstPlaceOf } from "./words.js";

const MOST_AIRCRAFT = 500;

/** @param {SampleResult} result */
const fails = (result) => result.passes === false;

/** A solver of release 1.1 gives no verdict on a sample. @param {SampleResult} result */
const wordOf = ({ passes }) => ({ true: "PASS", false: "FAIL", undefined: "PENDING" })[`${passes}`];

/** Those that fail come first, and among equals the widest gap. @param {SampleResult[]} results */
const worstFirst = (results) =>
  results.toSorted((a, b) => Number(fails(b)) - Number(fails(a)) || (b.worst?.gap ?? 0) - (a.worst?.gap ?? 0));

/**
 * One layout on each aircraft of a cloud.
 * @param {SampleResult[]} results @param {Joint} joint @param {Pick<Spec, "criterion" | "holdOut">} spec
 * @param {(sample: number) => void} onPick
 */
export function aircraftPanel(results, joint, { criterion, holdOut }, onPick) {
  const shown = worstFirst(results).slice(0, MOST_AIRCRAFT);
  const rowOf = (/** @type {SampleResult} */ result) => {
    const { sample, worst, measures, overTolerance, overForceLimit } = result;
    const force = `${(measures.peakContactForce ?? measures.maxContactForce).toFixed(1)} N`;
    return [
      verdictBadge(wordOf(result)),
      button(joint.samples[sample], () => onPick(sample), `Show ${joint.samples[sample]} on the map`),
      judgedMm(worst?.gap ?? 0, overTolerance, criterion.tolerance), worst && worstPlaceOf(worst),
      overForceLimit ? `${force}, over the limit` : force,
      ...(holdOut > 0 ? [sample >= joint.samples.length - holdOut ? "held out" : "searched"] : []),
    ];
  };
  const gap = termsOf(criterion).gap.replace(/^./, (first) => first.toUpperCase());
  const forceLimit = criterion.maxContactForce > 0 ? " or the force limit" : "";
  const limits = `the tolerance of ${criterion.tolerance} mm${forceLimit}`;
  const cut = results.length > shown.length ? ` The worst ${shown.length} are listed.` : "";
  return h("section", { className: "card", id: "aircraft" },
    h("h2", {}, "Aircraft, worst first"),
    h("p", { className: "quiet" },
      `Over ${limits}: ${results.filter(fails).length} of ${counted(results.length, "sample")}.${cut}`),
    table(["Verdict", "Aircraft", gap, "Worst place", "Contact force", ...(holdOut > 0 ? ["Use"] : [])],
      shown.map(rowOf), (row) => (fails(shown[row]) ? "over" : "")));
}
