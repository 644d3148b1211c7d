import { h } from "./dom.js";
import { OBJECTIVES } from "./objectives.js";

// A field of the type "number" would take 0,2 for 2 in some languages.
const AMOUNT = { inputMode: "decimal", pattern: "\\s*(\\d+\\.?\\d*|\\.\\d+)\\s*", title: "A number, with a point" };

// The API takes a limit of 0 for none.
const LIMIT = { ...AMOUNT, pattern: `(?=.*[1-9])${AMOUNT.pattern}`, title: "A number above 0, with a point" };
const WHOLE = { inputMode: "numeric", pattern: "\\s*\\d{1,15}\\s*", title: "A whole number" };
const HOLE_LIST = { spellcheck: false, title: "Hole ids, with commas between. Quote one that has a comma." };

/** By the API's name for it: each field's label, which begins with that name, and its kind. Empty is the default. */
const FIELDS = {
  tolerance: ["Tolerance, mm", { ...LIMIT, value: "0.2", required: true }],
  fasteners: ["Fasteners", { ...WHOLE, placeholder: "the fewest that pass" }],
  required: ["Required holes", HOLE_LIST],
  forbidden: ["Forbidden holes", HOLE_LIST],
  minSpacing: ["Min spacing, mm", AMOUNT],
  maxContactForce: ["Max contact force, N", LIMIT],
  drillThrust: ["Drill thrust, N", AMOUNT],
  targetDefectProbability: ["Target defect probability, 0 to 1", AMOUNT],
  holdOut: ["Hold-out samples", WHOLE],
  steps: ["Steps, if elastic", WHOLE],
  timeLimitSeconds: ["Time limit, s", AMOUNT],
  maxSolves: ["Max solves", WHOLE],
  seed: ["Seed", { ...WHOLE, placeholder: "1" }],
  range: ["Range of local-variations, mm", AMOUNT],
  start: ["Layout", HOLE_LIST],
};

/** @typedef {keyof typeof FIELDS} FieldName */

const FIELD_NAMES = /** @type {FieldName[]} */ (Object.keys(FIELDS));

/** @param {string} id */
const quotedId = (id) => (/[,"]|^\s|\s$/.test(id) ? `"${id.replaceAll('"', '""')}"` : id);

/** What an engineer asks of a run. */
export class RulesForm {
  #inputs = /** @type {Record<FieldName, HTMLInputElement>} */ (Object.fromEntries(Object.entries(FIELDS).map(
    ([name, [, kind]]) => [name, h("input", { autocomplete: "off", .../** @type {object} */ (kind) })])));
  #objective = h("select", {}, ...OBJECTIVES.map(({ id, measure }) => h("option", { value: id }, `The ${measure}`)));
  #method = h("select");
  #isGeometric = h("input", { type: "checkbox" });

  /** @param {string[]} methods */
  constructor(methods) {
    this.#method.append(...methods.map((method) => h("option", {}, method)));
    const [first, second, ...rest] = FIELD_NAMES.filter((name) => name !== "start");
    this.element = h("section", { className: "card" }, h("h2", {}, "Target and rules"),
      h("div", { className: "fields" },
        this.labelled(first), this.labelled(second), h("label", {}, "Objective", this.#objective),
        ...rest.map((name) => this.labelled(name)), h("label", {}, "Method", this.#method)),
      h("label", {}, this.#isGeometric, "Growth of relaxation is geometric"));
  }

  get isValid() {
    return Object.values(this.#inputs).every((input) => input.validity.valid);
  }

  /** @returns {Criterion} */
  get criterion() {
    return {
      objective: this.#objective.value,
      tolerance: this.number("tolerance") ?? 0,
      maxContactForce: this.number("maxContactForce") ?? 0,
      drillThrust: this.number("drillThrust"),
    };
  }

  /** All that a layout must meet, as a run and the judge both take it. */
  get target() {
    return {
      criterion: this.criterion,
      targetDefectProbability: this.number("targetDefectProbability"),
      required: this.holes("required"),
      forbidden: this.holes("forbidden"),
      minSpacing: this.number("minSpacing"),
    };
  }

  /** @param {FieldName} name */
  labelled(name) {
    return h("label", {}, String(FIELDS[name][0]), this.#inputs[name]);
  }

  /** @param {FieldName} name */
  number(name) {
    const text = this.#inputs[name].value.trim();
    return text === "" ? undefined : Number(text);
  }

  /** @param {FieldName} name */
  holes(name) {
    return [...this.#inputs[name].value.matchAll(/\s*(?:"((?:[^"]|"")*)"\s*(?:,|$)|([^,]+))/g)]
      .map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare.trim()).filter(Boolean);
  }

  /** @param {FieldName} name @param {number | string | string[] | undefined} value */
  set(name, value) {
    const plain = typeof value === "number"
      && value.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 20 });
    this.#inputs[name].value = Array.isArray(value) ? value.map(quotedId).join(", ") : plain || String(value ?? "");
  }

  /** Takes over a run's request. @param {Spec} spec */
  copy(spec) {
    const given = /** @type {Record<string, any>} */ ({ ...spec, ...spec.criterion });
    for (const name of FIELD_NAMES) {
      const isUnset = String(given[name]) === "0" && name !== "seed" && name !== "drillThrust";
      this.set(name, isUnset ? "" : given[name]);
    }
    [this.#objective.value, this.#method.value] = [spec.criterion.objective, spec.method];
    this.#isGeometric.checked = spec.growth === "GROWTH_GEOMETRIC";
  }

  /** @param {string} modelId @param {string[]} start */
  toSpec(modelId, start) {
    /** @type {FieldName[]} */
    const numbers = ["fasteners", "holdOut", "steps", "timeLimitSeconds", "maxSolves", "seed", "range"];
    return {
      ...Object.fromEntries(numbers.map((name) => [name, this.number(name)])),
      modelId, start, method: this.#method.value, ...this.target,
      growth: this.#isGeometric.checked ? "GROWTH_GEOMETRIC" : undefined,
      minFasteners: this.number("fasteners") === undefined,
    };
  }
}
