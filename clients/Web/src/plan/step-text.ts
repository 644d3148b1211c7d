import { create } from "@bufbuild/protobuf";
import { PlanAction, type PlanStep, PlanStepSchema } from "../api/messages";
import { readHoles } from "../words/lists";

const ACTIONS = new Map([
  ["fasten", PlanAction.FASTEN],
  ["drill", PlanAction.DRILL],
  ["remove", PlanAction.REMOVE],
]);

/** Reads steps as they are typed: "fasten H1, H2; drill H3". Returns what is wrong if they cannot be read. */
export function readSteps(text: string): PlanStep[] | string {
  const steps: PlanStep[] = [];
  for (const task of text.split(";").filter((each) => each.trim())) {
    const [, word = "", holes = ""] = /^\s*(\S+)\s+(\S.*)$/.exec(task) ?? [];
    const action = ACTIONS.get(word.toLowerCase());
    if (!action) return `"${task.trim()}" must be fasten, drill or remove, and then its holes.`;
    steps.push(...readHoles(holes).map((hole) => create(PlanStepSchema, { action, hole })));
  }
  return steps;
}

/** The inverse of readSteps. */
export function stepText(steps: PlanStep[]): string {
  const wordOf = ({ action, hole }: PlanStep, index: number) =>
    steps[index - 1]?.action === action ? `, ${hole}` : `; ${PlanAction[action].toLowerCase()} ${hole}`;
  return steps.map(wordOf).join("").slice(2);
}
