import type { BackendChoice, BackendName } from "../backend/backend.js";
import { inputError } from "../errors.js";
import { WAITING } from "../parallel/phase-timer.js";
import type { RunFile } from "../problem/run-file.js";
import { withSettings } from "../problem/settings.js";
import { saveLineChart } from "../report/line-chart.js";
import { loadRunFile, type Prepared, prepare } from "../run/prepare.js";
import { pointCount } from "../run/threads.js";
import { startStopwatch, type Timing } from "../run/timing.js";
import { availableCores } from "../system/cores.js";
import { saveCsv } from "./csv.js";
import { type Machine, thisMachine } from "./machine.js";
import { median, spread } from "./statistics.js";
import { checkCount, intervalsOf, refuseInputFiles, type StudyFiles, type StudyOptions, studyFiles } from "./study.js";

export interface ScaleOptions extends StudyOptions {
  /** The default is the powers of two up to the cores available, and that number. */
  threads?: readonly number[];
  /** Lengthen the last axis with the threads, at the same spacing. */
  weak?: boolean;
  /** The default is 3. */
  repeats?: number;
  /** The steps to time. The default is about a second's worth. */
  steps?: number;
}

export interface ScaleRow {
  threads: number;
  intervals: number[];
  /** The median over the repeats. */
  seconds_per_step: number;
  /** The range of the repeats over their median. */
  spread: number;
  /** Against the first row, in grid points per second. */
  speedup: number;
  efficiency: number;
  /** By Amdahl's law, or by Gustafson's for weak scaling. Null in the first row. */
  serial_fraction: number | null;
  points_per_second: number;
  /** Shares of the threads' time, which add up to 1 with `waiting`. */
  phases: Record<string, number>;
  waiting: number;
  /** More threads than cores. */
  oversubscribed: boolean;
}

export interface ScaleStudy {
  mode: "strong" | "weak";
  scheme: string;
  backend: BackendName;
  machine: Machine;
  steps: number;
  warm_up_steps: number;
  repeats: number;
  rows: ScaleRow[];
  /** Every count gave, bit for bit, the fields that the first count gives on the same grid. */
  identical: boolean;
  warnings: string[];
  files: StudyFiles;
}

interface Stretch {
  warmUp: number;
  steps: number;
}

type Measurement = Timing & { digest: string };

const CALIBRATION_SECONDS = 1.25;
const WARM_UP_SHARE = 0.2;
const NOISY_SPREAD = 0.15;

function defaultCounts(): number[] {
  const cores = availableCores();
  return [...Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, power) => 2 ** power), cores];
}

function lengthened({ runFile, problem }: Prepared, factor: number): RunFile {
  const { name, from, to, intervals, spacing } = problem.axes[problem.axes.length - 1];
  const longer = Math.round(intervals * factor);
  const margin = ((longer - intervals) * spacing) / 2;
  return withSettings(runFile, {
    [`grid.${name}`]: [from - margin, to + margin],
    "grid.intervals": intervalsOf(problem).with(-1, longer),
  });
}

async function prepareCount(runFile: RunFile, threads: number, backend: BackendChoice | undefined): Promise<Prepared> {
  const prepared = await prepare(runFile, { threads, backend });
  if (prepared.threads === threads) return prepared;
  throw inputError(
    "--threads",
    `this run can be split among ${prepared.threads} at most, not ${threads}. Use fewer, or raise grid.intervals.`,
  );
}

/** The first steps of the run stand for all of it, since the whole may take days. */
async function chooseStretch(prepared: Prepared, asked: number | undefined): Promise<Stretch> {
  const stopwatch = await startStopwatch(prepared);
  const trial =
    asked === undefined
      ? stopwatch.time(Infinity, CALIBRATION_SECONDS)
      : stopwatch.time(Math.ceil(asked / (1 - WARM_UP_SHARE)));
  const { steps } = await trial.finally(stopwatch.close);
  const { time } = prepared.problem;
  // A very slow step still gets one step of warm-up, if the run has two.
  const total = time.kind === "fixed" ? Math.min(time.steps, Math.max(steps, 2)) : steps;
  const timed = Math.min(total, asked ?? Math.max(1, Math.floor(total * (1 - WARM_UP_SHARE))));
  return { warmUp: total - timed, steps: timed };
}

async function measure(prepared: Prepared, { warmUp, steps }: Stretch): Promise<Measurement> {
  const stopwatch = await startStopwatch(prepared, true);
  try {
    await stopwatch.time(warmUp);
    const timing = await stopwatch.time(steps);
    if (timing.steps === 0)
      throw inputError("time", "the run ends during the warm-up. Move time.end further from the start.");
    return { ...timing, digest: await stopwatch.digest() };
  } finally {
    await stopwatch.close();
  }
}

function phaseShares(measurements: readonly Measurement[]): Record<string, number> {
  const entries = measurements.flatMap(({ phases }) => Object.entries(phases));
  const total = entries.reduce((sum, [, seconds]) => sum + seconds, 0);
  const shares: Record<string, number> = {};
  for (const [name, seconds] of entries) shares[name] = (shares[name] ?? 0) + seconds / total;
  return shares;
}

/** The share f of the work that does not spread over threads, from a speed-up on `threads` against `base` threads. */
export function serialFraction(speedup: number, threads: number, base: number, weak: boolean): number {
  if (weak) return (threads - speedup * base) / (threads - 1 - speedup * (base - 1));
  return (1 / base - speedup / threads) / (speedup * (1 - 1 / threads) - (1 - 1 / base));
}

function tabulate(runs: readonly Prepared[], measurements: readonly Measurement[][], weak: boolean): ScaleRow[] {
  const times = measurements.map((repeats) => repeats.map(({ seconds, steps }) => seconds / steps));
  const rates = runs.map(({ problem }, index) => pointCount(problem) / median(times[index]));
  const base = runs[0].threads;
  return runs.map(({ problem, threads }, index) => {
    const speedup = rates[index] / rates[0];
    const { [WAITING]: waiting = 0, ...phases } = phaseShares(measurements[index]);
    return {
      threads,
      intervals: intervalsOf(problem),
      seconds_per_step: median(times[index]),
      spread: spread(times[index]),
      speedup,
      efficiency: (speedup * base) / threads,
      serial_fraction: index === 0 ? null : serialFraction(speedup, threads, base, weak),
      points_per_second: rates[index],
      phases,
      waiting,
      oversubscribed: threads > availableCores(),
    };
  });
}

function warningsAbout(rows: readonly ScaleRow[], identical: boolean): string[] {
  const counts = (test: (row: ScaleRow) => boolean): string =>
    rows
      .filter(test)
      .map((row) => row.threads)
      .join(", ");
  const crowded = counts((row) => row.oversubscribed);
  const noisy = counts((row) => row.spread > NOISY_SPREAD);
  return [
    crowded &&
      `Only ${availableCores()} cores are available, so ${crowded} threads share cores and say nothing about scaling.`,
    noisy &&
      `The repeats differ by over ${100 * NOISY_SPREAD}% on ${noisy} threads. Close other programs, or raise --repeats or --steps.`,
    identical
      ? ""
      : "The thread counts gave different fields. That is a defect in psigrid: please report it, with the run file.",
  ].filter(Boolean);
}

async function save({ files, rows, mode, machine, scheme, backend }: ScaleStudy): Promise<void> {
  saveCsv(
    files.csv,
    rows.map(({ phases, ...row }) => ({
      ...row,
      intervals: row.intervals.join("x"),
      ...Object.fromEntries(Object.entries(phases).map(([name, share]) => [`phase ${name}`, share])),
      processor: machine.processor,
      cores: machine.cores,
      backend,
    })),
  );
  await saveLineChart(files.plot, {
    title: `${mode === "weak" ? "Weak" : "Strong"} scaling of ${scheme} on ${machine.cores} cores`,
    x: { label: "threads" },
    y: { label: mode === "weak" ? "scaled speed-up" : "speed-up" },
    series: [
      { name: "measured", points: rows.map((row) => [row.threads, row.speedup]) },
      { name: "ideal", points: rows.map((row) => [row.threads, row.threads / rows[0].threads]), dashed: true },
    ],
  });
}

/** Times a run file's steps on several numbers of threads. */
export async function scale(source: string | RunFile, options: ScaleOptions = {}): Promise<ScaleStudy> {
  const { weak = false, repeats = 3, backend, onNote } = options;
  const counts = [...new Set(options.threads ?? defaultCounts())].sort((a, b) => a - b);
  if (counts.length === 0) throw inputError("--threads", "the list is empty. Write one like 1,2,4.");
  checkCount("--repeats", repeats, 1, 1000);
  if (options.steps !== undefined) checkCount("--steps", options.steps, 1, 1e9);
  const first = await prepareCount(loadRunFile(source, { set: options.set }), counts[0], backend);
  if (weak) refuseInputFiles(first.problem, "weak scaling");
  const runs = [first];
  for (const threads of counts.slice(1)) {
    runs.push(await prepareCount(weak ? lengthened(first, threads / counts[0]) : first.runFile, threads, backend));
  }
  const files = studyFiles(source, weak ? "scale-weak" : "scale", options.out);

  const stretch = await chooseStretch(first, options.steps);
  const measurements: Measurement[][] = runs.map(() => []);
  // Interleaved, so that a change in the machine's load falls on every count alike.
  for (let repeat = 1; repeat <= repeats; repeat++) {
    onNote?.(`Repeat ${repeat} of ${repeats}: ${stretch.steps} steps on ${counts.join(", ")} threads`);
    for (const [index, run] of runs.entries()) measurements[index].push(await measure(run, stretch));
  }

  let identical = true;
  for (const [index, run] of runs.entries()) {
    const reference =
      weak && index > 0
        ? await measure(await prepareCount(run.runFile, counts[0], backend), stretch)
        : measurements[0][0];
    identical &&= measurements[index].every(({ digest }) => digest === reference.digest);
  }

  const rows = tabulate(runs, measurements, weak);
  const study: ScaleStudy = {
    mode: weak ? "weak" : "strong",
    scheme: first.scheme.name,
    backend: first.backend.name,
    machine: thisMachine(),
    steps: stretch.steps,
    warm_up_steps: stretch.warmUp,
    repeats,
    rows,
    identical,
    warnings: warningsAbout(rows, identical),
    files,
  };
  await save(study);
  return study;
}
