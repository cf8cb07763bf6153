// The process of one task of a sweep's job array. What it prints goes to the task's log.
import { json } from "node:stream/consumers";
import { EXIT_CODES, toFailure } from "../src/errors.js";
import { type SlurmJob, WARNING_SIGNAL } from "../src/studies/sweep/slurm-script.js";
import { relaunchUnderAddressLimit } from "../src/system/relaunch.js";

const stop = new AbortController();
let cancelled = false;
process.on(WARNING_SIGNAL, () => stop.abort());
// From scancel or preemption, where Slurm decides whether the task runs again.
process.on("SIGTERM", () => {
  cancelled = true;
  stop.abort();
});

try {
  await relaunchUnderAddressLimit();
  // Loaded only now, since until the handlers are set a signal would end the process.
  const { runTask } = await import("../src/studies/sweep/slurm-task.js");
  await runTask((await json(process.stdin)) as SlurmJob, stop.signal, () => cancelled);
} catch (error) {
  const { kind, message } = toFailure(error);
  console.error(`Error: ${message}`);
  process.exitCode = EXIT_CODES[kind];
}
