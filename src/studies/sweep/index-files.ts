import { pathIn } from "../../storage/real-path.js";
import { saveCsv } from "../csv.js";
import { columnsOf } from "./columns.js";
import { type Point, SEED, type SweepPlan } from "./plan.js";
import { savePlot } from "./plot.js";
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
    saveCsv(csv, states.map(columnsOf));
    // Another task may have ended meanwhile, and had its newer index overwritten by this one.
    const latest = read();
    if (statuses(latest) === statuses(states)) return states;
    states = latest;
  }
}

/** What is made of the results themselves. The plot comes last, since a wrong `figure` must cost nothing else. */
export async function saveDigests(
  plan: SweepPlan,
  states: readonly SweepPoint[],
  warn?: (message: string) => void,
): Promise<{ plot?: string; ensemble?: string }> {
  const ensemble = plan.vary[SEED] && (await (await import("./ensemble.js")).saveEnsemble(plan, states, warn));
  return { plot: await savePlot(plan, states), ensemble };
}
