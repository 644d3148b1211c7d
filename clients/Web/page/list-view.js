import { button, fill, h, latest, table } from "./dom.js";
import { resultOf, startedAt, stateBadge } from "./words.js";

/** @param {HTMLElement} page @param {Source} source */
export async function showList(page, source) {
  /** The token of each page up to the one that is shown. */
  let tokens = [""];
  /** @type {string[]} */
  let picked = [];
  const search = h("input", { type: "search", placeholder: "Search by id, joint, method, caller or state", ariaLabel: "Search" });
  const compare = button("Compare", () => { location.hash = `#/compare/${picked.map(encodeURIComponent).join("/")}`; }, "Compare the two ticked runs");
  const [list, pager] = [h("section", { className: "card runs" }), h("div", { className: "controls" })];
  const tick = (/** @type {Run} */ { runId }) => h("input", {
    type: "checkbox", checked: picked.includes(runId), ariaLabel: `Pick ${runId}`,
    onchange() {
      picked = picked.includes(runId) ? picked.filter((other) => other !== runId) : [...picked, runId];
      compare.disabled = picked.length !== 2;
    },
  });
  const load = latest(async () => {
    const { runs, nextPageToken } = await source.listRuns(search.value, tokens.at(-1) ?? "");
    fill(list, runs.length === 0 ? h("p", { className: "quiet" }, search.value ? "No run matches." : "There are no runs yet. Start one with fixturemesh optimize.") : table(
      ["", "Run", "Started", "Joint", "Method", "Caller", "State", "Result"],
      runs.map((run) => [tick(run), h("a", { href: `#/runs/${encodeURIComponent(run.runId)}` }, run.runId), startedAt(run), run.jointName, run.spec.method, run.caller, stateBadge(run), resultOf(run)])));
    fill(pager, tokens.length > 1 && button("Newer", () => turnTo(tokens.slice(0, -1))), nextPageToken && button("Older", () => turnTo([...tokens, nextPageToken])));
  });
  /** @param {string[]} path */
  function turnTo(path) {
    tokens = path;
    return load();
  }
  search.oninput = () => turnTo([""]);
  compare.disabled = true;
  document.title = "Runs · FixtureMesh";
  fill(page, h("div", { className: "controls heading" }, h("h1", {}, "Runs"), h("span", { className: "group end" }, search, compare)), list, pager);
  await load();
}
