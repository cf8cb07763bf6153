import { fork } from "node:child_process";
import type { BackendName } from "../../backend/backend.js";
import { messageOf } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { frugalProcess } from "../../system/addresses.js";
import { availableCores } from "../../system/cores.js";
import { machineBytes } from "../../system/machine-memory.js";
import type { Point, SweepPlan } from "./plan.js";
import { type SweepPoint, saveOutcome, stateOf } from "./records.js";

export interface QueuedPoint {
  point: Point;
  /** Those asked for, or else the most that help. */
  threads: number;
  memoryBytes: number;
}

export interface LocalOptions {
  threads?: number;
  backend: BackendName;
  jobs?: number;
  signal?: AbortSignal;
  /** The `performance.now()` at which all points stop. */
  deadline: number;
  onPoint(point: SweepPoint): void;
}

/** What a point's process is sent. A second message stops it. */
export interface Assignment {
  plan: SweepPlan;
  point: Point;
  threads: number;
  backend: BackendName;
  maxTime?: number;
}

const USABLE_SHARE_OF_MEMORY = 0.8;

/** One thread a point wastes least, so points get more only when too few are left, or fit in memory, to fill the cores. */
export function shareOf(
  next: Pick<QueuedPoint, "threads" | "memoryBytes">,
  free: { cores: number; bytes: number; jobs: number },
  waiting: number,
): number {
  const together = Math.max(1, Math.min(waiting, free.jobs, Math.floor(free.bytes / next.memoryBytes)));
  return Math.min(next.threads, Math.max(1, Math.floor(free.cores / together)));
}

export async function runLocally(plan: SweepPlan, work: readonly QueuedPoint[], options: LocalOptions): Promise<void> {
  const { backend, jobs, signal, deadline, onPoint } = options;
  const free = { cores: availableCores(), bytes: USABLE_SHARE_OF_MEMORY * machineBytes(), jobs: jobs ?? Infinity };
  const running = new Set<Promise<void>>();
  const stoppers = new Set<() => void>();
  const stopAll = (): void => {
    for (const stop of stoppers) stop();
  };
  signal?.addEventListener("abort", stopAll);
  try {
    for (const [index, next] of work.entries()) {
      const share = (): number => (options.threads ? next.threads : shareOf(next, free, work.length - index));
      const hasRoom = (): boolean => next.memoryBytes <= free.bytes && (jobs ? free.jobs > 0 : share() <= free.cores);
      while (running.size > 0 && !hasRoom()) await Promise.race(running);
      const secondsLeft = (deadline - performance.now()) / 1000;
      if (signal?.aborted || secondsLeft <= 0) break;

      const { point, memoryBytes } = next;
      const threads = share();
      const changeFree = (sign: number): void => {
        free.cores += sign * threads;
        free.bytes += sign * memoryBytes;
        free.jobs += sign;
      };
      changeFree(-1);
      onPoint({ parameters: point.parameters, status: "running", output: point.output });
      const maxTime = Number.isFinite(secondsLeft) ? secondsLeft : undefined;
      const { stop, ended } = startProcess({ plan, point, threads, backend, maxTime });
      const done = ended.then((crash) => {
        running.delete(done);
        stoppers.delete(stop);
        changeFree(1);
        if (crash) recordCrash(point, crash);
        onPoint(stateOf(point));
      });
      running.add(done);
      stoppers.add(stop);
    }
    await Promise.all(running);
  } finally {
    // Only after an error is any point still running.
    stopAll();
    await Promise.allSettled(running);
    signal?.removeEventListener("abort", stopAll);
  }
}

function recordCrash(point: Point, message: string): void {
  saveOutcome(point, { status: "failed", failure: { kind: "system", message } });
}

/** A process of its own, so that a point which crashes, or runs out of memory, takes no other with it. */
function startProcess(assignment: Assignment): { stop(): void; ended: Promise<string | undefined> } {
  const child = fork(packagePath("dist/workers/sweep-point.js"), {
    cwd: assignment.plan.workingFolder,
    execArgv: [],
    ...frugalProcess(),
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let complaint = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    complaint += text;
  });
  // A message fails only if the process has ended, which is reported below.
  const send = (message: Assignment | "stop"): boolean => child.send(message, () => {});
  send(assignment);
  const ended = new Promise<string | undefined>((resolve) => {
    child.on("error", (error) => resolve(`its process could not start: ${messageOf(error)}`));
    child.on("close", (code, killer) => {
      if (code === 0 || killer === "SIGINT" || killer === "SIGTERM") resolve(undefined);
      else if (killer) resolve(`its process was killed by ${killer}, perhaps for lack of memory`);
      else resolve(complaint.trim() || `its process exited with code ${code}`);
    });
  });
  return { stop: () => send("stop"), ended };
}
