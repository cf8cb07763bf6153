// `[labels]`: words for pictures, and for `long_name` in the result.
import type { Axis } from "./problem.js";
import type { RunFile } from "./run-file.js";
import type { Table } from "./table.js";

export type Labels = Readonly<Record<string, string>>;

const FIBRE_LABELS: Labels = { t: "Distance (m)", x: "Delay (ps)" };
// biome-ignore format: a list
const OTHER_NAMES = [
  "rho", "potential", "spectrum", "k", "poisson_potential",
  "mass", "energy", "angular_momentum", "long_wave_mass", "max_abs", "chemical_potential", "residual",
];
const MISPLACED = new Map([
  ["title", "It belongs at the top, before any [table]."],
  ["density", 'The density is "rho".'],
]);

/** Those that are given, over those that a fibre brings along. */
export function labelsOf(runFile: Partial<RunFile>): Labels {
  return { ...((runFile.fibre ?? runFile.fiber) !== undefined && FIBRE_LABELS), ...runFile.labels };
}

export function labelledNames(
  axes: readonly { name: string }[],
  fields: readonly string[],
  others: readonly string[],
): string[] {
  const byAxis = axes.flatMap(({ name }) => [`k${name}`, `momentum_${name}`]);
  const byField = fields.flatMap((field) => [`mass_${field}`, `max_abs_${field}`]);
  return [
    ...new Set([...axes.map(({ name }) => name), "t", ...fields, ...OTHER_NAMES, ...others, ...byAxis, ...byField]),
  ];
}

/** Refuses a label that nothing would show. A sweep's plot shows those of parameters. */
export function checkLabels(top: Table, axes: readonly Axis[], fields: readonly string[]): void {
  const others = ["observables", "parameters"].flatMap((home) => top.at(home).table().names);
  const table = top.at("labels").table(labelledNames(axes, fields, others), (name) => MISPLACED.get(name));
  for (const name of table.names) {
    const label = table.at(name);
    if (/\p{Cc}/u.test(label.text())) label.fail("must be one line. A backslash needs single quotes, as in '\\tau'.");
  }
}
