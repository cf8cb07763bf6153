import { inputError, messageOf } from "../errors.js";
import type { RunFile } from "../problem/run-file.js";
import { withSettings } from "../problem/settings.js";
import { saveLineChart } from "../report/line-chart.js";
import { isGroundState, loadRunFile, type Prepared, prepare } from "../run/prepare.js";
import { requireRoomToSolve, type Solution, solvePrepared } from "../run/solve.js";
import { formatNumber } from "../units.js";
import { saveCsv } from "./csv.js";
import { distance, exactError } from "./distance.js";
import { estimateErrors } from "./estimate.js";
import { refuseNoise } from "./noise.js";
import {
  checkCount,
  intervalsOf,
  refuseValuesOfOneGrid,
  type StudyFiles,
  type StudyOptions,
  studyFiles,
} from "./study.js";

export type Refinement = "time" | "space" | "both";

export interface ConvergeOptions extends StudyOptions {
  /** A ground state has no step, so "both" refines its grid. */
  refine: Refinement;
  /** The first is the run file itself. The default is 4. */
  levels?: number;
  threads?: number;
}

export interface ConvergeRow {
  intervals: number[];
  /** For a ground state, iterations. */
  steps: number;
  /** Adaptive runs only. */
  tolerance?: number;
  /** The largest error at the end: against the exact solution, or else estimated from the differences. Null if they support no estimate. */
  error: number | null;
  /** Observed from `error` if there is an exact solution, or else from `difference`. Null until enough levels are known. */
  order: number | null;
  /** The largest difference from the level before. An error that is not being refined cancels in it. */
  difference: number | null;
  difference_order: number | null;
  /** Ground states only, like its difference from the level before. */
  energy?: number;
  energy_difference?: number | null;
  seconds: number;
  /** Of this level's run. */
  warnings: string[];
}

export interface ConvergeStudy {
  refine: Refinement;
  scheme: string;
  reference: "exact" | "levels";
  /** Null where convergence is spectral, or the steps are adaptive. */
  expected_order: number | null;
  rows: ConvergeRow[];
  /** The study's own, then those of the finest run, then those that only coarser runs gave. */
  warnings: string[];
  files: StudyFiles;
}

type Findings = Omit<ConvergeStudy, "warnings" | "files">;

const REFINEMENTS: readonly string[] = ["time", "space", "both"];
const TOLERANCE_RATIO = 10;
/** Relative to max|u|: differences below it are rounding and iteration errors. */
const NOISE = 1e-12;
/** The field of a ground state is good to about this many times its tolerance. */
const TOLERANCES_OF_NOISE = 100;

/** The runs of all levels, each checked before the first is started. */
async function prepareLevels(first: Prepared, options: ConvergeOptions): Promise<Prepared[]> {
  const { refine, levels = 4, threads, backend } = options;
  const { problem, plan } = first;
  const { time } = problem;
  const at = (settings: Record<string, unknown>): Promise<Prepared> =>
    prepare(withSettings(first.runFile, settings), { threads, backend, groundState: time.kind === "ground-state" });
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
    if (time.kind === "ground-state") runs.push(await at(grid(level)));
    else if (time.kind === "fixed") {
      // Refining space alone takes one step for all levels, so the finest sets it.
      const factor = refine === "space" ? await stepFactor(levels - 1) : Math.max(2 ** level, await stepFactor(level));
      runs.push(await at({ ...grid(level), "time.steps": Math.round(time.steps * factor) }));
    } else {
      runs.push(
        await at({
          ...grid(level),
          "time.tolerance": time.tolerance / TOLERANCE_RATIO ** (refine === "space" ? 0 : level),
          ...(time.maxStep && { "time.max_step": time.maxStep / 2 ** (refine === "space" ? 0 : level) }),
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

function warningsAbout({ rows, reference, refine, expected_order }: Findings, noise: number): string[] {
  const { error, difference, difference_order, energy } = rows[rows.length - 1];
  const isGround = energy !== undefined;
  if ((difference ?? 0) < noise)
    return [
      `The last levels agree to ${isGround ? "ground_state.tolerance" : "rounding"}, so their orders mean nothing.`,
    ];
  if (reference === "exact" && (error ?? 0) > 5 * (difference ?? 0)) {
    const cause =
      refine === "both" || isGround
        ? "the box or the wall data do not fit the exact solution"
        : `the error in ${refine === "time" ? "space" : "time"} is the larger`;
    return [
      `The error has stalled at ${formatNumber(error ?? 0, 2)}: ${cause}. The order of the differences is not affected.`,
    ];
  }
  if (difference_order !== null && difference_order < (expected_order ?? 1) - 0.5) {
    return [
      "The observed order is below the expected one, so the errors are uncertain. The levels may be too coarse, or the data not smooth.",
    ];
  }
  return [];
}

/** Each topic once, from the finest level that has it. */
function warningsOfRuns(byLevel: readonly Solution["warnings"][]): string[] {
  const messages = new Map<string, string>();
  for (const [level, warnings] of [...byLevel.entries()].reverse()) {
    const prefix = level === byLevel.length - 1 ? "" : `Level ${level + 1}, but no finer one: `;
    for (const [topic, message] of Object.entries(warnings)) {
      // The figures in a topic differ between the levels.
      const kind = topic.replace(/ \d[\d.e+-]*/g, "");
      if (!messages.has(kind)) messages.set(kind, prefix + message);
    }
  }
  return [...messages.values()];
}

/** Fills in the estimated errors, if there is no exact solution, and gives the study's own warnings. */
function assess(found: Findings, { problem, plan }: Prepared, { summary, warnings }: Solution): string[] {
  const { rows, reference, expected_order: expected } = found;
  const { equation, time } = problem;
  const size = Math.max(...equation.components.map((name) => summary.max_abs[name]));
  const noise = size * Math.max(NOISE, time.kind === "ground-state" ? TOLERANCES_OF_NOISE * time.tolerance : 0);
  if (reference === "exact") return warningsAbout(found, noise);
  const differences = rows.slice(1).map((row) => row.difference ?? 0);
  const isSpectral = found.refine !== "time" && plan.order.space === Infinity;
  const estimate = estimateErrors({ differences, expected, isSpectral, size, noise, topics: Object.keys(warnings) });
  for (const [level, row] of rows.entries()) {
    row.error = "errors" in estimate ? estimate.errors[level] : null;
    row.order = row.difference_order;
  }
  return "doubt" in estimate ? [`No error is estimated: ${estimate.doubt}.`] : warningsAbout(found, noise);
}

async function save({ files, rows, refine, scheme, reference, expected_order }: ConvergeStudy): Promise<void> {
  saveCsv(
    files.csv,
    rows.map((row) => ({ ...row, intervals: row.intervals.join("x"), warnings: row.warnings.join(" ") })),
  );
  const size = (row: ConvergeRow): number => (refine === "time" ? row.steps : row.intervals[0]);
  const curve = (value: (row: ConvergeRow) => number | null): [number, number][] =>
    rows.map((row): [number, number] => [size(row), value(row) ?? 0]).filter(([, y]) => y > 0);
  const slope = (row: ConvergeRow): number =>
    0.5 * (rows[0].error ?? rows[1].difference ?? 0) * (size(rows[0]) / size(row)) ** (expected_order ?? 0);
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

function paceOf({ problem: { time } }: Prepared): string {
  return time.kind === "fixed" ? `, ${time.steps} steps` : time.kind === "adaptive" ? ", adaptive steps" : "";
}

function rowOf(
  { problem }: Prepared,
  solution: Solution,
  refine: Refinement,
  coarser?: [ConvergeRow, Solution],
): ConvergeRow {
  const { steps, seconds, energy, warnings } = solution.summary;
  const [before, solutionBefore] = coarser ?? [];
  const ratio = refine === "time" && before ? steps / before.steps : 2;
  const error = exactError(solution) ?? null;
  const difference = solutionBefore ? distance(solutionBefore, solution) : null;
  return {
    intervals: intervalsOf(problem),
    steps,
    ...(problem.time.kind === "adaptive" && { tolerance: problem.time.tolerance }),
    error,
    order: observedOrder(before?.error, error, ratio),
    difference,
    difference_order: observedOrder(before?.difference, difference, ratio),
    ...(energy !== undefined && {
      energy,
      energy_difference: before?.energy === undefined ? null : Math.abs(energy - before.energy),
    }),
    seconds: seconds.total,
    warnings,
  };
}

/** Solves a run file on finer and finer levels, and reports the errors and the observed orders. */
export async function converge(source: string | RunFile, options: ConvergeOptions): Promise<ConvergeStudy> {
  const { levels = 4, threads, backend, onNote } = options;
  if (!REFINEMENTS.includes(options.refine))
    throw inputError("--refine", `must be one of ${REFINEMENTS.join(", ")}, not "${options.refine}".`);
  checkCount("--levels", levels, 2, 20);
  // The diagnostics stay, since the warnings come from them.
  const runFile = loadRunFile(source, { set: { ...options.set, "output.snapshots": 1 } });
  const groundState = isGroundState(runFile);
  if (groundState && options.refine === "time")
    throw inputError("--refine", "this file is for a ground state, which has no step in time. Use --refine space.");
  const refine = groundState ? "space" : options.refine;
  const first = await prepare(runFile, { threads, backend, groundState });
  refuseNoise(first.problem, "converge");
  if (refine !== "time") refuseValuesOfOneGrid(first.problem, "refining in space");
  const runs = await prepareLevels(first, { ...options, refine }).catch((error: unknown) => {
    throw inputError("--levels", `a finer level is refused, so use fewer or start coarser. ${messageOf(error)}`);
  });
  const files = studyFiles(source, `converge-${refine}`, options.out);

  const rows: ConvergeRow[] = [];
  const warningsByLevel: Solution["warnings"][] = [];
  let latest: Solution | undefined;
  for (const [level, run] of runs.entries()) {
    onNote?.(`Level ${level + 1} of ${levels}: ${intervalsOf(run.problem).join("x")} intervals${paceOf(run)}`);
    const solution = await solvePrepared(run);
    rows.push(rowOf(run, solution, refine, latest && [rows[level - 1], latest]));
    warningsByLevel.push(solution.warnings);
    latest = solution;
  }

  const reference = rows[0].error === null ? "levels" : "exact";
  const found: Findings = {
    refine,
    scheme: first.scheme.name,
    reference,
    expected_order: expectedOrder(runs, refine),
    rows,
  };
  const warnings = [...assess(found, first, latest as Solution), ...warningsOfRuns(warningsByLevel)];
  const study = { ...found, warnings, files };
  await save(study);
  return study;
}
