// The processes that are timed: ours, the first release's and the peers'.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { secondsSince } from "../../src/run/progress.js";
import { closeLater, type Subject } from "./harness.js";

export const workFolder = mkdtempSync(join(tmpdir(), "psigrid-bench-"));
process.on("exit", () => rmSync(workFolder, { recursive: true, force: true }));

/** Starts a program that stays alive, and answers each line of input with a line of numbers: first, a time. */
export function takingTurns(program: string, args: readonly string[], env = process.env): () => Promise<number[]> {
  const child = spawn(program, args, { stdio: ["pipe", "pipe", "inherit"], env });
  const ended = once(child, "close");
  // The next comparison must not share the machine with this one's last moments.
  closeLater(() => {
    child.stdin.end();
    return ended;
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async () => {
    child.stdin.write("\n");
    const numbers = String((await lines.next()).value)
      .split(" ")
      .map(Number);
    if (!(numbers[0] > 0)) throw new Error(`${program} ${args.join(" ")} gave no timing`);
    return numbers;
  };
}

export function wholeProcess(program: string, args: readonly string[]): Subject {
  return async () => {
    const began = performance.now();
    execFileSync(program, args, { cwd: workFolder, stdio: "ignore", env: { ...process.env, OMP_NUM_THREADS: "2" } });
    return secondsSince(began);
  };
}
