// The columns of index.csv, and the one of them that the plot shows.
import { basename } from "node:path";
import { inputError } from "../../errors.js";
import { invariantNames, storedFields } from "../../problem/observables/names.js";
import type { Problem } from "../../problem/problem.js";
import { suggest } from "../../problem/suggest.js";
import type { Summary } from "../../run/types.js";
import type { CsvRow } from "../csv.js";
import { type SweepPlan, textOf } from "./plan.js";
import type { SweepPoint } from "./records.js";

const OTHER_COLUMNS = ["t", "steps", "dt", "rejected_steps", "threads", "energy", "chemical_potential", "residual"];
const OPEN_COLUMNS = /^(seconds|iterations|energies|chemical_potentials|starts)\.|^ranks$/;

function flatten(table: object, prefix = ""): [string, unknown][] {
  return Object.entries(table).flatMap(([name, value]) =>
    typeof value === "object" && value !== null
      ? flatten(value, `${prefix}${name}.`)
      : [[prefix + name, value] as [string, unknown]],
  );
}

/** An observable that is NaN has become null in its record, and is an empty cell. */
export function columnsOf({ parameters, status, output, summary, failure }: SweepPoint): CsvRow {
  const { output: _output, status: _status, method: _method, warnings, ...figures } = summary ?? {};
  const values = Object.entries(parameters).map(([key, value]) => [
    key,
    typeof value === "number" ? value : textOf(value),
  ]);
  return {
    ...Object.fromEntries(values),
    status,
    file: basename(output),
    ...Object.fromEntries(flatten(figures)),
    warnings: warnings?.join(" "),
    failure: failure?.message,
  };
}

/** The columns that a name may stand for, the likeliest first. */
const meaningsOf = (name: string): string[] => [
  name,
  `observables.${name}.final`,
  `invariants.${name}.final`,
  `${name}.final`,
];

function noSuchColumn(figure: string, columns: readonly string[], consequence: string): Error {
  const short = columns.flatMap((column) => /^(?:observables|invariants)\.(.*)\.final$/.exec(column)?.[1] ?? []);
  const advice = suggest(figure, figure.includes(".") ? columns : [...new Set([...short, ...columns])]);
  return inputError("--figure", `index.csv has no column of numbers "${figure}". ${advice} ${consequence}`);
}

/** Before any point is run, as far as its problem tells what the columns will be. Those of one scheme's own pass. */
export function refuseUnknownFigure(
  { figure, vary }: SweepPlan,
  { axes, equation, exact, observables = [] }: Problem,
): void {
  if (figure === undefined) return;
  const parts = (group: string, names: readonly string[], ends: readonly string[]): string[] =>
    names.flatMap((name) => ends.map((end) => `${group}.${name}.${end}`));
  const named = observables.filter(({ kind }) => kind === "value").map(({ name }) => name);
  const columns = [
    ...parts("observables", named, ["final", "initial"]),
    ...parts("invariants", invariantNames(axes, equation), ["final", "initial"]),
    ...parts("error", Object.keys(exact), ["max", "l2"]),
    ...storedFields(equation).map((name) => `max_abs.${name}`),
    ...Object.keys(vary),
    ...OTHER_COLUMNS,
  ];
  if (!meaningsOf(figure).some((name) => columns.includes(name)) && !OPEN_COLUMNS.test(figure))
    throw noSuchColumn(figure, columns, "Nothing was run.");
}

function defaultColumn({ observables = {}, error = {}, max_abs, chemical_potential }: Summary): string {
  const [[observable], [inexact], [field]] = [observables, error, max_abs].map(Object.keys);
  if (observable) return `observables.${observable}.final`;
  if (chemical_potential !== undefined) return "energy";
  return inexact ? `error.${inexact}.max` : `max_abs.${field}`;
}

/** The column to draw, given the completed points. */
export function chooseColumn({ figure }: SweepPlan, completed: readonly SweepPoint[]): string {
  if (figure === undefined) return defaultColumn(completed[0].summary as Summary);
  const cells = completed.flatMap((point) => Object.entries(columnsOf(point)));
  const columns = new Set(cells.flatMap(([name, value]) => (typeof value === "number" || value === null ? name : [])));
  const column = meaningsOf(figure).find((name) => columns.has(name));
  if (column) return column;
  throw noSuchColumn(figure, [...columns], "The results are kept, so the same sweep with another name only draws.");
}
