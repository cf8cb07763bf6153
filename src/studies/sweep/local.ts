import { fork } from "node:child_process";
import type { BackendName } from "../../backend/backend.js";
import { messageOf } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { onCheckpointRequest } from "../../run/checkpoint-request.js";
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

interface Assignment {
  plan: SweepPlan;
  point: Point;
  threads: number;
  backend: BackendName;
  maxTime?: number;
}

/** What a point's process is sent: first its assignment. */
export type Message = Assignment | "checkpoint" | "stop";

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
  const senders = new Set<(message: Message) => void>();
  const tellAll = (message: Message): void => {
    for (const send of senders) send(message);
  };
  const stopAll = (): void => tellAll("stop");
  const stopListening = onCheckpointRequest(() => tellAll("checkpoint"));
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
      const { send, ended } = startPoint({ plan, point, threads, backend, maxTime });
      const done = ended.then((crash) => {
        running.delete(done);
        senders.delete(send);
        changeFree(1);
        if (crash) recordCrash(point, crash);
        onPoint(stateOf(point));
      });
      running.add(done);
      senders.add(send);
    }
    await Promise.all(running);
  } finally {
    // Only after an error is any point still running.
    stopAll();
    await Promise.allSettled(running);
    signal?.removeEventListener("abort", stopAll);
    stopListening();
  }
}

function recordCrash(point: Point, message: string): void {
  saveOutcome(point, { status: "failed", failure: { kind: "system", message } });
}

interface PointProcess {
  send(message: Message): void;
  /** With the cause, if it crashed. */
  ended: Promise<string | undefined>;
}

const HUNG_UP = "its process was killed by SIGHUP";

/** A hangup kills a process that Node is still starting. That has done nothing yet, so another takes its place. */
function startPoint(assignment: Assignment): PointProcess {
  let current = startProcess(assignment);
  let isStopped = false;
  const ended = current.ended.then((crash) => {
    if (crash !== HUNG_UP) return crash;
    if (isStopped) return undefined;
    current = startProcess(assignment);
    return current.ended;
  });
  const send = (message: Message): void => {
    isStopped ||= message === "stop";
    current.send(message);
  };
  return { send, ended };
}

/** A process of its own, so that a point which crashes, or runs out of memory, takes no other with it. */
function startProcess(assignment: Assignment): PointProcess {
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
  const send = (message: Message): boolean => child.send(message, () => {});
  send(assignment);
  const ended = new Promise<string | undefined>((resolve) => {
    child.on("error", (error) => resolve(`its process could not start: ${messageOf(error)}`));
    child.on("close", (code, killer) => {
      if (code === 0 || killer === "SIGINT" || killer === "SIGTERM") resolve(undefined);
      else if (killer === "SIGHUP") resolve(HUNG_UP);
      else if (killer) resolve(`its process was killed by ${killer}, perhaps for lack of memory`);
      else resolve(complaint.trim() || `its process exited with code ${code}`);
    });
  });
  return { send, ended };
}
