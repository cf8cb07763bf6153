import { inputError, messageOf } from "../errors.js";
import type { RunFile } from "../problem/run-file.js";
import { withSettings } from "../problem/settings.js";
import { saveLineChart } from "../report/line-chart.js";
import { loadRunFile, type Prepared, prepare } from "../run/prepare.js";
import { requireRoomToSolve, type Solution, solvePrepared } from "../run/solve.js";
import { formatNumber } from "../units.js";
import { saveCsv } from "./csv.js";
import { distance, exactError } from "./distance.js";
import {
  checkCount,
  intervalsOf,
  ONLY_THE_END,
  refuseInputFiles,
  type StudyFiles,
  type StudyOptions,
  studyFiles,
} from "./study.js";

export type Refinement = "time" | "space" | "both";

export interface ConvergeOptions extends StudyOptions {
  refine: Refinement;
  /** The first is the run file itself. The default is 4. */
  levels?: number;
  threads?: number;
}

export interface ConvergeRow {
  intervals: number[];
  steps: number;
  /** Adaptive runs only. */
  tolerance?: number;
  /** The largest error at the end: against the exact solution, or else estimated from the differences. */
  error: number;
  /** Observed from `error` if there is an exact solution, or else from `difference`. Null until enough levels are known. */
  order: number | null;
  /** The largest difference from the level before. An error that is not being refined cancels in it. */
  difference: number | null;
  difference_order: number | null;
  seconds: number;
}

export interface ConvergeStudy {
  refine: Refinement;
  scheme: string;
  reference: "exact" | "levels";
  /** Null where convergence is spectral, or the steps are adaptive. */
  expected_order: number | null;
  rows: ConvergeRow[];
  warnings: string[];
  files: StudyFiles;
}

const REFINEMENTS: readonly string[] = ["time", "space", "both"];
const TOLERANCE_RATIO = 10;
/** Relative to max|u|: differences below it are rounding and iteration errors. */
const NOISE = 1e-12;

/** The runs of all levels, each checked before the first is started. */
async function prepareLevels(first: Prepared, options: ConvergeOptions): Promise<Prepared[]> {
  const { refine, levels = 4, threads, backend } = options;
  const { problem, plan } = first;
  const { time } = problem;
  const at = (settings: Record<string, unknown>): Promise<Prepared> =>
    prepare(withSettings(first.runFile, settings), { threads, backend });
  const grid = (level: number): Record<string, unknown> => ({
    "grid.intervals": intervalsOf(problem).map((intervals) => intervals * 2 ** (refine === "time" ? 0 : level)),
  });
  /** How many times more steps a level needs, to stay as stable and as consistent as the first. */
  async function stepFactor(level: number): Promise<number> {
    const { stableStep } = (await at(grid(level))).plan;
    const forStability = plan.stableStep && stableStep ? plan.stableStep / stableStep : 1;
    return Math.max(
      forStability,
      plan.order.dtPerSpacing && refine !== "time" ? 2 ** (plan.order.dtPerSpacing * level) : 1,
    );
  }

  const runs: Prepared[] = [];
  for (let level = 0; level < levels; level++) {
    if (time.kind === "fixed") {
      // Refining space alone takes one step for all levels, so the finest sets it.
      const factor = refine === "space" ? await stepFactor(levels - 1) : Math.max(2 ** level, await stepFactor(level));
      runs.push(await at({ ...grid(level), "time.steps": Math.round(time.steps * factor) }));
    } else {
      runs.push(
        await at({
          ...grid(level),
          "time.tolerance": time.tolerance / TOLERANCE_RATIO ** (refine === "space" ? 0 : level),
        }),
      );
    }
  }
  runs.forEach(requireRoomToSolve);
  return runs;
}

function expectedOrder([first, second]: readonly Prepared[], refine: Refinement): number | null {
  const { time, space, dtPerSpacing } = first.plan.order;
  const [coarse, fine] = [first.problem.time, second.problem.time];
  if (refine === "space") return Number.isFinite(space) ? space : null;
  if (coarse.kind !== "fixed" || fine.kind !== "fixed") return null;
  if (refine === "time") return dtPerSpacing === 1 ? 1 : time;
  return Math.min(space, dtPerSpacing === 2 ? time : time * Math.round(Math.log2(fine.steps / coarse.steps)));
}

function observedOrder(coarse: number | null | undefined, fine: number | null, ratio: number): number | null {
  const order = coarse && fine ? Math.log(coarse / fine) / Math.log(ratio) : Number.NaN;
  return Number.isFinite(order) ? order : null;
}

/** Richardson's estimate: differences that shrink by a steady ratio sum, as a geometric series, to the error. */
function estimateErrors(rows: readonly ConvergeRow[], expected: number | null): void {
  const differences = rows.slice(1).map((row) => row.difference ?? 0);
  const last = differences[differences.length - 1];
  const observed = differences.length > 1 ? differences[differences.length - 2] / last : Infinity;
  // The smaller ratio gives the larger estimate. With none to trust, the last difference is all that is known.
  const ratio = Math.max(2, Math.min(observed || 2, expected === null ? 2 : 2 ** expected));
  for (const [level, row] of rows.entries()) {
    row.error = differences.slice(level).reduce((sum, difference) => sum + difference, last / (ratio - 1));
    row.order = row.difference_order;
  }
}

function warningsAbout(
  { rows, reference, refine, expected_order }: Omit<ConvergeStudy, "warnings" | "files">,
  size: number,
): string[] {
  const { error, difference, difference_order } = rows[rows.length - 1];
  const other = refine === "time" ? "space" : "time";
  if ((difference ?? 0) < NOISE * size) return ["The last levels agree to rounding, so their orders mean nothing."];
  if (reference === "exact" && error > 5 * (difference ?? 0)) {
    const cause =
      refine === "both"
        ? "the box or the wall data do not fit the exact solution"
        : `the error in ${other} is the larger`;
    return [
      `The error has stalled at ${formatNumber(error, 2)}: ${cause}. The order of the differences is not affected.`,
    ];
  }
  if (difference_order !== null && difference_order < (expected_order ?? 1) - 0.5) {
    return [
      "The observed order is below the expected one, so the errors are uncertain. The levels may be too coarse, or the data not smooth.",
    ];
  }
  return [];
}

async function save({ files, rows, refine, scheme, reference, expected_order }: ConvergeStudy): Promise<void> {
  saveCsv(
    files.csv,
    rows.map((row) => ({ ...row, intervals: row.intervals.join("x") })),
  );
  const size = (row: ConvergeRow): number => (refine === "time" ? row.steps : row.intervals[0]);
  const curve = (value: (row: ConvergeRow) => number | null): [number, number][] =>
    rows.map((row): [number, number] => [size(row), value(row) ?? 0]).filter(([, y]) => y > 0);
  const slope = (row: ConvergeRow): number =>
    0.5 * rows[0].error * (size(rows[0]) / size(row)) ** (expected_order ?? 0);
  await saveLineChart(files.plot, {
    title: `Convergence of ${scheme} in ${refine === "both" ? "space and time" : refine}`,
    x: { label: refine === "time" ? "steps" : "intervals in x", log: true },
    y: { label: "largest error at the end", log: true },
    series: [
      { name: reference === "exact" ? "error" : "estimated error", points: curve((row) => row.error) },
      { name: "difference from the level before", points: curve((row) => row.difference) },
      ...(expected_order === null ? [] : [{ name: `order ${expected_order}`, points: curve(slope), dashed: true }]),
    ],
  });
}

/** Solves a run file on finer and finer levels, and reports the errors and the observed orders. */
export async function converge(source: string | RunFile, options: ConvergeOptions): Promise<ConvergeStudy> {
  const { refine, levels = 4, threads, backend, onNote } = options;
  if (!REFINEMENTS.includes(refine))
    throw inputError("--refine", `must be one of ${REFINEMENTS.join(", ")}, not "${refine}".`);
  checkCount("--levels", levels, 2, 20);
  const first = await prepare(loadRunFile(source, { set: { ...options.set, ...ONLY_THE_END } }), { threads, backend });
  if (refine !== "time") refuseInputFiles(first.problem, "refining in space");
  const runs = await prepareLevels(first, options).catch((error: unknown) => {
    throw inputError("--levels", `a finer level is refused, so use fewer or start coarser. ${messageOf(error)}`);
  });
  const files = studyFiles(source, `converge-${refine}`, options.out);

  const rows: ConvergeRow[] = [];
  let latest: Solution | undefined;
  for (const [level, run] of runs.entries()) {
    const { time } = run.problem;
    const intervals = intervalsOf(run.problem);
    onNote?.(
      `Level ${level + 1} of ${levels}: ${intervals.join("x")} intervals, ${time.kind === "fixed" ? `${time.steps} steps` : "adaptive steps"}`,
    );
    const solution = await solvePrepared(run);
    const { steps, seconds } = solution.summary;
    const before = rows.at(-1);
    const ratio = refine === "time" && before ? steps / before.steps : 2;
    const error = exactError(solution) ?? Number.NaN;
    const difference = latest ? distance(latest, solution) : null;
    rows.push({
      intervals,
      steps,
      ...(time.kind === "adaptive" && { tolerance: time.tolerance }),
      error,
      order: observedOrder(before?.error, error, ratio),
      difference,
      difference_order: observedOrder(before?.difference, difference, ratio),
      seconds: seconds.total,
    });
    latest = solution;
  }

  const { summary } = latest as Solution;
  const expected_order = expectedOrder(runs, refine);
  const reference = Number.isNaN(rows[0].error) ? "levels" : "exact";
  if (reference === "levels") estimateErrors(rows, expected_order);
  const found = { refine, scheme: first.scheme.name, reference, expected_order, rows } as const;
  const size = Math.max(...first.problem.equation.components.map((name) => summary.max_abs[name]));
  const study = { ...found, warnings: [...warningsAbout(found, size), ...summary.warnings], files };
  await save(study);
  return study;
}
