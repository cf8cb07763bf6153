// A model of many cores on a machine with few: a team would take, from barrier to barrier, the CPU time of its busiest thread.
// It knows nothing of memory bandwidth, or of what a barrier costs.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setEnvironmentData } from "node:worker_threads";
import { loadAddon } from "../../../src/backend/addon.js";
import { compileAddon, LINKING } from "../../../src/backend/build.js";
import { packagePath } from "../../../src/installation.js";
import { Dispatcher } from "../../../src/parallel/dispatcher.js";
import type { Call } from "../../../src/parallel/host.js";
import type { RunFile } from "../../../src/problem/run-file.js";
import { prepare } from "../../../src/run/prepare.js";
import { run } from "../../../src/run/run.js";
import type { Leg } from "../../../src/run/time-loop.js";
import { startStopwatch } from "../../../src/run/timing.js";
import { median } from "../../../src/studies/statistics.js";
import { workFolder } from "../processes.js";

/** From one barrier to the next. */
interface Stretch {
  step: number;
  /** By thread. */
  work: number[];
  /** What one thread did at the barrier, while all others waited. */
  closing: number;
}

const MOST_BARRIERS = 20_000;
const ENTRY = 3;

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The addon's path, if there is a C compiler. */
export function buildThreadClock(): Promise<string | undefined> {
  const command = ["gcc", "-O2", "-shared", "-fPIC", ...LINKING, packagePath("scripts/bench/model/thread-clock.c")];
  return compileAddon(command, workFolder, "thread-clock", "seconds").catch(() => undefined);
}

/** `work` starts one team of so many threads. None of them takes over rows. */
async function recorded(clock: string, threads: number, work: () => Promise<unknown>): Promise<Stretch[]> {
  const logs = Array.from(
    { length: threads },
    () => new Float64Array(new SharedArrayBuffer(8 * ENTRY * MOST_BARRIERS)),
  );
  const { NODE_OPTIONS = "" } = process.env;
  setEnvironmentData("recording", { bundle: packagePath("dist/workers/solver.cjs"), clock, logs });
  process.env.NODE_OPTIONS = `${NODE_OPTIONS} --require ${JSON.stringify(packagePath("scripts/bench/model/preload.cjs"))}`;
  await work().finally(() => {
    process.env.NODE_OPTIONS = NODE_OPTIONS;
  });
  const stretches = Array.from({ length: MOST_BARRIERS }, (_, index) => ({
    step: logs[0][ENTRY * index],
    work: logs.map((log) => log[ENTRY * index + 1]),
    closing: sumOf(logs.map((log) => log[ENTRY * index + 2])),
  }));
  return stretches.filter(({ step }) => step > 0);
}

/**
 * The mean work over the busiest thread's, in a step. Each thread's time in each stretch is its median over the steps with
 * the commonest number of barriers, after a few to warm up.
 */
export async function balanceOf(clock: string, runFile: RunFile, threads: number, count: number): Promise<number> {
  const warmUp = Math.ceil(count / 4);
  const stretches = await recorded(clock, threads, async () => {
    const stopwatch = await startStopwatch(await prepare(runFile, { threads }));
    await stopwatch.time(warmUp + count + 1).finally(() => stopwatch.close());
  });
  const steps = Array.from({ length: count }, (_, index) =>
    stretches.filter(({ step }) => step === warmUp + 1 + index),
  );
  const alike = steps.map(({ length }) => steps.filter((other) => other.length === length));
  const [usual] = alike.sort((first, second) => second.length - first.length);
  const typical = usual[0].map(({ work }, at) => ({
    work: work.map((_, thread) => median(usual.map((step) => step[at].work[thread]))),
    closing: median(usual.map((step) => step[at].closing)),
  }));
  const mean = sumOf(typical.map(({ work, closing }) => (sumOf(work) + closing) / threads));
  return mean / sumOf(typical.map(({ work, closing }) => Math.max(...work) + closing));
}

const processSeconds = (): number => sumOf(Object.values(process.cpuUsage())) / 1e6;

export interface SerialShares {
  /** All of the main thread's time, the writer's between two calls of the team, the closings, and the leader's over the next busiest. */
  byDesign: number;
  /** With any thread's time over the next busiest, which adds collections of garbage and the host's interruptions. */
  withJitter: number;
}

/** From the snapshot after `warmUp` steps to the run's last step, the share of the CPU time during which the team waits for one thread. */
export async function serialShareOf(
  clock: string,
  runFile: RunFile,
  threads: number,
  warmUp: number,
): Promise<SerialShares> {
  const { seconds: mainSeconds } = loadAddon<{ seconds(): number }>(clock);
  const calls: { step?: number; main: number[]; others: number[] }[] = [];
  const { send } = Dispatcher.prototype;
  Dispatcher.prototype.send = async function <Value>(call: Call, isLed: boolean): Promise<Value[]> {
    const [main, others] = [[mainSeconds()], [processSeconds() - mainSeconds()]];
    const values = await (send<Value>).call(this, call, isLed);
    calls.push({
      step: call.method === "advance" ? (values[0] as Leg).standing.position.step : undefined,
      main: [...main, mainSeconds()],
      others: [...others, processSeconds() - mainSeconds()],
    });
    return values;
  };
  const out = join(workFolder, "model.h5");
  const all = await recorded(clock, threads, () => run(runFile, { threads, out, force: true })).finally(() => {
    Dispatcher.prototype.send = send;
    for (const file of [out, `${out}.checkpoint`]) rmSync(file, { force: true });
  });

  const stretches = all.filter(({ step }) => step > warmUp);
  const stepping = calls.slice(
    calls.findIndex(({ step }) => step === warmUp),
    calls.findLastIndex(({ step }) => step !== undefined) + 1,
  );
  const ofMain = stepping[stepping.length - 1].main[1] - stepping[0].main[1];
  const ofWriter = sumOf(
    stepping.slice(1).map(({ others }, index) => Math.max(0, others[0] - stepping[index].others[1])),
  );
  const outside = ofMain + ofWriter + sumOf(stretches.map(({ closing }) => closing));
  const total = outside + sumOf(stretches.map(({ work }) => sumOf(work)));
  const leadOf = ([first, ...others]: number[]): number => Math.max(0, first - Math.max(...others));
  const shareWith = (leads: readonly number[]): number => (outside + sumOf(leads)) / total;
  return {
    byDesign: shareWith(stretches.map(({ work }) => leadOf(work))),
    withJitter: shareWith(stretches.map(({ work }) => leadOf(work.toSorted((a, b) => b - a)))),
  };
}
