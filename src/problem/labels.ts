// `[labels]`: words for pictures, and for `long_name` in the result.
import type { Entry } from "./table.js";

export type Labels = Readonly<Record<string, string>>;

const FIBRE_LABELS: Labels = { t: "Distance (m)", x: "Delay (ps)" };
/** What pictures show beside the datasets of a result. */
const DRAWN = ["rho", "potential", "spectrum", "k"];
const TOTALS = ["mass", "energy", "angular_momentum", "long_wave_mass", "max_abs", "chemical_potential", "residual"];

/** Those that are given, over those that a fibre brings along. */
export function labelsOf(runFile: { title?: string; labels?: Labels; fibre?: unknown; fiber?: unknown }): Labels {
  return { ...((runFile.fibre ?? runFile.fiber) !== undefined && FIBRE_LABELS), ...runFile.labels };
}

/** `others` are the observables and, for a sweep's plot, the parameters. */
export function labelledNames(axes: readonly string[], fields: readonly string[], others: readonly string[]): string[] {
  const byAxis = axes.flatMap((axis) => [`k${axis}`, `momentum_${axis}`]);
  const byField = fields.flatMap((field) => [`mass_${field}`, `max_abs_${field}`]);
  return [...new Set([...axes, "t", ...fields, ...DRAWN, ...others, ...TOTALS, ...byAxis, ...byField])];
}

/** Refuses a label that nothing would show. */
export function checkLabels(entry: Entry, names: readonly string[]): void {
  const table = entry.table(names, (name) => {
    if (name === "title") return "It belongs at the top, before any [table].";
    return name === "density" ? 'The density is "rho".' : undefined;
  });
  for (const name of table.names) {
    const label = table.at(name);
    if (/\p{Cc}/u.test(label.text())) label.fail("must be one line. A backslash needs single quotes, as in '\\tau'.");
  }
}
