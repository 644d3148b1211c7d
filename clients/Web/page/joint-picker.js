import { button, complaint, fill, h } from "./dom.js";
import { bench } from "./server-source.js";
import { Stack } from "./stack.js";
import { aircraftOf, counted } from "./words.js";

/** @param {Model} model */
const gapsOf = ({ modelId, samples, firstSample }) =>
  `${firstSample}${samples > 1 ? ` and ${samples - 1} more` : ""} (${modelId.slice(0, 8)})`;

/** @param {File[]} files */
const fileNames = (files) => files.map((file) => file.name).join(", ");

/** @typedef {{ name: string, gapUnit: string, gapColumn: string }} Said What a user says of an upload's files. */

const GAP_UNITS = ["mm", "inch", "mil", "um", "cm", "m"];

/**
 * The answers to what a reader may ask of a table.
 * @param {Said} said @param {(change: Partial<Said>) => void} again
 */
function readingFields(said, again) {
  const unit = h("select", { onchange: () => again({ gapUnit: unit.value }) },
    h("option", { value: "" }, "As the file says"), ...GAP_UNITS.map((value) => h("option", { value }, value)));
  unit.value = said.gapUnit;
  const column = h("input", {
    value: said.gapColumn, placeholder: "its heading, if in doubt",
    onchange: () => again({ gapColumn: column.value.trim() }),
  });
  const name = h("input", {
    value: said.name, placeholder: "as the file says", onchange: () => again({ name: name.value.trim() }),
  });
  return [
    h("label", {}, "Aircraft's name", name), h("label", {}, "Gap unit", unit), h("label", {}, "Gap column", column),
  ];
}

/** Picks a stored joint, and for it stored gaps or an uploaded measurement. */
export class JointPicker {
  #joints = h("select", { onchange: () => this.#pickJoint() });
  #gaps = h("select", { onchange: () => this.#pickGaps() });
  #uploads = h("div", { className: "fields" });
  #status = h("div", { role: "status", id: "upload" });
  /** @type {(File | undefined)[]} For each interface, the file of the measurement that is being chosen. */
  #chosen = [];
  /** Counts the choices, so that the answer to an earlier one is dropped. */
  #turn = 0;

  /**
   * @param {Model[]} models @param {(modelId: string) => Promise<Joint>} read
   * @param {(chosen: { modelId: string, joint: Joint } | null) => void} onChange Gets null while there is none to use.
   */
  constructor(models, read, onChange) {
    this.read = read;
    this.onChange = onChange;
    this.byJoint = Map.groupBy(models.toSorted((a, b) => a.name.localeCompare(b.name)), (model) => model.jointId);
    fill(this.#joints, ...[...this.byJoint].map(([value, [{ name, nodes, holes }]]) => h("option", { value },
      `${name}: ${counted(nodes, "node")}, ${counted(holes, "hole")} (${value.slice(0, 8)})`)));
    this.element = h("section", { className: "card" }, h("h2", {}, "Joint and aircraft"),
      h("div", { className: "fields" },
        h("label", {}, "Joint", this.#joints), h("label", {}, "Stored gaps", this.#gaps)),
      this.#uploads, h("p", { className: "quiet" }, "Measure the gaps with no fastener in place."), this.#status);
  }

  /** @param {Model} model */
  open({ jointId, modelId }) {
    this.#joints.value = jointId;
    return this.#pickJoint(modelId);
  }

  /** @param {string} [modelId] */
  #pickJoint(modelId) {
    const models = this.byJoint.get(this.#joints.value) ?? [];
    const inOrder = models.toSorted((a, b) => a.firstSample.localeCompare(b.firstSample, "en", { numeric: true }));
    fill(this.#gaps, ...inOrder.map((model) => h("option", { value: model.modelId }, gapsOf(model))));
    this.#gaps.value = modelId ?? inOrder[0].modelId;
    return this.#pickGaps();
  }

  #pickGaps() {
    const modelId = this.#gaps.value;
    fill(this.#uploads);
    return this.#choose("Opening the joint…", async () => {
      const joint = await this.read(modelId);
      return { modelId, joint, show: () => this.#offerUploads(joint) };
    });
  }

  /** @param {Joint} joint */
  #offerUploads(joint) {
    const pairs = new Stack(joint).faces.map(({ name }) => name);
    this.#chosen = [];
    fill(this.#uploads, ...pairs.map((name, face) => {
      const input = h("input", { type: "file", onchange: () => this.#take(input, face, pairs) });
      return h("label", {}, `Upload a measurement${pairs.length > 1 ? ` of ${name}` : ""}`, input);
    }));
  }

  /**
   * The field is emptied, or the next aircraft under the same file name would go unnoticed. A file serves one upload,
   * so that no aircraft gets another's gaps for some of its pairs.
   * @param {HTMLInputElement} input @param {number} face @param {string[]} pairs
   */
  #take(input, face, pairs) {
    this.#chosen[face] = input.files?.[0];
    input.value = "";
    const files = this.#chosen.filter((file) => file !== undefined);
    if (files.length === pairs.length) {
      this.#chosen = [];
      return this.#upload(files, this.#gaps.value, { name: "", gapUnit: "", gapColumn: "" });
    }
    this.#turn++;
    this.onChange(null);
    const missing = pairs.filter((_, each) => !this.#chosen[each]).join("; ");
    const progress = h("p", {}, `Chosen: ${fileNames(files)}. Choose a file for ${missing}.`);
    return fill(this.#status, progress, this.#backButton());
  }

  /**
   * What is said of one aircraft's files is never kept for the next.
   * @param {File[]} files @param {string} baseId The model whose gaps they are compared with. @param {Said} said
   */
  #upload(files, baseId, said) {
    const again = (/** @type {Partial<Said>} */ change) => this.#upload(files, baseId, { ...said, ...change });
    return this.#choose("Reading the measurement…", async () => {
      const { modelId, samples, warnings } = await bench.upload(baseId, files, said);
      const joint = await this.read(modelId);
      const show = () => {
        this.#addStored(modelId, samples);
        fill(this.#status, h("p", {}, `Read ${fileNames(files)}: ${aircraftOf(samples)}.`),
          ...warnings.map((warning) => h("p", { className: "notice warning" }, `Warning: ${warning}`)),
          h("div", { className: "fields" }, ...readingFields(said, again)));
      };
      return { modelId, joint, show };
    }, () => h("div", { className: "fields" }, ...readingFields(said, again)));
  }

  #backButton() {
    return button("Use the stored gaps", () => this.#pickGaps());
  }

  /** @param {string} modelId @param {string[]} samples */
  #addStored(modelId, samples) {
    const models = this.byJoint.get(this.#joints.value) ?? [];
    if (!models.some((model) => model.modelId === modelId)) {
      const model = { ...models[0], modelId, samples: samples.length, firstSample: samples[0] };
      models.push(model);
      this.#gaps.append(h("option", { value: modelId }, gapsOf(model)));
    }
    this.#gaps.value = modelId;
  }

  /**
   * Until the choice has been read, there is no joint, so no run can start on the gaps of another aircraft.
   * @param {string} progress @param {() => Promise<{ modelId: string, joint: Joint, show: () => void }>} work
   * @param {() => HTMLElement} [remedy] Shown under a refusal.
   */
  async #choose(progress, work, remedy) {
    const turn = ++this.#turn;
    this.onChange(null);
    fill(this.#status, h("p", { className: "quiet" }, progress));
    try {
      const chosen = await work();
      if (turn !== this.#turn) return;
      fill(this.#status);
      chosen.show();
      this.onChange(chosen);
    } catch (failure) {
      if (turn === this.#turn) fill(this.#status, complaint(failure), remedy?.() ?? null, this.#backButton());
    }
  }
}
