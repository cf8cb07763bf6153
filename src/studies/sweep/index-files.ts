import { basename } from "node:path";
import { isTable } from "../../problem/table.js";
import { pathIn } from "../../storage/real-path.js";
import { type CsvRow, saveCsv } from "../csv.js";
import { type Point, type SweepPlan, textOf } from "./plan.js";
import { type SweepPoint, saveJson, stateOf } from "./records.js";

export function indexPaths({ folder }: SweepPlan): { json: string; csv: string } {
  return { json: pathIn(folder, "index.json"), csv: pathIn(folder, "index.csv") };
}

/** Returns the states that it saved. */
export function saveIndex(plan: SweepPlan, points: readonly Point[], queued: ReadonlySet<string>): SweepPoint[] {
  const { json, csv } = indexPaths(plan);
  const read = (): SweepPoint[] => points.map((point) => stateOf(point, queued.has(point.name)));
  const statuses = (states: SweepPoint[]): string => states.map(({ status }) => status).join();
  for (let states = read(); ; ) {
    saveJson(json, { points: states });
    saveCsv(csv, states.map(csvRow));
    // Another task may have ended meanwhile, and had its newer index overwritten by this one.
    const latest = read();
    if (statuses(latest) === statuses(states)) return states;
    states = latest;
  }
}

function csvRow({ parameters, status, output, summary, failure }: SweepPoint): CsvRow {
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

function flatten(table: object, prefix = ""): [string, unknown][] {
  return Object.entries(table).flatMap(([name, value]) =>
    isTable(value) ? flatten(value, `${prefix}${name}.`) : [[prefix + name, value] as [string, unknown]],
  );
}
