// Counts the barriers of any release, from the word that each opening raises.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { MessagePort } from "node:worker_threads";
import type { RunFile } from "../../src/problem/run-file.js";

/** Its place among the control words, in every release. */
const GENERATION = 16;

/** The mean over the first `steps` steps or iterations, for the installation in `root`. */
export async function barriersPerStep(root: string, runFile: RunFile, threads: number, steps: number): Promise<number> {
  const load = (path: string): Promise<unknown> => import(pathToFileURL(join(root, path)).href);
  const { prepare } = (await load("src/run/prepare.ts")) as typeof import("../../src/run/prepare.js");
  const { startStopwatch } = (await load("src/run/timing.ts")) as typeof import("../../src/run/timing.js");
  const prepared = await prepare(runFile, { threads, groundState: runFile.time === undefined });

  // The control words go to the workers with each task.
  let control!: Int32Array;
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (message, transfers) {
    control = message?.task?.control ?? control;
    postMessage.call(this, message, transfers);
  };
  const stopwatch = await startStopwatch(prepared).finally(() => {
    MessagePort.prototype.postMessage = postMessage;
  });
  try {
    const before = Atomics.load(control, GENERATION);
    const { steps: taken } = await stopwatch.time(steps);
    return (Atomics.load(control, GENERATION) - before) / taken;
  } finally {
    await stopwatch.close();
  }
}
