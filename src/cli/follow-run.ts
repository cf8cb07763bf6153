import { STOPPED_BY_MAX_TIME } from "../errors.js";
import type { ResumeOptions, Summary } from "../run/types.js";
import { shellQuote } from "../shell.js";
import { formatDuration, formatNumber } from "../units.js";
import { formatOptions, formatTable, printNote, printResult, printWarning } from "./output.js";
import { progressDisplay } from "./progress.js";
import { catchSignals } from "./signals.js";

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function headline({ status, t, steps, dt, rejected_steps, residual }: Summary): string {
  const verb = status === "completed" ? "Completed" : "Stopped";
  if (residual !== undefined)
    return `${verb} after ${plural(steps, "iteration")}, with residual ${formatNumber(residual, 2)}.`;
  const detail = dt === undefined ? `(and ${rejected_steps ?? 0} rejected)` : `of ${formatNumber(dt, 6)}`;
  return `${verb} at t = ${formatNumber(t, 8)} after ${plural(steps, "step")} ${detail}.`;
}

function invariantRows({ invariants, residual }: Summary): string[][] {
  const masses = Object.keys(invariants).filter((name) => name.startsWith("mass_"));
  return Object.entries(invariants)
    .filter(([name]) => masses.length > 1 || !masses.includes(name))
    .map(([name, { initial, final }]) => [
      name,
      formatNumber(final, 10) + (residual === undefined ? `  (changed by ${formatNumber(final - initial, 2)})` : ""),
    ]);
}

function formatSummary(summary: Summary): string {
  const { scheme, method, threads, backend, error = {}, max_abs, iterations, seconds, warnings, output } = summary;
  const options = formatOptions(method);
  const parts = (["setup", "stepping", "output"] as const).map((part) => `${part} ${formatDuration(seconds[part])}`);
  const rows = [
    ["method", `${scheme}${options && ` (${options})`} on ${plural(threads, "thread")}`],
    ["back end", backend],
    ...Object.entries(error).map(([name, { max, l2 }]) => [
      `error of ${name}`,
      `max ${formatNumber(max)}, l2 ${formatNumber(l2)}`,
    ]),
    ...Object.entries(max_abs).map(([name, value]) => [`max |${name}|`, formatNumber(value, 8)]),
    ...invariantRows(summary),
    ...(iterations.linear + iterations.nonlinear > 0
      ? [["iterations", `${iterations.linear} linear, ${iterations.nonlinear} nonlinear`]]
      : []),
    ["time", `${formatDuration(seconds.total)} (${parts.join(", ")})`],
    ["result", output],
  ];
  return [headline(summary), formatTable(rows, "  "), ...warnings.map((warning) => `Warning: ${warning}`)].join("\n");
}

function resumeCommand(output: string): string {
  return `psigrid resume ${shellQuote(output.startsWith("-") ? `./${output}` : output)}`;
}

/** Shows a run's progress and warnings, lets signals stop it, and prints its summary. */
export async function followRun(json: boolean, start: (observers: ResumeOptions) => Promise<Summary>): Promise<void> {
  const interruption = catchSignals("Stopping after this step, with a checkpoint.");
  const display = await progressDisplay();
  const summary = await start({
    signal: interruption.signal,
    onProgress: display.update,
    onWarning(message) {
      display.clear();
      printWarning(message);
    },
  })
    .catch((error: Error & { kind?: string; summary?: Summary }) => {
      if (error.kind === "system" && error.summary)
        error.message += `\nTo go on from the last checkpoint: ${resumeCommand(error.summary.output)}`;
      if (error.kind === "numerical" && error.summary)
        error.message += `\nThe snapshots up to here are in ${error.summary.output}.`;
      throw error;
    })
    .finally(display.clear);
  printResult(json, summary, () => formatSummary(summary));
  if (summary.status !== "stopped") return;
  printNote(`To go on: ${resumeCommand(summary.output)}`);
  process.exitCode = interruption.exitCode ?? STOPPED_BY_MAX_TIME;
}
