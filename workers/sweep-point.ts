// The process of one point of a local sweep. It stops with a checkpoint when told to, or when the sweep is gone.
import { messageOf } from "../src/errors.js";
import { startWriterEarly } from "../src/storage/writer-start.js";
import type { Assignment } from "../src/studies/sweep/local.js";
import { runPoint } from "../src/studies/sweep/run-point.js";

startWriterEarly();
const stop = new AbortController();
// Ctrl-C reaches this process as well as the sweep's.
for (const event of ["SIGINT", "SIGTERM", "disconnect"]) process.on(event, () => stop.abort());
if (!process.connected) stop.abort();

process.on("message", async (message: Assignment | "stop") => {
  if (message === "stop") return stop.abort();
  const { plan, point, threads, backend, maxTime } = message;
  try {
    await runPoint(plan, point, { threads, backend, maxTime, signal: stop.signal });
  } catch (error) {
    console.error(messageOf(error));
    process.exitCode = 1;
  }
  if (process.connected) process.disconnect();
});
