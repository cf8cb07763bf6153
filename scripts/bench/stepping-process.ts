// One run of one installation of psigrid. For each line of input, it steps for a turn and prints its seconds per unit of work.
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import type { RunFile } from "../../src/problem/run-file.js";
import type { Stopwatch, Timing } from "../../src/run/timing.js";

export interface Stepping {
  /** The folder of the installation. */
  root: string;
  runFile: RunFile;
  threads: number;
  per: "steps" | "linearIterations";
}

const TURN_SECONDS = 0.1;

const { root, runFile, threads, per }: Stepping = JSON.parse(process.argv[2]);
const load = (path: string): Promise<unknown> => import(pathToFileURL(join(root, path)).href);
const { prepare } = (await load("src/run/prepare.ts")) as typeof import("../../src/run/prepare.js");
const { startStopwatch } = (await load("src/run/timing.ts")) as typeof import("../../src/run/timing.js");

let stopwatch: Stopwatch | undefined;

/** A ground state that has converged is begun again. New threads first get a turn to warm up. */
async function takeTurn(): Promise<Timing> {
  const timing = await stopwatch?.time(Infinity, TURN_SECONDS);
  if (timing && timing.steps > 0) return timing;
  await stopwatch?.close();
  stopwatch = await startStopwatch(await prepare(runFile, { threads, groundState: runFile.time === undefined }));
  await stopwatch.time(Infinity, TURN_SECONDS);
  return stopwatch.time(Infinity, TURN_SECONDS);
}

for await (const _ of createInterface({ input: process.stdin })) {
  const timing = await takeTurn();
  console.log(String(timing.seconds / timing[per]));
}
await stopwatch?.close();
