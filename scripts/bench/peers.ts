// The other programs' side of the comparisons. Each is undefined if what it needs is not installed.
import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { packagePath } from "../../src/installation.js";
import type { RunFile } from "../../src/problem/run-file.js";
import { solve } from "../../src/run/solve.js";
import { loadHdf5 } from "../../src/storage/hdf5/library.js";
import type { Subject } from "./harness.js";
import { withSteps } from "./problems.js";
import { takingTurns, workFolder } from "./processes.js";

/** A program that takes its intervals, its threads and the steps of a turn as further arguments. */
export type Peer = [program: string, ...args: string[]];

const sourceOf = (name: string): string => packagePath(`scripts/bench/peers/${name}`);
const succeeds = (program: string, args: string[]): boolean =>
  spawnSync(program, args, { cwd: workFolder }).status === 0;

/** Built with everything that this processor offers. */
export function cPeer(name: string, ...libraries: string[]): Peer | undefined {
  const program = join(workFolder, name);
  const flags = ["-O3", "-march=native", "-ffast-math", "-fopenmp"];
  return succeeds("gcc", [...flags, sourceOf(`${name}.c`), "-o", program, ...libraries, "-lm"]) ? [program] : undefined;
}

export function scipyPeer(name = "split_step"): Peer | undefined {
  const python = ["/usr/bin/python3", "python3"].find((program) => succeeds(program, ["-c", "import scipy.fft"]));
  return python ? [python, sourceOf(`${name}.py`)] : undefined;
}

/** The compiled simulation. It writes NAME.h5 in the work folder. */
export function xmdsProgram(name: string): string | undefined {
  copyFileSync(sourceOf(`${name}.xmds`), join(workFolder, `${name}.xmds`));
  return succeeds("xmds2", [`${name}.xmds`]) ? join(workFolder, name) : undefined;
}

/** The complex field, interleaved, whose parts a simulation has sampled as PREFIXre and PREFIXim. */
export async function readXmdsField(name: string, prefix = ""): Promise<Float64Array> {
  const { File } = await loadHdf5();
  const file = new File(join(workFolder, `${name}.h5`), "r");
  const parts = ["re", "im"].map((part) => (file.get(`1/${prefix}${part}`) as { value: Float64Array }).value);
  file.close();
  return Float64Array.from({ length: 2 * parts[0].length }, (_, at) => parts[at % 2][Math.floor(at / 2)]);
}

/** |u| at the middle of a square grid, at the end. */
async function modulusAtCentre(runFile: RunFile): Promise<number> {
  const { fields, axes } = await solve(runFile, { set: { "output.snapshots": 1 } });
  const at = 2 * (axes[0].intervals / 2) * (axes[0].points + 1);
  return Math.hypot(fields.u[at], fields.u[at + 1]);
}

/** Starts peers on the problem of `runFile`. A baseline that computes something else is no baseline, so its first turn must give our answer. */
export async function startPeers(
  runFile: RunFile,
  peers: Record<string, { peer: Peer | undefined; threads: number; steps: number }>,
): Promise<{ subjects: Record<string, Subject | undefined>; checks: string[] }> {
  const subjects: Record<string, Subject | undefined> = {};
  const checks: string[] = [];
  const answers = new Map<number, number>();
  for (const [name, { peer, threads, steps }] of Object.entries(peers)) {
    subjects[name] = undefined;
    if (!peer) continue;
    const [program, ...args] = peer;
    const next = takingTurns(program, [...args, ...[runFile.grid?.intervals, threads, steps].map(String)]);
    const [, theirs] = await next();
    const ours = answers.get(steps) ?? (await modulusAtCentre(withSteps(runFile, steps)));
    answers.set(steps, ours);
    const difference = Math.abs(theirs - ours) / ours;
    if (!(difference < 1e-9)) throw new Error(`${name} gives |u(0, 0)| = ${theirs}, but psigrid gives ${ours}`);
    checks.push(`${name} agrees on |u(0, 0)| to ${difference.toExponential(0)} at step ${steps}`);
    subjects[name] = async () => {
      const [secondsPerStep] = await next();
      // OpenMP's threads spin for a while after their work, and would slow the next subject.
      await setTimeout(30);
      return secondsPerStep;
    };
  }
  return { subjects, checks };
}
