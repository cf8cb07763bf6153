import { type Failure, fromFailure, messageOf, type PsigridError, systemError } from "../errors.js";
import { type Answered, type Asked, answerTo } from "../requests.js";
import type { AskOthers, Order } from "./other-ranks.js";
import type { WriterRequest } from "./writer.js";
import { returnWriterThread, takeWriterThread } from "./writer-start.js";

/** The main thread's end of the writer thread. */
export class WriterThread {
  /** The first thing that went wrong. */
  failure: PsigridError | undefined;
  private readonly worker = takeWriterThread();
  private readonly waiting: (() => void)[] = [];
  private alive = true;
  private isReturned = false;

  private readonly listeners = Object.entries({
    message: (message: Failure | Asked<Order> | undefined) => {
      if (message && "question" in message) return void this.relay(message);
      if (message) this.failure ??= fromFailure(message);
      this.waiting.shift()?.();
      if (this.waiting.length === 0) this.worker.unref();
    },
    error: (error: unknown) => this.died(messageOf(error)),
    exit: (code: number) => this.died(`it exited with code ${code}`),
  });

  constructor(private readonly askOthers?: AskOthers) {
    for (const [event, listener] of this.listeners) this.worker.on(event, listener);
    this.worker.unref();
  }

  get backlog(): number {
    return this.waiting.length;
  }

  /** Resolves when the request is done or has failed; `failure` tells which. */
  send(request: WriterRequest): Promise<void> {
    if (!this.alive) return Promise.resolve();
    this.worker.postMessage(request);
    this.worker.ref();
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** Resolves once the thread has let go of all that was sent to it, unless it is kept for another run. */
  async stop(): Promise<void> {
    if (this.isReturned) return;
    this.isReturned = this.alive && !this.failure && this.backlog === 0 && returnWriterThread(this.worker);
    this.alive = false;
    if (this.isReturned) {
      for (const [event, listener] of this.listeners) this.worker.off(event, listener);
      return;
    }
    this.worker.ref();
    await this.worker.terminate();
  }

  private async relay(asked: Asked<Order>): Promise<void> {
    const answered: Answered = await answerTo(asked, (order) => this.askOthers?.(order));
    this.worker.postMessage(answered);
  }

  private died(cause: string): void {
    if (this.alive) this.failure ??= systemError(`the writer thread died: ${cause}`);
    this.alive = false;
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}
