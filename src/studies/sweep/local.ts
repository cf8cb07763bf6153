import type { BackendName } from "../../backend/backend.js";
import { onCheckpointRequest } from "../../run/checkpoint-request.js";
import { availableCores } from "../../system/cores.js";
import { machineBytes } from "../../system/machine-memory.js";
import type { Point, SweepPlan } from "./plan.js";
import { type Assignment, HUNG_UP, type Message, PointProcess } from "./point-process.js";
import { type SweepPoint, saveOutcome, stateOf } from "./records.js";

export interface QueuedPoint {
  point: Point;
  /** Those asked for, or else the most that help. */
  threads: number;
  memoryBytes: number;
  /** The part of that which grows with the grid. */
  gridBytes: number;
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
  const idle: PointProcess[] = [];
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

      const { point, memoryBytes, gridBytes } = next;
      const threads = share();
      const changeFree = (sign: number): void => {
        free.cores += sign * threads;
        free.bytes += sign * memoryBytes;
        free.jobs += sign;
      };
      changeFree(-1);
      onPoint({ parameters: point.parameters, status: "running", output: point.output });
      const maxTime = Number.isFinite(secondsLeft) ? secondsLeft : undefined;
      const { send, ended } = startPoint({ plan, point, threads, backend, maxTime, gridBytes }, idle);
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
    await Promise.all([...running, dismiss(idle)]);
  } finally {
    // Only after an error is any point still running.
    stopAll();
    await Promise.allSettled(running);
    await dismiss(idle);
    signal?.removeEventListener("abort", stopAll);
    stopListening();
  }
}

function recordCrash(point: Point, message: string): void {
  saveOutcome(point, { status: "failed", failure: { kind: "system", message } });
}

function dismiss(idle: PointProcess[]): Promise<unknown> {
  for (const each of idle) each.send("leave");
  return Promise.all(idle.splice(0).map(({ ended }) => ended));
}

interface RunningPoint {
  send(message: Message): void;
  /** With the cause, if it crashed. */
  ended: Promise<string | undefined>;
}

/** A hangup kills a process that Node is still starting. That has done nothing yet, so another takes its place. */
function startPoint(assignment: Assignment, idle: PointProcess[]): RunningPoint {
  const fresh = (): PointProcess => new PointProcess(assignment.plan.workingFolder);
  const waiting = idle.pop();
  let current = waiting?.isAlive ? waiting : fresh();
  let isStopped = false;
  async function runToEnd(): Promise<string | undefined> {
    let crash = await current.run(assignment);
    if (crash === HUNG_UP) {
      if (isStopped) return undefined;
      current = fresh();
      crash = await current.run(assignment);
    }
    if (current.isAlive) idle.push(current);
    return crash;
  }
  const send = (message: Message): void => {
    isStopped ||= message === "stop";
    current.send(message);
  };
  return { send, ended: runToEnd() };
}
