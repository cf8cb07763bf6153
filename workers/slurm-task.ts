// The process of one task of a sweep's job array. What it prints goes to the task's log.
import { json } from "node:stream/consumers";
import { EXIT_CODES, toFailure } from "../src/errors.js";
import { requestCheckpoint } from "../src/run/checkpoint-request.js";
import { type SlurmJob, WARNING_SIGNAL } from "../src/studies/sweep/slurm-script.js";
import { relaunchUnderAddressLimit } from "../src/system/relaunch.js";

const [warning, cancellation] = [new AbortController(), new AbortController()];
process.on(WARNING_SIGNAL, () => warning.abort());
process.on("SIGTERM", () => cancellation.abort());
process.on("SIGHUP", requestCheckpoint);

try {
  await relaunchUnderAddressLimit();
  // Loaded only now, since until the handlers are set a signal would end the process.
  const { runTask } = await import("../src/studies/sweep/slurm-task.js");
  await runTask((await json(process.stdin)) as SlurmJob, { warned: warning.signal, cancelled: cancellation.signal });
} catch (error) {
  const { kind, message } = toFailure(error);
  console.error(`Error: ${message}`);
  process.exitCode = EXIT_CODES[kind];
}
