import { showComparison } from "./compare-view.js";
import { fill, h } from "./dom.js";
import { showList } from "./list-view.js";
import { reportSource } from "./report-source.js";
import { showRun } from "./run-view.js";
import { serverSource, signIn, SignInNeeded } from "./server-source.js";

const report = JSON.parse(document.getElementById("report")?.textContent || "null");
const dataSource = report ? reportSource(report) : serverSource;
const [main, alertBox] = [h("main"), h("div", { role: "alert" })];
let leaving = new AbortController();

/** @param {Error} failure */
function showFailure(failure) {
  if (!(failure instanceof SignInNeeded)) return fill(alertBox, h("p", { className: "verdict invalid" }, failure.message));
  const token = h("input", { type: "password", placeholder: "Bearer token", ariaLabel: "Bearer token", autocomplete: "off", required: true });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    signIn(token.value);
    route();
  };
  leaving.abort();
  return fill(main, h("form", { className: "card", onsubmit }, h("h1", {}, "Sign in"), h("p", {}, failure.message), h("div", { className: "controls" }, token, h("button", {}, "Sign in"))));
}

/** The routes are #/, #/runs/ID, #/runs/ID/ITERATION and #/compare/ID/ID. */
async function route() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const page = h("div");
  fill(main, page);
  fill(alertBox);
  try {
    const [kind, first, second] = location.hash.split("/").slice(1).map(decodeURIComponent);
    if (report || (kind === "runs" && first)) await showRun(page, dataSource, report?.runId ?? first, /^\d+$/.test(second) ? Number(second) : null, signal);
    else if (kind === "compare" && second) await showComparison(page, dataSource, [first, second]);
    else await showList(page, dataSource);
  } catch (failure) {
    if (!signal.aborted) showFailure(/** @type {Error} */ (failure));
  }
}

document.body.append(h("header", {}, report ? h("b", {}, "FixtureMesh report") : h("a", { href: "#/" }, "FixtureMesh")), alertBox, main);
addEventListener("hashchange", route);
addEventListener("unhandledrejection", (event) => showFailure(event.reason));
route();
