import { inputError } from "../../errors.js";
import { periodicInterpolator } from "../../operators/spectral/interpolant.js";
import { resolveProblem } from "../../problem/resolve.js";
import type { RunFile } from "../../problem/run-file.js";
import { withSettings } from "../../problem/settings.js";
import { directionOf, durationOf } from "../../problem/time.js";
import { saveBarChart } from "../../report/line-chart.js";
import { loadRunFile, type Prepared, prepare } from "../../run/prepare.js";
import { secondsSince } from "../../run/progress.js";
import { type Solution, solvePrepared } from "../../run/solve.js";
import { selectionsFor } from "../../schemes/select.js";
import { saveCsv } from "../csv.js";
import { distance, exactError } from "../distance.js";
import { refuseNoise } from "../noise.js";
import { ONLY_THE_END, refuseValuesOfOneGrid, type StudyFiles, type StudyOptions, studyFiles } from "../study.js";
import { Contender, type Contest } from "./contender.js";
import { intervalsOn } from "./ladder.js";
import { computeReference } from "./reference.js";

export interface CompareOptions extends StudyOptions {
  /** The largest error allowed at the end of the run. */
  error: number;
  /** Seconds for the whole search. The default is 60. */
  budget?: number;
  threads?: number;
}

export interface CompareRow {
  scheme: string;
  /** The scheme's options. */
  method: Record<string, string | number>;
  /** The options that tell this row from the scheme's other rows. */
  label: string;
  reached: boolean;
  /** False if the budget ended the search, so that cheaper settings may exist. */
  search_finished: boolean;
  /** Of the cheapest settings that reach the error, or else of the closest. Null if no trial was sound. */
  intervals: number[] | null;
  steps: number | null;
  error: number | null;
  /** Of the steps alone. */
  seconds: number | null;
  /** For `set`, or for `--set`. */
  settings: Record<string, unknown> | null;
  note?: string;
}

export interface CompareStudy {
  target: number;
  reference: "exact" | "computed";
  /** Fastest first, then those that did not reach the error. */
  rows: CompareRow[];
  warnings: string[];
  files: StudyFiles;
}

const DEFAULT_BUDGET = 60;
/** The share of the time left that one trial, or the reference, may take. */
const LARGEST_SHARE = 0.5;
const MASS_MISMATCH = 0.05;
const BARS = 20;

async function setUpContest(
  base: Prepared,
  { error, threads, backend, onNote }: CompareOptions,
  budget: number,
): Promise<Contest> {
  const { problem, runFile } = base;
  const began = performance.now();
  const contest = { base, threads, target: error };
  const massOf = ({ summary }: Solution): number => summary.invariants.mass.initial;
  const matches =
    (mass: number) =>
    (solution: Solution): boolean =>
      Math.abs(massOf(solution) - mass) <= MASS_MISMATCH * mass;

  if (problem.equation.components.every((name) => Object.hasOwn(problem.exact, name))) {
    // One step, too short to fail, for the mass on the user's own grid.
    const { time } = problem;
    const moment = 1e-9 * directionOf(time) * Math.max(durationOf(time), Math.abs(time.start));
    const instant = withSettings(runFile, { "time.end": time.start + moment, "time.steps": 1 });
    const mass = massOf(await solvePrepared(await prepare(instant, { threads, backend })));
    return {
      ...contest,
      reference: "exact",
      errorOf: (solution) => exactError(solution) as number,
      holdsInitialField: matches(mass),
    };
  }
  onNote?.("There is no exact solution: computing a reference");
  const secondsLeft = (): number => LARGEST_SHARE * budget - secondsSince(began);
  const { solution: reference, uncertainty } = await computeReference(base, selectionsFor(problem), {
    target: error,
    secondsLeft,
    threads,
  });
  return {
    ...contest,
    reference: "computed",
    errorOf: (solution) => distance(solution, reference) + uncertainty,
    holdsInitialField: matches(massOf(reference)),
  };
}

function rowOf(contender: Contender, all: readonly Contender[], { base }: Contest): CompareRow {
  const { best, trials, refusal } = contender;
  const { scheme, tolerance: _tolerance, ...method } = contender.method;
  // The first of a scheme's contenders has its defaults.
  const defaults = all.find((other) => other.method.scheme === scheme)?.method ?? {};
  const differences = Object.entries(method).filter(([name, value]) => defaults[name] !== value);
  const shown = best ?? trials.filter((trial) => Number.isFinite(trial.error)).sort((a, b) => a.error - b.error)[0];
  return {
    scheme: String(scheme),
    method,
    label: differences.map(([name, value]) => `${name}=${value}`).join(" "),
    reached: best !== undefined,
    search_finished: contender.isFinished,
    intervals: shown ? intervalsOn(base.problem, shown.rung) : null,
    steps: shown?.steps ?? null,
    error: shown?.error ?? null,
    seconds: shown?.seconds ?? null,
    settings: best ? contender.settingsFor(best) : null,
    ...(refusal !== undefined && { note: refusal }),
  };
}

function byRank(a: CompareRow, b: CompareRow): number {
  const measure = (row: CompareRow): number => (row.reached ? row.seconds : row.error) ?? Number.MAX_VALUE;
  return Number(b.reached) - Number(a.reached) || measure(a) - measure(b);
}

function warningsAbout(rows: readonly CompareRow[]): string[] {
  if (!rows.some((row) => row.reached)) {
    return [
      "No method reached the error. Raise --budget or --error. If all stall at one error, the box or the wall data do not fit the exact solution.",
    ];
  }
  const unfinished = rows.filter((row) => !row.search_finished).length;
  return unfinished > 0
    ? [`The budget ended ${unfinished} of the ${rows.length} searches. Raise --budget to finish them.`]
    : [];
}

async function save({ files, rows, target }: CompareStudy): Promise<void> {
  saveCsv(
    files.csv,
    rows.map(({ method, settings: _settings, intervals, ...row }) => ({
      ...row,
      intervals: intervals?.join("x"),
      ...method,
    })),
  );
  const reached = rows.filter((row) => row.reached).slice(0, BARS);
  await saveBarChart(files.plot, {
    title: `Time to an error of ${target}`,
    x: { label: "seconds" },
    bars: reached.map(({ scheme, label, seconds }) => ({
      label: `${scheme} ${label}`.trim(),
      value: seconds as number,
    })),
  });
}

/** Searches each method that supports a problem for its cheapest grid and step that reach an error, and ranks them. */
export async function compare(source: string | RunFile, options: CompareOptions): Promise<CompareStudy> {
  const { error, budget = DEFAULT_BUDGET, threads, backend, onNote } = options;
  if (!(error > 0 && Number.isFinite(error)))
    throw inputError("--error", `must be a positive number, like 1e-3, not ${error}.`);
  if (!(budget > 0)) throw inputError("--budget", `must be a positive length of time, not ${budget}.`);
  // All methods are compared at fixed steps, whatever the run file's own steps and method are.
  const runFile = loadRunFile(source, { set: { ...options.set, ...ONLY_THE_END, "time.steps": 1 } });
  const problem = await resolveProblem(runFile, { periodicInterpolator });
  refuseNoise(problem, "compare");
  refuseValuesOfOneGrid(problem, "compare");
  const selections = selectionsFor(problem);
  const method = selections[0] && {
    scheme: selections[0].scheme.name,
    ...selections[0].plan.options,
    tolerance: runFile.method?.tolerance,
  };
  const base = await prepare(method ? withSettings(runFile, { method }) : runFile, { threads, backend });
  const files = studyFiles(source, "compare", options.out);

  // Only now, so that a first build of the kernels does not use up the budget.
  const began = performance.now();
  const contest = await setUpContest(base, options, budget);
  const contenders = selections.map((selection) => new Contender(contest, selection));
  onNote?.(`Searching ${contenders.length} methods, for at most ${budget} s in all`);
  for (;;) {
    const secondsLeft = budget - secondsSince(began);
    // Whoever has had the least time goes next, so the quick methods finish before the slow ones use up the budget.
    const [next] = contenders.filter((each) => each.isSearching).sort((a, b) => a.secondsSpent - b.secondsSpent);
    if (!next || secondsLeft <= 0) break;
    await next.tryNext(LARGEST_SHARE * secondsLeft);
  }

  const rows = contenders.map((contender) => rowOf(contender, contenders, contest)).sort(byRank);
  const study: CompareStudy = {
    target: error,
    reference: contest.reference,
    rows,
    warnings: warningsAbout(rows),
    files,
  };
  await save(study);
  return study;
}
