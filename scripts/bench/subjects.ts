// psigrid's side of the comparisons.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/installation.js";
import { formatRunFile, type RunFile } from "../../src/problem/run-file.js";
import { prepare } from "../../src/run/prepare.js";
import { secondsSince } from "../../src/run/progress.js";
import { solve } from "../../src/run/solve.js";
import { startStopwatch, type Timing } from "../../src/run/timing.js";
import type { Subject } from "./harness.js";

export const workFolder = mkdtempSync(join(tmpdir(), "psigrid-bench-"));
process.on("exit", () => rmSync(workFolder, { recursive: true, force: true }));

/** Times `steps` steps after a tenth as many, during which V8 compiles the kernels. */
async function timeSteps(runFile: RunFile, threads: number, steps: number): Promise<Timing> {
  const stopwatch = await startStopwatch(await prepare(runFile, { threads }));
  try {
    await stopwatch.time(Math.ceil(steps / 10));
    return await stopwatch.time(steps);
  } finally {
    await stopwatch.close();
  }
}

export function perStep(runFile: RunFile, threads: number, steps: number): Subject {
  return () => timeSteps(runFile, threads, steps).then((timing) => timing.seconds / timing.steps);
}

/** All the rest of a step is charged to its cycles. */
export function perCycle(runFile: RunFile, threads: number, steps: number): Subject {
  return () => timeSteps(runFile, threads, steps).then((timing) => timing.seconds / timing.linearIterations);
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
