// The other programs' side of the comparisons. Each is undefined if what it needs is not installed.
import { spawn, spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { packagePath } from "../../src/installation.js";
import { closeLater } from "./harness.js";
import { workFolder } from "./subjects.js";

/** Starts the program. Each call of the result has it take `steps` more steps. */
export type Peer = (
  size: number,
  threads: number,
  steps: number,
) => () => Promise<{ secondsPerStep: number; centre: number }>;

const sourceOf = (name: string): string => packagePath(`scripts/bench/peers/${name}`);
const succeeds = (program: string, args: string[]): boolean =>
  spawnSync(program, args, { cwd: workFolder }).status === 0;

function peer(program: string, ...leading: string[]): Peer {
  return (...args) => {
    const child = spawn(program, [...leading, ...args.map(String)], { stdio: ["pipe", "pipe", "inherit"] });
    closeLater(() => child.stdin.end());
    const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    return async () => {
      child.stdin.write("\n");
      const [secondsPerStep, centre] = String((await lines.next()).value)
        .split(" ")
        .map(Number);
      if (!(secondsPerStep > 0)) throw new Error(`${program} gave no timing`);
      // OpenMP's threads spin for a while after their work, and would slow the next subject.
      await setTimeout(30);
      return { secondsPerStep, centre };
    };
  };
}

/** Built with everything that this processor offers. */
export function cPeer(name: string, ...libraries: string[]): Peer | undefined {
  const program = join(workFolder, name);
  const flags = ["-O3", "-march=native", "-ffast-math", "-fopenmp"];
  return succeeds("gcc", [...flags, sourceOf(`${name}.c`), "-o", program, ...libraries, "-lm"])
    ? peer(program)
    : undefined;
}

export function scipyPeer(): Peer | undefined {
  const python = ["/usr/bin/python3", "python3"].find((program) => succeeds(program, ["-c", "import scipy.fft"]));
  return python ? peer(python, sourceOf("split_step.py")) : undefined;
}

/** The compiled simulation. It writes trap.h5 in the work folder. */
export function xmdsProgram(): string | undefined {
  copyFileSync(sourceOf("trap.xmds"), join(workFolder, "trap.xmds"));
  return succeeds("xmds2", ["trap.xmds"]) ? join(workFolder, "trap") : undefined;
}
