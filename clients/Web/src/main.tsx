import "uplot/dist/uPlot.min.css";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/verdicts.css";
import "./styles/maps.css";
import "./styles/narrow.css";
import "./styles/print.css";
import { render } from "preact";
import { type Report, reportSource } from "./api/report-source";
import { serverSource } from "./api/server-source";
import { SourceContext } from "./api/source";
import { App, ReportApp } from "./app";
import { Session } from "./session/session";

const written = document.getElementById("report")?.textContent;
const report = written ? (JSON.parse(written) as Report) : undefined;

render(
  <SourceContext.Provider value={report ? reportSource(report) : serverSource}>
    {report ? (
      <ReportApp runId={report.runId} />
    ) : (
      <Session>
        <App />
      </Session>
    )}
  </SourceContext.Provider>,
  document.getElementById("page") ?? document.body,
);
