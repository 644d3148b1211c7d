import type { JSX } from "preact";
import { Link, useRoute } from "./address/navigation";
import { allRuns, newRun, type Route } from "./address/routes";
import { CompareView } from "./compare/compare-view";
import { InspectionView } from "./inspection/inspection-view";
import { ReadingsView } from "./inspection/readings-view";
import { AddJointView } from "./joints/add-joint-view";
import { JointView } from "./joints/joint-view";
import { JointsView } from "./joints/joints-view";
import { NewRunView } from "./new-run/new-run-view";
import { RunView } from "./run/run-view";
import { RunsView } from "./runs/runs-view";
import { credentials } from "./session/credentials";
import { useUser } from "./session/session";
import { TemplatesView, TemplateView } from "./templates/templates-view";
import { TrendsView } from "./trends/trends-view";
import { Frame } from "./ui/frame";

const FOR_SUBMITTERS: Route["view"][] = ["new-run", "add-joint", "readings"];

function viewOf(route: Route): JSX.Element {
  switch (route.view) {
    case "runs":
      return <RunsView address={route.filter} />;
    case "run":
      return <RunView runId={route.runId} iteration={route.iteration} />;
    case "compare":
      return <CompareView runIds={route.runIds} />;
    case "new-run":
      return <NewRunView address={route.form} fromRun={route.fromRun} />;
    case "readings":
      return <ReadingsView runId={route.runId} />;
    case "inspection":
      return <InspectionView inspectionId={route.inspectionId} />;
    case "templates":
      return <TemplatesView />;
    case "template":
      return <TemplateView name={route.name} />;
    case "trends":
      return <TrendsView address={route.filter} />;
    case "joints":
      return <JointsView />;
    case "add-joint":
      return <AddJointView />;
    case "joint":
      return <JointView modelId={route.modelId} />;
  }
}

function Menu({ view }: { view: Route["view"] }): JSX.Element {
  const { name, roles, maySubmit } = useUser();
  return (
    <>
      <nav>
        <Link to={allRuns()} isCurrent={view === "runs"}>
          Runs
        </Link>
        {maySubmit && (
          <Link to={newRun()} isCurrent={view === "new-run"}>
            New run
          </Link>
        )}
        <Link to={{ view: "joints" }} isCurrent={view === "joints"}>
          Joints
        </Link>
        <Link to={{ view: "templates" }} isCurrent={view === "templates"}>
          Templates
        </Link>
      </nav>
      {name && (
        <div class="user">
          <span>
            {name}, {roles.join(", ")}
          </span>
          <button type="button" onClick={() => void credentials.signOut()}>
            Sign out
          </button>
        </div>
      )}
    </>
  );
}

function NotForAuditors(): JSX.Element {
  return (
    <section class="card sign-in">
      <h1>This needs the submitter's role</h1>
      <p>
        You can still <Link to={allRuns()}>read and verify every run</Link>.
      </p>
    </section>
  );
}

/** The page on a server, for a user who has signed in. */
export function App(): JSX.Element {
  const { route, visit } = useRoute();
  const isAllowed = useUser().maySubmit || !FOR_SUBMITTERS.includes(route.view);
  return (
    <Frame key={visit} menu={<Menu view={route.view} />}>
      {isAllowed ? viewOf(route) : <NotForAuditors />}
    </Frame>
  );
}

/** The page in a file, which holds one run. */
export function ReportApp({ runId }: { runId: string }): JSX.Element {
  const { route, visit } = useRoute();
  const iteration = route.view === "run" ? route.iteration : undefined;
  return (
    <Frame key={visit} menu={<span>Report</span>}>
      <RunView runId={runId} iteration={iteration} />
    </Frame>
  );
}
