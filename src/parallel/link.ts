import { deserialize, serialize } from "node:v8";
import type { Mpi } from "../backend/mpi.js";

/** MPI cannot wake the event loop. So it is polled: at once after a message, and ever more seldom while the teams step. */
const EAGER_MS = 0.3;
const ALERT_MS = 20;
const IDLE_PAUSE_MS = 8;

/** Carries plain data between the main threads of the ranks. */
export class Link<Sent, Received> {
  private lastActive = 0;
  private cancel = (): void => {};
  private isClosed = false;

  constructor(
    private readonly mpi: Mpi,
    private readonly onMessage: (message: Received) => void,
  ) {
    this.expect();
  }

  send(rank: number, message: Sent): void {
    if (this.isClosed) return;
    this.mpi.post(rank, serialize(message));
    this.expect();
  }

  /** Says that a message is about to come. */
  expect(): void {
    this.lastActive = performance.now();
    this.schedule();
  }

  close(): void {
    this.isClosed = true;
    this.cancel();
  }

  private schedule(): void {
    this.cancel();
    if (this.isClosed) return;
    const idle = performance.now() - this.lastActive;
    if (this.mpi.isPosting() || idle < EAGER_MS) {
      const next = setImmediate(() => this.poll());
      this.cancel = () => clearImmediate(next);
    } else {
      const next = setTimeout(() => this.poll(), idle < ALERT_MS ? 1 : IDLE_PAUSE_MS);
      this.cancel = () => clearTimeout(next);
    }
  }

  private poll(): void {
    // A probe may only set the message in motion, for the next one to find.
    const message = this.mpi.receive() ?? this.mpi.receive();
    if (message) {
      this.lastActive = performance.now();
      this.onMessage(deserialize(message));
    }
    this.schedule();
  }
}
