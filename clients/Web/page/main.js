import { showComparison } from "./compare-view.js";
import { button, complaint, fill, h } from "./dom.js";
import { showList } from "./list-view.js";
import { reportSource } from "./report-source.js";
import { showRun } from "./run-view.js";
import { isSignedIn, serverSource, signIn, SignInNeeded } from "./server-source.js";
import { showWorkbench } from "./workbench-view.js";

const report = JSON.parse(document.getElementById("report")?.textContent || "null");
const dataSource = report ? reportSource(report) : serverSource;
const [content, alertBox] = [h("div"), h("div", { role: "alert" })];
const changeToken = button("Change token", () => showFailure(new SignInNeeded("Give another token.")));
let leaving = new AbortController();

/** @param {Error} failure */
function showFailure(failure) {
  if (!(failure instanceof SignInNeeded)) return fill(alertBox, complaint(failure));
  const token = h("input", { type: "password", placeholder: "Bearer token", ariaLabel: "Bearer token", autocomplete: "off", required: true });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    signIn(token.value);
    changeToken.hidden = false;
    route();
  };
  leaving.abort();
  return fill(content, h("form", { className: "card sign-in", onsubmit }, h("h1", {}, "Sign in"),
    h("p", {}, failure.message), h("div", { className: "controls" }, token, h("button", {}, "Sign in"))));
}

/** The routes are #/, #/runs/ID, #/runs/ID/ITERATION, #/compare/ID/ID, #/new and #/new/ID. */
async function route() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const page = h("div");
  fill(content, page);
  fill(alertBox);
  try {
    const [kind, first, second] = location.hash.split("/").slice(1).map(decodeURIComponent);
    if (report || (kind === "runs" && first)) await showRun(page, dataSource, report?.runId ?? first, /^\d+$/.test(second) ? Number(second) : null, signal);
    else if (kind === "compare" && second) await showComparison(page, dataSource, [first, second]);
    else if (kind === "new") await showWorkbench(page, first, signal);
    else await showList(page, dataSource, signal);
  } catch (failure) {
    if (!signal.aborted) showFailure(/** @type {Error} */ (failure));
  }
}

function navigation() {
  changeToken.hidden = !isSignedIn();
  return h("nav", { className: "controls" },
    h("a", { href: "#/" }, "FixtureMesh"), h("a", { href: "#/" }, "Runs"), h("a", { href: "#/new" }, "New run"),
    changeToken);
}

const masthead = h("header", {}, report ? h("b", {}, "FixtureMesh report") : navigation());
document.body.append(masthead, h("main", {}, alertBox, content));
addEventListener("hashchange", route);
addEventListener("unhandledrejection", (event) => showFailure(event.reason));
route();
