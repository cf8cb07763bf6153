// A process that runs points of a local sweep, one at a time. It stops with a checkpoint when told to, or when the sweep is gone.
import { messageOf } from "../src/errors.js";
import { requestCheckpoint } from "../src/run/checkpoint-request.js";
import { reuseWriterThreads, startWriterEarly } from "../src/storage/writer-start.js";
import type { Message } from "../src/studies/sweep/point-process.js";
import { runPoint } from "../src/studies/sweep/run-point.js";

/** Starting a process, or a thread with HDF5, takes longer than many a small point. Either is kept while little can linger in it. */
const SMALL_GRID_BYTES = 32 << 20;
const MOST_LINGERING_BYTES = 128 << 20;
let sentToWriter = 0;

// The sweep decides whether a hangup stops its points.
process.on("SIGHUP", requestCheckpoint);
// Its reader is the sweep, which may be gone.
process.stderr.on("error", () => {});
startWriterEarly();
const stop = new AbortController();
// Ctrl-C reaches this process as well as the sweep's.
for (const event of ["SIGINT", "SIGTERM", "disconnect"]) process.on(event, () => stop.abort());
if (!process.connected) stop.abort();

function leave(): void {
  if (process.connected) process.disconnect();
}

process.on("message", async (message: Message) => {
  if (message === "stop") return stop.abort();
  if (message === "checkpoint") return requestCheckpoint();
  if (message === "leave") return leave();
  const { plan, point, threads, backend, maxTime, gridBytes } = message;
  const isLast = gridBytes > SMALL_GRID_BYTES;
  sentToWriter += gridBytes;
  if (sentToWriter > MOST_LINGERING_BYTES) sentToWriter = 0;
  reuseWriterThreads(!isLast && sentToWriter > 0);
  try {
    await runPoint(plan, point, { threads, backend, maxTime, signal: stop.signal });
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
  if (isLast || stop.signal.aborted || process.exitCode) leave();
  else process.send?.("done", undefined, undefined, () => {});
});
