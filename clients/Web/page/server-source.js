import { Refused } from "./dom.js";
import { resultLayout } from "./layouts.js";

const TOKEN = "fixturemesh-token";
const WHOLE_NUMBERS = new Set(["iteration", "iterations", "solves", "events", "layoutsSolved", "seed"]);

/** The server wants a token, or another one. */
export class SignInNeeded extends Error {}

/** @param {string} token */
export const signIn = (token) => sessionStorage.setItem(TOKEN, token.trim());

export const isSignedIn = () => sessionStorage.getItem(TOKEN) !== null;

/** Protobuf's JSON may quote a 64-bit integer. @param {string} text */
export const parseMessage = (text) => JSON.parse(text, (key, value) => (typeof value === "string" && WHOLE_NUMBERS.has(key) ? Number(value) : value));

/** @param {string} path @param {object} [body] A form, or else a message. @param {AbortSignal} [signal] */
async function send(path, body, signal) {
  const token = sessionStorage.getItem(TOKEN);
  const isForm = body instanceof FormData;
  const headers = new Headers(isForm ? {} : { "content-type": "application/json" });
  if (token) headers.set("authorization", `Bearer ${token}`);
  const content = isForm ? body : body && JSON.stringify(body);
  const response = await fetch(`v1/${path}`, { method: body ? "POST" : "GET", body: content, headers, signal });
  if (response.ok) return response;
  const { message = `The server answered ${response.status}.` } = await response.json().catch(() => ({}));
  if (response.status === 401) {
    throw new SignInNeeded(token ? `That token is not valid: ${message}.` : "This server needs a token.");
  }
  if (response.status === 403 && body) throw new Error("This needs a token with the submitter's role.");
  if (response.status === 403) throw new SignInNeeded("That token has neither the auditor's role nor the submitter's.");
  throw response.status === 400 ? new Refused(message) : new Error(message);
}

/** @param {string} path @param {object} [body] */
const ask = async (path, body) => JSON.parse(await (await send(path, body)).text());

/** A stream has one message on each line. @param {string} path @param {AbortSignal} [signal] @param {object} [body] */
async function* askStream(path, signal, body) {
  const bytes = /** @type {ReadableStream} */ ((await send(path, body, signal)).body);
  const reader = bytes.pipeThrough(new TextDecoderStream()).getReader();
  try {
    for (let rest = "", chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      for (const message of lines.map(parseMessage)) {
        if (message.error?.message) throw new Error(message.error.message);
        yield message;
      }
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** @param {string} runId */
const runPath = (runId) => `runs/${encodeURIComponent(runId)}`;

/** @param {{ spec: { modelId: string } }} run */
const modelPath = (run) => `models/${encodeURIComponent(run.spec.modelId)}`;

/** @param {Job} run @param {Joint} joint */
const searchedSamples = (run, joint) => [...Array(joint.samples.length - run.spec.holdOut).keys()];

/**
 * A run's page opens with these two maps, so they are worth keeping on the server.
 * @param {Job | Run} run @param {Joint} joint @param {Layout} layout
 */
const isShownFirst = (run, joint, { holes, shares }) => "runId" in run && !shares?.length
  && (holes.length === 0 || `${holes}` === `${resultLayout(run, joint).holes}`);

/** @type {Source} */
export const serverSource = {
  isOffline: false,
  listRuns: (filter, pageToken) =>
    ask(`runs?${new URLSearchParams([...filter, ["pageToken", pageToken], ["pageSize", "20"]])}`),
  run: async (runId, locatesWorst = false) => (await ask(`${runPath(runId)}?locateWorst=${locatesWorst}`)).run,
  async *watch(runId, signal) {
    for await (const update of askStream(`${runPath(runId)}/updates`, signal)) yield update.run;
  },
  async joint(run) {
    const { joint, matrixChecks } = await ask(modelPath(run));
    const isCorrupt = (/** @type {{ soundness: string }} */ check) => check.soundness === "SOUNDNESS_CORRUPT";
    return { ...joint, isCorrupt: matrixChecks.some(isCorrupt) };
  },
  improvements: async (runId, after) => (await ask(`${runPath(runId)}/improvements?afterIteration=${after}`)).improvements,
  iteration: async (runId, iteration) => (await ask(`${runPath(runId)}/replay?iteration=${iteration}`)).event,
  async fields(run, joint, layout, sample) {
    const samples = sample >= 0 ? [sample] : searchedSamples(run, joint);
    const keep = sample < 0 && isShownFirst(run, joint, layout);
    const request = { layout, samples, criterion: run.spec.criterion, allowCorrupt: true, keep };
    return (await ask(`${modelPath(run)}/maps`, request)).interfaces;
  },
  async samples(run, layout) {
    const request = { layout, criterion: run.spec.criterion, allowCorrupt: true, keep: "runId" in run };
    return (await ask(`${modelPath(run)}/samples`, request)).samples;
  },
  explain: (run, holeId) => ask(`${runPath(run.runId)}/explanation?${new URLSearchParams({ holeId })}`),
  async drilling(run, layout) {
    const request = { layout, criterion: run.spec.criterion, allowCorrupt: true };
    return (await ask(`${modelPath(run)}/drillings`, request)).holes;
  },
  async steps(run, joint, layout) {
    const request = { sequence: layout.holes, samples: searchedSamples(run, joint), allowCorrupt: true };
    const steps = [];
    for await (const step of askStream(`${modelPath(run)}/steps`, undefined, request)) steps.push(step);
    return steps;
  },
  holeChanges: (run, joint, hole) => askStream(`${runPath(run.runId)}/trace?holeId=${encodeURIComponent(joint.holes[hole].id)}`),
  verify: async (runId, headHash, publicKeys, full) =>
    (await ask(`${runPath(runId)}/verify`, { options: { headHash, publicKeys, full } })).verdict,
};

/** What only a server can do. */
export const bench = {
  /** @returns {Promise<Model[]>} */
  async models() {
    const models = [];
    let pageToken = "";
    do {
      const page = await ask(`models?${new URLSearchParams({ pageToken, pageSize: "1000" })}`);
      models.push(...page.models);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return models;
  },
  /** @returns {Promise<string[]>} */
  methods: async () => (await ask("methods")).methods,
  /**
   * @param {string} modelId @param {File[]} files One for each interface.
   * @param {{ name: string, gapUnit: string, gapColumn: string }} said Each is empty if the files are to say.
   * @returns {Promise<{ modelId: string, samples: string[], warnings: string[] }>}
   */
  upload(modelId, files, said) {
    const form = new FormData();
    files.forEach((file) => form.append("gaps", file));
    return ask(`models/${encodeURIComponent(modelId)}/measurements?${new URLSearchParams(said)}`, form);
  },
  /** @param {string} modelId @param {string[]} layout @param {object} target @returns {Promise<Judgement>} */
  judge: (modelId, layout, target) => ask(`models/${encodeURIComponent(modelId)}/verdicts`, { layout, ...target }),

  /** @param {string} runId @param {object} spec @returns {Promise<Run>} */
  start: async (runId, spec) => (await ask("runs", { runId, spec })).run,
  /** @param {string} runId */
  cancel: (runId) => ask(`${runPath(runId)}/cancel`, {}),
  /** @param {string} runId @param {string} file @param {string} paper */
  download: async (runId, file, paper) => (await send(`${runPath(runId)}/files/${file}?paper=${paper}`)).blob(),
};
