import { complaint, fill, h } from "./dom.js";
import { JointPicker } from "./joint-picker.js";
import { LABEL_LIST, readLabels } from "./labels.js";
import { LayoutSketch } from "./layout-sketch.js";
import { stepsOf } from "./layouts.js";
import { RulesForm } from "./rules-form.js";
import { bench, serverSource } from "./server-source.js";
import { counted, runLink } from "./words.js";

/** From a joint and a measurement to a run. */
class Workbench {
  #sketches = h("div");
  #refusal = h("div", { role: "alert" });
  #runId = h("input", { placeholder: "made up if empty", autocomplete: "off", spellcheck: false });
  #labels = h("input", { ...LABEL_LIST, autocomplete: "off" });
  #fromLayout = h("input", { type: "checkbox", checked: true });
  #start = h("button", { className: "primary", disabled: true }, "Start the run");
  /** @type {LayoutSketch | null} */
  #sketch = null;

  /** @param {Model[]} models @param {string[]} methods @param {AbortSignal} signal */
  constructor(models, methods, signal) {
    this.signal = signal;
    this.rules = new RulesForm(methods);
    const read = (/** @type {string} */ modelId) => serverSource.joint({ spec: { modelId } });
    this.picker = new JointPicker(models, read, (chosen) => this.#use(chosen));
    const onsubmit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      this.#submit();
    };
    this.element = h("form", { onsubmit, onkeydown: keepEnterFromSubmitting },
      this.picker.element, this.rules.element, this.#sketches,
      h("section", { className: "card" }, h("div", { className: "controls" },
        h("label", {}, "Run id", this.#runId), h("label", {}, "Labels", this.#labels),
        h("label", {}, this.#fromLayout, "Start the search at the layout above, if it has fasteners"), this.#start),
      this.#refusal));
    const isRule = (/** @type {EventTarget | null} */ field) => field instanceof HTMLElement
      && (this.rules.element.contains(field) || field.closest(".fields.wide") !== null);
    this.element.addEventListener("input", ({ target }) => isRule(target) && this.#sketch?.refresh());
  }

  /** @param {{ modelId: string, joint: Joint } | null} chosen */
  #use(chosen) {
    if (chosen?.joint.isCorrupt) throw new Error("Its matrix is corrupt. Store the joint again from its files.");
    this.#sketch = chosen && new LayoutSketch(chosen.modelId, chosen.joint, this.rules);
    this.#start.disabled = !chosen;
    fill(this.#sketches, ...this.#sketch?.parts ?? []);
    this.#sketch?.refresh();
  }

  async #submit() {
    const sketch = this.#sketch;
    if (!sketch) return;
    const start = this.#fromLayout.checked && this.rules.holes("start").length > 0 ? sketch.steps : [];
    this.#start.disabled = true;
    fill(this.#refusal);
    try {
      const [begun, wanted] = [new Set(start).size, this.rules.number("fasteners")];
      if (begun > 0 && wanted !== undefined && begun !== wanted) {
        throw new Error(`The layout has ${counted(begun, "fastener")}, not ${wanted}. Change one of them, `
          + "or do not start the search at the layout.");
      }
      const spec = { ...this.rules.toSpec(sketch.modelId, start), labels: readLabels(this.#labels.value) };
      const run = await bench.start(this.#runId.value.trim(), spec);
      if (!this.signal.aborted) location.hash = runLink(run.runId);
    } catch (failure) {
      fill(this.#refusal, complaint(failure));
      this.#start.disabled = !this.#sketch;
    }
  }
}

/** A run is a record for good, so only its button starts it. @param {KeyboardEvent} event */
function keepEnterFromSubmitting(event) {
  const isField = event.target instanceof HTMLInputElement && event.target.type !== "file";
  if (event.key === "Enter" && isField) event.preventDefault();
}

/** @param {HTMLElement} page @param {string | undefined} runId A run to go on from. @param {AbortSignal} signal */
export async function showWorkbench(page, runId, signal) {
  document.title = "New run · FixtureMesh";
  fill(page, h("div", { className: "controls heading" }, h("h1", {}, "New run")));
  const [stored, methods, run] =
    await Promise.all([bench.models(), bench.methods(), runId ? serverSource.run(runId) : null]);
  const models = stored.filter((model) => !model.error).toSorted((a, b) => a.name.localeCompare(b.name));
  if (models.length === 0) {
    page.append(h("p", { className: "card" }, "No joint is stored yet. Store one with: ",
      h("code", {}, "fixturemesh check JOINT --server URL")));
    return;
  }

  const first = run ? models.find(({ modelId }) => modelId === run.spec.modelId) : models[0];
  if (!first) throw new Error(`The model of run ${runId} is not in the store.`);
  const workbench = new Workbench(models, methods, signal);
  if (run) workbench.rules.copy({ ...run.spec, start: stepsOf(run) });
  page.append(workbench.element);
  await workbench.picker.open(first);
}
