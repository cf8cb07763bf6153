import type { Result } from "../../storage/read-result.js";
import { extent, lineFigure, outline } from "../charts/lines.js";
import { typeset } from "../charts/ticks.js";
import { diagnosticChart, timeLabel } from "../pictures/diagnostic.js";
import type { Subject } from "../pictures/subject.js";
import { labelOf } from "../pictures/wording.js";
import { figureHtml, type Html, html, table } from "./html.js";

const CURVE_POINTS = 800;
/** By how their names start. */
const ORDER = ["residual", "mass", "energy", "momentum", "angular", "long_wave", "chemical", "max_abs", ""];
const CHART_SIZE = [360, 170] as const;
/** A quantity that starts this far below its scale, as the momentum of a packet at rest does, counts as starting at 0. */
const NEGLIGIBLE = 1e-9;

interface Drift {
  relative: boolean;
  changes: Float64Array;
}

/** The size up to which the first value of a series counts as 0, in that series' own unit. */
function zeroLevelOf({ axes, diagnostics }: Result, name: string, largestChange: number): number {
  // The result holds nothing else with the unit of an energy.
  if (name === "energy") return largestChange;
  const { coordinates } = axes.find((axis) => name === `momentum_${axis.name}`) ?? axes[0];
  const length = coordinates[coordinates.length - 1] - coordinates[0];
  if (name === "long_wave_mass" && diagnostics.max_abs_long_wave)
    return NEGLIGIBLE * extent(diagnostics.max_abs_long_wave)[1] * length;
  return (NEGLIGIBLE * (diagnostics.mass?.[0] ?? 0)) / (name.startsWith("momentum_") ? length : 1);
}

function driftOf(result: Result, name: string): Drift {
  const values = result.diagnostics[name];
  const changes = values.map((value) => value - values[0]);
  const size = Math.abs(values[0]);
  const relative = size > zeroLevelOf(result, name, extent(changes.map(Math.abs))[1]);
  return { relative, changes: relative ? changes.map((change) => change / size) : changes };
}

function valueChart(result: Subject, name: string): Promise<Html> {
  const chart = diagnosticChart(result, [name], {}, CURVE_POINTS);
  return figureHtml(lineFigure({ ...chart, title: chart.y.label, y: { ...chart.y, label: "" }, size: CHART_SIZE }));
}

function endsOf(result: Subject, name: string): string[] {
  const values = result.diagnostics[name];
  return [labelOf(result, name), typeset(values[0], 10), typeset(values[values.length - 1], 10)];
}

export async function renderObservables(result: Subject): Promise<Html | undefined> {
  const { observables, diagnostics } = result;
  if (observables.length === 0 || diagnostics.t.length === 0) return undefined;
  const charts = await Promise.all(observables.map((name) => valueChart(result, name)));
  const rows = observables.map((name) => endsOf(result, name));
  return html`<h2>Observables</h2>${table(rows, ["", "initial", "final"])}<div class="figures">${charts}</div>`;
}

/** A chart and a row for each series: of an invariant its drift, and of the rest their values. */
export async function renderDiagnostics(result: Subject): Promise<Html> {
  const { t, ...all } = result.diagnostics;
  if (t.length === 0) return html`<p>No diagnostics have been stored yet.</p>`;
  const { isGroundState: iterating, components, observables } = result;
  // A lone component's own series repeat the totals.
  const repeats = components.length === 1 ? [`mass_${components[0]}`, `max_abs_${components[0]}`] : [];
  const names = Object.keys(all).filter((name) => !repeats.includes(name) && !observables.includes(name));
  const rank = (name: string): number => ORDER.findIndex((start) => name.startsWith(start));
  const place = (name: string): number =>
    result.fields.findIndex((field) => [`mass_${field.name}`, `max_abs_${field.name}`].includes(name));
  const charts: Html[] = [];
  const rows: string[][] = [];
  for (const name of names.sort((a, b) => rank(a) - rank(b) || place(a) - place(b))) {
    if (iterating || name.startsWith("max_abs")) {
      charts.push(await valueChart(result, name));
      rows.push(endsOf(result, name));
      continue;
    }
    const { relative, changes } = driftOf(result, name);
    const series = [{ name, points: outline(t, changes, CURVE_POINTS) }];
    const x = { label: timeLabel(result), range: t.length > 1 ? extent(t) : undefined };
    const y = { label: `${relative ? "relative" : "absolute"} change` };
    charts.push(
      await figureHtml(
        lineFigure({ title: labelOf(result, name), x, y, series, markers: t.length === 1, size: CHART_SIZE }),
      ),
    );
    rows.push([
      ...endsOf(result, name),
      `${typeset(extent(changes.map(Math.abs))[1], 2)}${relative ? "" : " (absolute)"}`,
    ]);
  }
  const header = ["", "initial", "final", iterating ? "" : "largest relative change"];
  const note =
    !iterating &&
    html`<p class="note">Not every equation conserves all of these: walls and potentials change the momentum, and sources and absorption the mass.</p>`;
  return html`${table(rows, header)}${note}<div class="figures">${charts}</div>`;
}
