// A signal addresses the whole process, so this request does too, and is no option of one run.
import { EventEmitter } from "node:events";

const requests = new EventEmitter().setMaxListeners(0);
let requestedAt = -Infinity;

/** Has every run of this process, and every point of its sweeps, save a checkpoint soon and go on. */
export function requestCheckpoint(): void {
  requestedAt = performance.now();
  requests.emit("request");
}

/** `time` is a `performance.now()`. */
export function isCheckpointRequestedSince(time: number): boolean {
  return requestedAt > time;
}

/** Returns the function that ends the listening. */
export function onCheckpointRequest(listener: () => void): () => void {
  requests.on("request", listener);
  return () => requests.off("request", listener);
}
