import { STOPPED_BY_MAX_TIME } from "../errors.js";
import type { Problem } from "../problem/problem.js";
import type { Invocation } from "../run/coordinator.js";
import type { ResumeOptions, Summary } from "../run/types.js";
import { shellQuote } from "../shell.js";
import { formatDuration, formatNumber } from "../units.js";
import { explainMassChange } from "./mass-change.js";
import { formatOptions, formatTable, printNote, printResult, printWarning, wrap } from "./output.js";
import { describeProgress, progressDisplay } from "./progress.js";
import { catchSignals } from "./signals.js";

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function headline({ status, t, steps, dt, rejected_steps, residual }: Summary): string {
  const verb = status === "completed" ? "Completed" : "Stopped";
  if (residual !== undefined)
    return `${verb} after ${plural(steps, "iteration")}, with residual ${formatNumber(residual, 2)}.`;
  const detail = dt === undefined ? `(and ${rejected_steps ?? 0} rejected)` : `of ${formatNumber(dt, 6)}`;
  return `${verb} at t = ${formatNumber(t, 8)} after ${plural(steps, "step")} ${detail}.`;
}

function invariantRows({ invariants, residual, t }: Summary, problem?: Problem): string[][] {
  const cause = problem && residual === undefined && invariants.mass && explainMassChange(problem, t, invariants.mass);
  const masses = Object.keys(invariants).filter((name) => name.startsWith("mass_"));
  return Object.entries(invariants)
    .filter(([name]) => masses.length > 1 || !masses.includes(name))
    .flatMap(([name, { initial, final }]) => [
      [
        name,
        formatNumber(final, 10) + (residual === undefined ? `  (changed by ${formatNumber(final - initial, 2)})` : ""),
      ],
      ...(name === "mass" && cause ? [["", cause]] : []),
    ]);
}

function searchRows({ chemical_potentials = {}, energies = [], starts = [] }: Summary): string[][] {
  return [
    ...Object.entries(chemical_potentials).map(([name, mu]) => [`chemical potential of ${name}`, formatNumber(mu, 10)]),
    ...energies.map((energy, index) => [`level ${index}`, formatNumber(energy, 10)]),
    ...starts.map(({ energy, residual }, index) => [
      `start ${index + 1}`,
      `energy ${formatNumber(energy, 10)}, residual ${formatNumber(residual, 2)}`,
    ]),
  ];
}

function observableRows({ observables = {}, residual }: Summary): string[][] {
  return Object.entries(observables).map(([name, { initial, final }]) => [
    name,
    formatNumber(final, 10) + (residual === undefined ? `  (at the start ${formatNumber(initial, 6)})` : ""),
  ]);
}

/** What came to light during the run. */
interface Seen {
  problem?: Problem;
  warnings: Set<string>;
}

function formatSummary(summary: Summary, seen: Seen): string {
  const {
    scheme,
    method,
    threads,
    ranks,
    backend,
    error = {},
    max_abs,
    iterations,
    seconds,
    warnings,
    output,
  } = summary;
  const options = formatOptions(method);
  const parts = (["setup", "stepping", "output"] as const).map((part) => `${part} ${formatDuration(seconds[part])}`);
  const rows = [
    [
      "method",
      `${scheme}${options && ` (${options})`} on ${ranks > 1 ? `${ranks} ranks of ` : ""}${plural(threads, "thread")}`,
    ],
    ["back end", backend],
    ...Object.entries(error).map(([name, { max, l2 }]) => [
      `error of ${name}`,
      `max ${formatNumber(max)}, l2 ${formatNumber(l2)}`,
    ]),
    ...Object.entries(max_abs).map(([name, value]) => [`max |${name}|`, formatNumber(value, 8)]),
    ...invariantRows(summary, seen.problem),
    ...observableRows(summary),
    ...searchRows(summary),
    ...(iterations.linear + iterations.nonlinear > 0
      ? [["iterations", `${iterations.linear} linear, ${iterations.nonlinear} nonlinear`]]
      : []),
    ["time", `${formatDuration(seconds.total)} (${parts.join(", ")})`],
    ...(seen.warnings.size > 0
      ? [["warnings", `${seen.warnings.size}, given during the run and kept in the result`]]
      : []),
    ["result", output],
  ];
  const earlier = warnings.filter((warning) => !seen.warnings.has(warning));
  const notes = earlier.map((warning) => wrap(`Warning: ${warning}`, "  "));
  return [wrap(headline(summary)), formatTable(rows, "  "), ...notes].join("\n");
}

function resumeCommand({ output, ranks }: Summary): string {
  const command = `psigrid resume ${shellQuote(output.startsWith("-") ? `./${output}` : output)}`;
  return ranks > 1 ? `mpirun -n ${ranks} ${command} --mpi` : command;
}

/** Shows a run's progress and warnings, lets signals stop it, and prints its summary. */
export async function followRun(
  json: boolean,
  start: (observers: ResumeOptions & Pick<Invocation, "onProblem">) => Promise<Summary>,
): Promise<void> {
  const interruption = catchSignals("Stopping after this step, with a checkpoint.");
  const display = await progressDisplay();
  // Before the note of the signal is printed, so that the bar does not stay behind.
  interruption.signal.addEventListener("abort", display.clear);
  const seen: Seen = { warnings: new Set() };
  const summary = await start({
    signal: interruption.signal,
    onProblem: (problem) => Object.assign(seen, { problem }),
    onProgress: (progress) =>
      interruption.signal.aborted ||
      display.update(progress.fraction, describeProgress(progress, seen.problem?.time.kind)),
    onWarning(message) {
      display.clear();
      seen.warnings.add(message);
      printWarning(message);
    },
  })
    .catch((error: Error & { kind?: string; summary?: Summary }) => {
      if (error.kind === "system" && error.summary)
        error.message += `\nTo go on from the last checkpoint: ${resumeCommand(error.summary)}`;
      if (error.kind === "numerical" && error.summary)
        error.message += `\nThe snapshots up to here are in ${error.summary.output}.`;
      throw error;
    })
    .finally(display.clear);
  printResult(json, summary, () => formatSummary(summary, seen));
  if (summary.status !== "stopped") return;
  printNote(`To go on: ${resumeCommand(summary)}`);
  process.exitCode = interruption.exitCode ?? STOPPED_BY_MAX_TIME;
}
