import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { go, Link, remember, useTitle } from "../address/navigation";
import { newRun } from "../address/routes";
import type { Failure } from "../api/failures";
import type { ListRunsResponse } from "../api/messages";
import { listRuns } from "../api/server";
import { useRemote } from "../api/use-remote";
import { useUser } from "../session/session";
import { Notice, Trouble, Waiting } from "../ui/notices";
import { faultIn, filterIn, unknownIn } from "./filter";
import { FILTER_LABELS, FilterFields } from "./filter-fields";
import { RunTable } from "./run-table";

const REFRESH_MILLISECONDS = 1500;

/** The list keeps itself up to date. It never shows the runs of another filter, which could pass for this one's. */
function useRuns(filter: URLSearchParams): { page?: ListRunsResponse; failure?: Failure } {
  const [refreshes, setRefreshes] = useState(0);
  const query = filter.toString();
  const { value, last, failure } = useRemote(`${refreshes} ${query}`, async (signal) => ({
    query,
    page: await listRuns(filter, signal),
  }));
  useEffect(() => {
    if (!value) return undefined;
    const timer = setInterval(() => document.hidden || setRefreshes(refreshes + 1), REFRESH_MILLISECONDS);
    return () => clearInterval(timer);
  }, [value, refreshes]);
  const isShown = last?.query === query && (!failure || failure.isOutage);
  return { page: isShown ? last.page : undefined, failure };
}

export function RunsView({ address }: { address: URLSearchParams }): JSX.Element {
  const [filter, setFilter] = useState(() => filterIn(address));
  const [ticks, setTicks] = useState<string[]>([]);
  const { page, failure } = useRuns(filter);
  const unknown = unknownIn(address);
  useTitle("Runs");

  // A tick that the user cannot see does not count.
  const ticked = ticks.filter((runId) => page?.runs.some((run) => run.runId === runId));
  const tick = (runId: string, isTicked: boolean) =>
    setTicks(isTicked ? [...ticked, runId] : ticked.filter((other) => other !== runId));
  function changeFilter(changed: URLSearchParams) {
    setFilter(changed);
    remember({ view: "runs", filter: changed }, null);
  }
  const compare = () => go({ view: "compare", runIds: [ticked[0], ticked[1]] });

  return (
    <>
      <div class="heading">
        <h1>Runs</h1>
        <button type="button" disabled={ticked.length !== 2} onClick={compare}>
          Compare two ticked runs
        </button>
      </div>
      <FilterFields filter={filter} onChange={changeFilter} />
      {unknown.length > 0 && (
        <Notice kind="warning">These are no filters, and are ignored: {unknown.join(", ")}.</Notice>
      )}
      <section class="card runs" aria-label="The list">
        {page ? <Trouble failure={failure} /> : <Refusal failure={failure} fault={faultIn(filter)} />}
        {page && page.runs.length > 0 && <RunTable runs={page.runs} ticked={ticked} onTick={tick} />}
        {page?.runs.length === 0 && (filter.size > 0 ? <p>No run matches.</p> : <Welcome />)}
        <Pager filter={filter} next={page?.nextPageToken} />
      </section>
    </>
  );
}

function Refusal({ failure, fault }: { failure?: Failure; fault?: string }): JSX.Element {
  if (fault) return <Notice kind="fault">{fault}</Notice>;
  const field = failure?.field ?? "";
  if (!failure || !(field in FILTER_LABELS)) return <Waiting failure={failure} />;
  return (
    <Notice kind="fault">
      {FILTER_LABELS[field]}: {failure.reason}.
    </Notice>
  );
}

function Welcome(): JSX.Element {
  if (!useUser().maySubmit) return <p>There are no runs yet. They will appear here as they are started.</p>;
  return (
    <p>
      There are no runs yet. <Link to={{ view: "add-joint" }}>Add a joint or load an example</Link>, and then{" "}
      <Link to={newRun()}>start a run</Link> on it.
    </p>
  );
}

/** The API pages one way only. The way back is in the browser's history, and a pasted address has none. */
function Pager({ filter, next }: { filter: URLSearchParams; next?: string }): JSX.Element {
  const token = filter.get("pageToken") ?? "";
  const earlier = Array.isArray(history.state) ? (history.state as string[]) : [];
  function turnTo(pageToken: string, before: string[]) {
    const turned = new URLSearchParams(filter);
    if (pageToken) turned.set("pageToken", pageToken);
    else turned.delete("pageToken");
    go({ view: "runs", filter: turned }, before);
  }
  const back = () => turnTo(earlier.at(-1) ?? "", earlier.slice(0, -1));
  return (
    <div class="buttons">
      {token && (
        <button type="button" onClick={back}>
          {earlier.length > 0 ? "Newer" : "Newest"}
        </button>
      )}
      {next && (
        <button type="button" onClick={() => turnTo(next, [...earlier, token])}>
          Older
        </button>
      )}
    </div>
  );
}
