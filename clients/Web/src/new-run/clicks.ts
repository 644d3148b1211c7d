import { holeText, readHoles } from "../words/lists";
import type { Form } from "./form";

/** The list that a click on the map puts a hole in, or takes it from. */
export type ClickMode = "start" | "required" | "forbidden";

export interface Click {
  form: Form;
  /** What the click did, or why it did nothing. */
  message: string;
}

const DONE: Record<ClickMode, [put: string, taken: string]> = {
  start: ["is now fastened", "is now free"],
  required: ["is now required", "is no longer required"],
  forbidden: ["is now forbidden", "is no longer forbidden"],
};

/** A rule changes only in its own mode. A click in any other leaves it as it is, and says so. */
export function afterClick(form: Form, mode: ClickMode, id: string): Click {
  const holds = (list: ClickMode) => readHoles(form[list]).includes(id);
  const without = (list: ClickMode) => readHoles(form[list]).filter((other) => other !== id);
  const rule = (["required", "forbidden"] as const).find((list) => list !== mode && holds(list));
  if (rule) {
    return { form, message: `${id} is ${rule}, so nothing has changed. First take it off the ${rule} holes.` };
  }
  if (holds(mode)) return { form: { ...form, [mode]: holeText(without(mode)) }, message: `${id} ${DONE[mode][1]}.` };

  const changed = { ...form, [mode]: holeText([...without(mode), id]) };
  if (mode === "forbidden" && holds("start")) {
    return { form: { ...changed, start: holeText(without("start")) }, message: `${id} is now forbidden, and so free.` };
  }
  return { form: changed, message: `${id} ${DONE[mode][0]}.` };
}
