import { basename } from "node:path";
import { formatDuration } from "../../units.js";
import { typeset } from "../charts/ticks.js";
import type { Subject } from "../pictures/subject.js";
import { renderDiagnostics, renderObservables } from "./diagnostics.js";
import { Html, html, table } from "./html.js";
import { renderViewer } from "./viewer.js";

/** The browser itself then refuses any request that the page might make. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

const TIMINGS = ["setup", "stepping", "output", "total"];

const STYLE = new Html(`
body { max-width: 1080px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white; }
h1 { font-size: 1.7rem; margin-bottom: 0.2rem; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ddd; }
pre { background: #f5f5f5; padding: 0.8rem 1rem; border-radius: 4px; white-space: pre-wrap; overflow-wrap: anywhere; }
table { border-collapse: collapse; margin: 0.8rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 2rem 0.15rem 0; text-align: left; }
th { font-weight: normal; color: #555; }
svg { max-width: 100%; height: auto; }
summary { cursor: pointer; }
.figures { display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; align-items: start; justify-content: space-evenly; }
.controls { display: flex; gap: 0.8rem; align-items: center; }
.controls input { flex: 1; min-width: 0; }
.controls output { min-width: 7rem; }
.controls button { width: 4rem; }
.note { color: #555; margin-top: 0; }
.warning, .failure { border-left: 4px solid #e69f00; background: #fff8e8; padding: 0.5rem 1rem; }
.failure { border-color: #c0392b; background: #fdeeee; }
`);

function renderNotices({ attributes: { status, warnings = "", failure } }: Subject): Html {
  const unfinished =
    status === "running" ? "This run is still going, or was killed." : "This run stopped before its end.";
  const lines = String(warnings).split("\n").filter(Boolean);
  return html`${status === "failed" && html`<p class="failure">The run failed. ${failure}</p>`}
${status !== "failed" && status !== "completed" && html`<p class="warning">${unfinished}</p>`}
${lines.map((warning) => html`<p class="warning">Warning: ${warning}</p>`)}`;
}

function renderRun(result: Subject): Html {
  const { attributes, axes, times } = result;
  const range = (values: Float64Array): string =>
    `from ${typeset(values[0], 6)} to ${typeset(values[values.length - 1], 6)}`;
  const timings = TIMINGS.filter((name) => `seconds_${name}` in attributes);
  const rows = [
    ["status", attributes.status],
    ["scheme", attributes.scheme],
    ...axes.map(({ name, coordinates }) => [name, `${coordinates.length} points ${range(coordinates)}`]),
    ["states", result.isGroundState && times.length > 1 ? times.length : undefined],
    ["t", times.length > 1 && !result.isGroundState ? `${times.length} snapshots ${range(times)}` : undefined],
    [result.isGroundState ? "iterations" : "steps", attributes.steps],
    ["threads", attributes.threads],
    ...timings.map((name) => [`${name} time`, formatDuration(Number(attributes[`seconds_${name}`]))]),
    ["warnings", attributes.warnings === "" ? "none" : undefined],
  ];
  return table(rows.filter(([, value]) => value !== undefined));
}

export async function renderPage(result: Subject, resultPath: string): Promise<string> {
  const { attributes } = result;
  const title = attributes.title || basename(resultPath);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
<p class="note">${basename(resultPath)}, from psigrid ${attributes.psigrid_version}</p>
${renderNotices(result)}
<pre id="equation">${attributes.equation}</pre>
<h2>Snapshots</h2>
${await renderViewer(result)}
${await renderObservables(result)}
<h2>${result.isGroundState ? "Convergence" : "Drift of the invariants"}</h2>
${await renderDiagnostics(result)}
<h2>Run and timings</h2>
${renderRun(result)}
<details><summary>The run file</summary><pre>${attributes.run_file}</pre></details>
</body>
</html>
`.markup;
}
