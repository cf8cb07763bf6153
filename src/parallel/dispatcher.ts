import { setImmediate } from "node:timers/promises";
import type { Memory } from "../backend/memory.js";
import { fromFailure, messageOf, systemError } from "../errors.js";
import { requireAddresses, THREAD_ADDRESSES, THREAD_LIMITS } from "../system/addresses.js";
import { availableCores } from "../system/cores.js";
import { discardShared } from "../system/garbage.js";
import { abortFlagOf, abortTeam, createControl, requestStop } from "./barrier.js";
import { type Call, createBoard, type Message, type Reply } from "./host.js";
import { ONLY_RANK } from "./ranks.js";

/** Where the threads of a team run. */
export interface Threads<Job> {
  size: number;
  run(task: Message<Job>): Promise<Reply>;
  close(): Promise<void>;
}

/** Exactly `size` live workers that hold one task each: with fewer, a barrier would never open. */
export async function workerThreads<Job>(filename: string, size: number): Promise<Threads<Job>> {
  const { Piscina } = await import("piscina");
  requireAddresses(size * THREAD_ADDRESSES, `${size} more ${size > 1 ? "threads" : "thread"}`);
  const pool = new Piscina<Message<Job>, Reply>({
    filename,
    minThreads: size,
    maxThreads: size,
    concurrentTasksPerWorker: 1,
    idleTimeout: Infinity,
    recordTiming: false,
    resourceLimits: THREAD_LIMITS,
    // The caller's flags, such as --input-type or a loader, are not meant for our workers.
    execArgv: [],
  });
  // A worker that dies while idle is reported here, and again by the next call, which ends the run.
  pool.on("error", () => {});
  return { size, run: (task) => pool.run(task), close: () => pool.destroy() };
}

/** A team of one on the calling thread, for runs too small to pay for a worker. */
export function callingThread<Job>(serve: (task: Message<Job>) => Reply): Threads<Job> {
  return {
    size: 1,
    async run(task) {
      // Lets signals, timers and the writer's messages through.
      await setImmediate();
      return serve(task);
    },
    close: async () => {},
  };
}

type Arguments<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
type Returned<Method> = Method extends (...args: never) => infer Value ? Value : never;

/** The failure of a call that was aborted, and so has its cause elsewhere. */
export const STOPPED = "the worker threads were stopped.";

/** The main thread's handle on a team. */
export class Dispatcher<Job, Hosted> {
  private readonly control = createControl();
  /** The tasks in which the threads follow their leader, while they do. */
  private following: Promise<Reply>[] | undefined;

  constructor(
    private readonly threads: Threads<Job>,
    readonly memory: Memory,
    /** Under MPI: the rank, and the cores that fall to it. */
    private readonly share = { place: ONLY_RANK, cores: availableCores() },
  ) {}

  get isAborted(): boolean {
    return Atomics.load(abortFlagOf(this.control), 0) === 1;
  }

  async join(job: Job, profile = false): Promise<void> {
    const { memory, control } = this;
    const shared = { size: this.threads.size, ...this.share, memory, control, profile };
    const board = createBoard();
    await this.valuesOf(this.sendToAll((thread) => ({ kind: "join", setup: { ...shared, thread }, job, board })));
  }

  /** Calls a collective method on every thread. The results are in the order of the threads. */
  call<Name extends keyof Hosted & string>(
    method: Name,
    ...args: Arguments<Hosted[Name]>
  ): Promise<Returned<Hosted[Name]>[]> {
    return this.send({ method, args }, false);
  }

  /**
   * The same for a frequent call with a few small arguments. Only the leader is sent it, so it costs no more on many threads.
   * The others' results are left out, unless the team was aborted.
   */
  lead<Name extends keyof Hosted & string>(
    method: Name,
    ...args: Arguments<Hosted[Name]>
  ): Promise<Returned<Hosted[Name]>[]> {
    return this.send({ method, args }, true);
  }

  async send<Value>(call: Call, isLed: boolean): Promise<Value[]> {
    const { control } = this;
    if (isLed && this.threads.size > 1) {
      if (!this.following) {
        this.following = this.sendToAll(() => ({ kind: "follow", control }));
        await Promise.race(this.following);
      }
      const led = this.run({ kind: "lead", control, call });
      await led;
      // The leader's answer to `follow` comes first, and so gives way.
      const values = await this.valuesOf<Value>(this.isAborted ? [...this.following, led] : [led]);
      return values.filter((value, thread) => thread === 0 || value !== undefined);
    }
    if (this.following) await this.valuesOf([...this.following, this.run({ kind: "lead", control })]);
    this.following = undefined;
    return this.valuesOf(this.sendToAll(() => ({ kind: "call", control, call })));
  }

  requestStop(): void {
    requestStop(this.control);
  }

  abort(): void {
    abortTeam(this.control);
  }

  async close(): Promise<void> {
    abortTeam(this.control);
    await this.threads.close();
    discardShared(this.memory.bytes + this.memory.staging.byteLength);
  }

  /** It never rejects. */
  private run(task: Message<Job>): Promise<Reply> {
    return this.threads.run(task).catch((error: unknown) => {
      this.abort();
      const message = `a worker thread died (${messageOf(error)}). The usual cause is a lack of memory.`;
      return { kind: "failed", failure: { kind: "system", message } };
    });
  }

  private sendToAll(taskFor: (thread: number) => Message<Job>): Promise<Reply>[] {
    return Array.from({ length: this.threads.size }, (_, thread) => this.run(taskFor(thread)));
  }

  private async valuesOf<Value>(tasks: readonly Promise<Reply>[]): Promise<Value[]> {
    const replies = await Promise.all(tasks);
    const failed = replies.find((reply) => reply.kind === "failed");
    if (failed) throw fromFailure(failed.failure);
    const values: Value[] = [];
    for (const reply of replies) {
      if (reply.kind !== "done") throw systemError(STOPPED);
      values[reply.thread] = reply.value as Value;
    }
    return values;
  }
}
