// Means over the seeds of a sweep, for each combination of the other keys.
import { rmSync } from "node:fs";
import { VERSION } from "../../installation.js";
import { formatRunFile } from "../../problem/run-file.js";
import { type ArrayWriter, EnsembleFile } from "../../storage/ensemble-file.js";
import { openResult, type Result, type ResultAxis } from "../../storage/read-result.js";
import { pathIn, realPath } from "../../storage/real-path.js";
import { Moments } from "./moments.js";
import { ensemblesOf, SEED, type SweepPlan, textOf } from "./plan.js";
import type { SweepPoint } from "./records.js";

/** Of mean densities in memory at once. Each further batch opens every result again. */
const BATCH_BYTES = 256 << 20;

/** What the completed results of one ensemble have in common. */
interface Survey {
  members: SweepPoint[];
  /** Its index along each of the other keys. */
  place: number[];
  axes?: ResultAxis[];
  snapshotTimes: number[];
  rowTimes: number[];
  names: string[];
}

async function forEachResult(members: readonly SweepPoint[], visit: (result: Result) => void): Promise<void> {
  for (const { output } of members) {
    const result = await openResult(output);
    try {
      visit(result);
    } finally {
      result.close();
    }
  }
}

/** A ground state's rows are iterations, of which only the last counts. */
function rowsOf({ diagnostics, attributes }: Result): Result["diagnostics"] {
  if (attributes.scheme !== "ground-state") return diagnostics;
  const last = Object.entries(diagnostics).map(([name, values]) => [name, values.slice(-1)]);
  return { ...Object.fromEntries(last), t: Float64Array.of(0) };
}

function common<Value>(known: Value[] | undefined, values: Iterable<Value>): Value[] {
  const present = new Set(values);
  return known?.filter((value) => present.has(value)) ?? [...present];
}

/** Adaptive steps differ from seed to seed, and then only the rows at the snapshots are common to all. */
async function survey(points: readonly SweepPoint[], place: number[]): Promise<Survey> {
  const members = points.filter(({ status }) => status === "completed");
  const found: Partial<Survey> = {};
  await forEachResult(members, (result) => {
    const { t, ...series } = rowsOf(result);
    found.axes ??= result.axes;
    found.snapshotTimes = common(found.snapshotTimes, result.times);
    found.rowTimes = common(found.rowTimes, t);
    found.names = common(found.names, Object.keys(series));
  });
  return { members, place, snapshotTimes: [], rowTimes: [], names: [], ...found };
}

/** In the direction of the runs. */
function allTimes(lists: readonly number[][]): number[] {
  const direction = lists.some(([first, second]) => second < first) ? -1 : 1;
  return [...new Set(lists.flat())].sort((a, b) => direction * (a - b));
}

const indicesOf = (times: Iterable<number>): Map<number, number> =>
  new Map(Array.from(times, (t, index) => [t, index]));

async function addDiagnostics(file: EnsembleFile, keys: string[], surveys: readonly Survey[]): Promise<void> {
  const times = allTimes(surveys.map(({ rowTimes }) => rowTimes));
  file.addDimension("diagnostics/t", Float64Array.from(times));
  const names = [...new Set(surveys.flatMap(({ names }) => names))];
  const writers = names.map((name) =>
    ["mean", "stderr"].map((kind) => file.addArray(`diagnostics/${name}_${kind}`, [...keys, "diagnostics/t"], 1)),
  );
  for (const { members, place } of surveys) {
    const moments = names.map(() => new Moments(times.length));
    await forEachResult(members, (result) => {
      const rows = rowsOf(result);
      const indices = indicesOf(rows.t);
      for (const [column, name] of names.entries())
        moments[column].add(times.map((t) => rows[name]?.[indices.get(t) ?? -1] ?? Number.NaN));
    });
    for (const [column, [writeMean, writeError]] of writers.entries()) {
      const { count, mean, stderr } = moments[column];
      writeMean(place, count > 0 ? mean : mean.fill(Number.NaN));
      writeError(place, stderr);
    }
  }
}

function addDensity(sum: Float64Array, result: Result, snapshot: number, weight: number): void {
  for (const { name } of result.fields.filter(({ complex }) => complex)) {
    const { values } = result.read(name, snapshot);
    for (let point = 0; point < sum.length; point++)
      sum[point] += weight * (values[2 * point] ** 2 + values[2 * point + 1] ** 2);
  }
}

async function writeDensities(write: ArrayWriter, times: number[], points: number, each: Survey): Promise<void> {
  const { members, place, snapshotTimes } = each;
  const own = new Set(snapshotTimes);
  const atOnce = Math.max(1, Math.floor(BATCH_BYTES / (points * Float64Array.BYTES_PER_ELEMENT)));
  for (let first = 0; first < times.length; first += atOnce) {
    const batch = times.slice(first, first + atOnce);
    const means = batch.map((t) => new Float64Array(points).fill(own.has(t) ? 0 : Number.NaN));
    await forEachResult(members, (result) => {
      const indices = indicesOf(result.times);
      for (const [at, t] of batch.entries())
        if (own.has(t)) addDensity(means[at], result, indices.get(t) as number, 1 / members.length);
    });
    for (const [at, mean] of means.entries()) write([...place, first + at], mean);
  }
}

async function addDensities(file: EnsembleFile, keys: string[], axes: ResultAxis[], surveys: Survey[]): Promise<void> {
  const times = allTimes(surveys.map(({ snapshotTimes }) => snapshotTimes));
  file.addDimension("t", Float64Array.from(times));
  for (const { name, coordinates } of axes) file.addDimension(name, coordinates);
  const write = file.addArray("density_mean", [...keys, "t", ...axes.map(({ name }) => name).reverse()], axes.length);
  const points = axes.reduce((count, { coordinates }) => count * coordinates.length, 1);
  for (const each of surveys) await writeDensities(write, times, points, each);
}

function addKeys(file: EnsembleFile, others: SweepPlan["vary"], surveys: readonly Survey[]): void {
  for (const [key, values] of Object.entries(others)) {
    const isNumeric = values.every((value) => typeof value === "number");
    file.addDimension(key, isNumeric ? Float64Array.from(values) : values.map(textOf));
  }
  const keys = Object.keys(others);
  if (keys.length === 0) {
    file.addNumber("seeds", surveys[0].members.length);
    return;
  }
  const write = file.addArray("seeds", keys, 0);
  for (const { place, members } of surveys) write(place, Float64Array.of(members.length));
}

const areSame = (some: ResultAxis[], others: ResultAxis[]): boolean =>
  some.length === others.length &&
  some.every(({ coordinates }, axis) =>
    Buffer.from(coordinates.buffer).equals(Buffer.from(others[axis].coordinates.buffer)),
  );

/** Returns the path, once every point has ended and some have completed. Until then, an older file would mislead, and goes. */
export async function saveEnsemble(
  plan: SweepPlan,
  points: readonly SweepPoint[],
  warn?: (message: string) => void,
): Promise<string | undefined> {
  const path = pathIn(plan.folder, "ensemble.h5");
  const count = (wanted: string): number => points.filter(({ status }) => status === wanted).length;
  if (count("completed") === 0 || count("completed") + count("failed") < points.length) {
    rmSync(realPath(path), { force: true });
    return undefined;
  }
  if (count("failed") > 0) {
    warn?.(`The means leave out the ${count("failed")} of ${points.length} points that failed, and so may be biased.`);
  }
  const { [SEED]: _seeds, ...others } = plan.vary;
  const keys = Object.keys(others);
  const surveys: Survey[] = [];
  for (const { parameters, members } of ensemblesOf(points)) {
    const place = keys.map((key) => others[key].map(textOf).indexOf(textOf(parameters[key])));
    surveys.push(await survey(members, place));
  }
  const [axes, ...otherGrids] = surveys.flatMap(({ axes }) => (axes ? [axes] : []));
  const isOneGrid = otherGrids.every((other) => areSame(axes, other));
  if (!isOneGrid) warn?.(`The points lie on different grids, so ${path} has no density_mean. Sweep each grid alone.`);

  const attributes = {
    psigrid_version: VERSION,
    title: plan.runFile.title ?? "",
    run_file: formatRunFile(plan.runFile),
  };
  await EnsembleFile.save(path, attributes, async (file) => {
    addKeys(file, others, surveys);
    await addDiagnostics(file, keys, surveys);
    if (isOneGrid) await addDensities(file, keys, axes, surveys);
  });
  return path;
}
