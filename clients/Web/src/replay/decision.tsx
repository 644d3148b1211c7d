import type { JSX } from "preact";
import {
  type Candidate,
  ErrorSource,
  type IterationDecided,
  type Move,
  Rule,
  type Scenario,
  ShopRule,
} from "../api/messages";
import type { Iteration } from "../api/source";
import type { MappedJoint } from "../map/mapped-joint";
import { type Row, Table } from "../ui/table";
import { figure, whole } from "../words/figures";
import { changeOf, counted, scoreOf, sentence } from "../words/phrases";
import { chosenIn } from "./layouts";

const MOST_CANDIDATES = 200;

interface Props {
  decision: IterationDecided;
  mapped: MappedJoint;
}

const meritOf = ({ guided }: IterationDecided, tried: Candidate) =>
  (guided ? tried.guide : tried.value) + tried.handicap;

const hasMerit = ({ guided, candidates }: IterationDecided) => guided || candidates.some((each) => each.handicap !== 0);

function moveOf(mapped: MappedJoint, move: Move | undefined): string {
  const { steps = [], shares = [], remove = [], add = [] } = move ?? {};
  if (steps.length > 0) return `the steps ${mapped.idsOf(steps).join(", ")}`;
  if (shares.length > 0) return `new forces at ${counted(add.length, "hole")}`;
  return changeOf(mapped.idsOf(remove), mapped.idsOf(add));
}

function scenarioOf({ samples, without }: Scenario): string {
  const aside = `the error of the ${ErrorSource[without].toLowerCase()} is set aside`;
  if (samples.length === 0) return `Here ${aside}`;
  const hard = `The candidates are scored on ${counted(samples.length, "hard case")}`;
  return without === ErrorSource.UNSPECIFIED ? hard : `${hard}, and ${aside}`;
}

function Choice({ decision, mapped, omitted }: Props & { omitted: number }): JSX.Element {
  const { candidates, threshold, thresholdViolation, baseValue, baseViolation } = decision;
  const chosen = chosenIn(decision);
  const tried = counted(decision.range?.count ?? candidates.length + omitted, "candidate");
  const bar = threshold === undefined ? "" : ` below the threshold of ${thresholdViolation?.text ?? figure(threshold)}`;
  if (!chosen)
    return (
      <p>
        <b>Nothing was taken.</b> None of {tried} came{bar}.
      </p>
    );
  const from = baseValue === undefined ? "at" : `from ${scoreOf(baseValue, baseViolation)} to`;
  const rank = (decision.rule === Rule.FIRST ? "first" : "lowest") + (hasMerit(decision) ? " in merit" : "");
  return (
    <p>
      <b>
        Taken: {moveOf(mapped, chosen.move)}, {from} {scoreOf(chosen.value, chosen.violation)}.
      </b>
      {` It is the ${rank} of ${tried}${bar}.`}
    </p>
  );
}

function Candidates({ decision, mapped }: Props): JSX.Element {
  const [showsMerit, chosen] = [hasMerit(decision), chosenIn(decision)];
  const ranked = decision.candidates.toSorted((one, other) => meritOf(decision, one) - meritOf(decision, other));
  function rowOf(tried: Candidate, key: number): Row {
    const bound = tried.abandoned ? "≥ " : "";
    const merit = tried.violation ? "" : bound + figure(meritOf(decision, tried));
    const cells = [moveOf(mapped, tried.move), bound + scoreOf(tried.value, tried.violation)];
    return { key, cells: showsMerit ? [...cells, merit] : cells, class: tried === chosen ? "chosen" : undefined };
  }
  const headings = showsMerit ? ["Tried", "Value", "Merit"] : ["Tried", "Value"];
  return <Table name="Candidates" headings={headings} rows={ranked.slice(0, MOST_CANDIDATES).map(rowOf)} />;
}

/** What an iteration tried, what it took, and why that follows. */
export function Decision({ iteration, mapped }: { iteration: Iteration; mapped: MappedJoint }): JSX.Element | null {
  const {
    event: { kind, progress },
    omitted,
  } = iteration;
  if (kind.case !== "iteration" || !progress) return null;
  const decision = kind.value;
  const isBest = progress.best?.iteration === progress.iterations;
  const waived = decision.waivedRules.map((rule) => ShopRule[rule].replaceAll("_", " ").toLowerCase()).join(" and ");
  return (
    <>
      <h2>
        Iteration {whole(progress.iterations)}: {decision.step} {isBest && <span class="badge">new best</span>}
      </h2>
      <p class="quiet">{sentence(decision.reason)}</p>
      {waived && <p>The rule on {waived} is set aside here, so this is no result.</p>}
      {decision.checkForce > 0 && <p>The check force is {decision.checkForce} N here.</p>}
      {decision.triedOn && <p>The layout is tried on {whole(decision.triedOn.count)} simulated aircraft.</p>}
      {decision.scenario && <p>{scenarioOf(decision.scenario)}, so this is no result.</p>}
      {decision.cutShort && <p>The budget of solves ran out before all of it was scored.</p>}
      <Choice decision={decision} mapped={mapped} omitted={omitted} />
      {!isBest && chosenIn(decision) && <p class="quiet">This is no better than the best layout so far.</p>}
      <Candidates decision={decision} mapped={mapped} />
      {omitted > 0 && <p class="quiet">The report of so long a run leaves out the other candidates here.</p>}
    </>
  );
}
