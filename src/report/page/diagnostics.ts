import type { Result } from "../../storage/read-result.js";
import { extent, lineFigure, outline } from "../charts/lines.js";
import { typeset } from "../charts/ticks.js";
import { componentsOf, holdsGroundState } from "../pictures/request.js";
import { figureHtml, type Html, html, table } from "./html.js";

const CURVE_POINTS = 800;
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

/** A chart and a row for each series: of an invariant its drift, and of the rest their values. */
export async function renderDiagnostics(result: Result): Promise<Html> {
  const { t, ...all } = result.diagnostics;
  if (t.length === 0) return html`<p>No diagnostics have been stored yet.</p>`;
  const iterating = holdsGroundState(result);
  const components = componentsOf(result);
  // A lone component's own series repeat the totals.
  const repeats = components.length === 1 ? [`mass_${components[0]}`, `max_abs_${components[0]}`] : [];
  const names = Object.keys(all).filter((name) => !repeats.includes(name));
  const rank = (name: string): number => (name.startsWith("max_abs") ? 2 : name.startsWith("mass") ? 0 : 1);
  const charts: Html[] = [];
  const rows: string[][] = [];
  for (const name of names.sort((a, b) => rank(a) - rank(b))) {
    const values = all[name];
    const drift = iterating || name.startsWith("max_abs") ? undefined : driftOf(result, name);
    const label = drift ? `${drift.relative ? "relative" : "absolute"} change` : "value";
    const series = [{ name, points: outline(t, drift?.changes ?? values, CURVE_POINTS) }];
    const x = { label: iterating ? "iteration" : "t", range: t.length > 1 ? extent(t) : undefined };
    charts.push(
      await figureHtml(lineFigure({ title: name, x, y: { label }, series, markers: t.length === 1, size: [360, 170] })),
    );
    const largest = drift && extent(drift.changes.map(Math.abs))[1];
    const change = drift ? `${typeset(largest ?? 0, 2)}${drift.relative ? "" : " (absolute)"}` : "";
    rows.push([name, typeset(values[0], 10), typeset(values[values.length - 1], 10), change]);
  }
  const header = ["", "initial", "final", iterating ? "" : "largest relative change"];
  const note =
    !iterating &&
    html`<p class="note">Not every equation conserves all of these: walls and potentials change the momentum, and sources and absorption the mass.</p>`;
  return html`${table(rows, header)}${note}<div class="figures">${charts}</div>`;
}
