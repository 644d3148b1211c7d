/** A view, and all that its address says of it. */
export type Route =
  | { view: "runs"; filter: URLSearchParams }
  | { view: "run"; runId: string; iteration?: number }
  | { view: "compare"; runIds: [string, string] }
  | { view: "new-run"; form: URLSearchParams; fromRun?: string }
  | { view: "readings"; runId: string }
  | { view: "inspection"; inspectionId: string }
  | { view: "templates" }
  | { view: "template"; name: string }
  | { view: "trends"; filter: URLSearchParams }
  | { view: "joints" }
  | { view: "add-joint" }
  | { view: "joint"; modelId: string };

function decoded(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}

/** The list's filter is the address's query, as in the API. Every other view is after the #. */
export function routeOf({ search, hash }: { search: string; hash: string }): Route {
  const [path, ...query] = hash.split("?");
  const [kind = "", first = "", second = ""] = path.split("/").slice(1).map(decoded);
  if (kind === "runs" && first) {
    return { view: "run", runId: first, iteration: /^\d+$/.test(second) ? Number(second) : undefined };
  }
  if (kind === "readings" && first) return { view: "readings", runId: first };
  if (kind === "inspections" && first) return { view: "inspection", inspectionId: first };
  if (kind === "compare" && second) return { view: "compare", runIds: [first, second] };
  if (kind === "new")
    return { view: "new-run", form: new URLSearchParams(query.join("?")), fromRun: first || undefined };
  if (kind === "templates") return first ? { view: "template", name: first } : { view: "templates" };
  if (kind === "trends") return { view: "trends", filter: new URLSearchParams(query.join("?")) };
  if (kind === "joints" && first === "add") return { view: "add-joint" };
  if (kind === "joints") return first ? { view: "joint", modelId: first } : { view: "joints" };
  return { view: "runs", filter: new URLSearchParams(search) };
}

/** These characters need no escape in a value, and people read and type them: labels=serial=12. */
function queryOf(parameters: URLSearchParams): string {
  const text = parameters.toString().replace(/%3D|%3A|%2C/g, decodeURIComponent);
  return text && `?${text}`;
}

const hashOf = (...steps: (string | number | undefined)[]) =>
  `#/${steps
    .filter((step) => step !== undefined)
    .map(encodeURIComponent)
    .join("/")}`;

/** What follows the page's own path. */
export function addressOf(route: Route): string {
  switch (route.view) {
    case "runs":
      return queryOf(route.filter);
    case "run":
      return hashOf("runs", route.runId, route.iteration);
    case "compare":
      return hashOf("compare", ...route.runIds);
    case "new-run":
      return hashOf("new", route.fromRun) + queryOf(route.form);
    case "readings":
      return hashOf("readings", route.runId);
    case "inspection":
      return hashOf("inspections", route.inspectionId);
    case "templates":
      return hashOf("templates");
    case "template":
      return hashOf("templates", route.name);
    case "trends":
      return hashOf("trends") + queryOf(route.filter);
    case "joints":
      return hashOf("joints");
    case "add-joint":
      return hashOf("joints", "add");
    case "joint":
      return hashOf("joints", route.modelId);
  }
}

export const runsWith = (filter: Record<string, string>): Route => ({
  view: "runs",
  filter: new URLSearchParams(filter),
});

export const allRuns = (): Route => runsWith({});

export const trendsOf = (jointName: string): Route => ({ view: "trends", filter: new URLSearchParams({ jointName }) });

export const newRun = (form: Record<string, string> = {}): Route => ({
  view: "new-run",
  form: new URLSearchParams(form),
});
