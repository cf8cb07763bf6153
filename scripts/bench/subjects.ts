// psigrid's side of the comparisons.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/installation.js";
import { formatRunFile, type RunFile } from "../../src/problem/run-file.js";
import { withSettings } from "../../src/problem/settings.js";
import { prepare } from "../../src/run/prepare.js";
import { secondsSince } from "../../src/run/progress.js";
import { solve } from "../../src/run/solve.js";
import { type Stopwatch, startStopwatch, type Timing } from "../../src/run/timing.js";
import { closeLater, type Subject } from "./harness.js";

export const workFolder = mkdtempSync(join(tmpdir(), "psigrid-bench-"));
process.on("exit", () => rmSync(workFolder, { recursive: true, force: true }));

/** Each call times the next `steps` steps of one run. */
function stretches(runFile: RunFile, threads: number, steps: number): () => Promise<Timing> {
  let stopwatch: Stopwatch | undefined;
  closeLater(() => stopwatch?.close());
  return async () => {
    stopwatch ??= await startStopwatch(await prepare(withSettings(runFile, endless(runFile)), { threads }));
    return stopwatch.time(steps);
  };
}

/** The same step, and more of them than any benchmark takes. */
function endless({ time }: RunFile): Record<string, number> {
  return { "time.end": 1000 * Number(time?.end), "time.steps": 1000 * Number(time?.steps) };
}

export function perStep(runFile: RunFile, threads: number, steps: number): Subject {
  const next = stretches(runFile, threads, steps);
  return () => next().then((timing) => timing.seconds / timing.steps);
}

/** All the rest of a step is charged to its cycles. */
export function perCycle(runFile: RunFile, threads: number, steps: number): Subject {
  const next = stretches(runFile, threads, steps);
  return () => next().then((timing) => timing.seconds / timing.linearIterations);
}

/** Two runs of one thread each at the same time: the seconds per step that a perfect team of two would take here. */
export function twoApart(runFile: RunFile, steps: number): Subject {
  const runs = [perStep(runFile, 1, steps), perStep(runFile, 1, steps)];
  return async () => {
    const [first, second] = await Promise.all(runs.map((run) => run()));
    return 1 / (1 / first + 1 / second);
  };
}

export function wholeProcess(program: string, args: readonly string[], before?: () => void): Subject {
  return async () => {
    before?.();
    const began = performance.now();
    execFileSync(program, args, { cwd: workFolder, stdio: "ignore", env: { ...process.env, OMP_NUM_THREADS: "2" } });
    return secondsSince(began);
  };
}

export function command(args: readonly string[], before?: () => void): Subject {
  return wholeProcess(process.execPath, [packagePath("dist/cli.js"), ...args], before);
}

/** `psigrid run`, from the start of the process to its end. The result is `NAME.h5` in the work folder. */
export function wholeRun(name: string, runFile: RunFile, ...flags: string[]): Subject {
  writeFileSync(join(workFolder, `${name}.toml`), formatRunFile(runFile));
  const removeResult = (): void => {
    for (const file of [`${name}.h5`, `${name}.h5.checkpoint`]) rmSync(join(workFolder, file), { force: true });
  };
  return command(["run", `${name}.toml`, "--out", `${name}.h5`, ...flags], removeResult);
}

/** |u| at the middle of a square grid, at the end. */
export async function modulusAtCentre(runFile: RunFile): Promise<number> {
  const { fields, axes } = await solve(runFile, { set: { "output.snapshots": 1 } });
  const at = 2 * (axes[0].intervals / 2) * (axes[0].points + 1);
  return Math.hypot(fields.u[at], fields.u[at + 1]);
}
