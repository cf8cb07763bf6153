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
 * the commonest number of barriers, after as many to warm up.
 */
export async function balanceOf(clock: string, runFile: RunFile, threads: number, count: number): Promise<number> {
  const stretches = await recorded(clock, threads, async () => {
    const stopwatch = await startStopwatch(await prepare(runFile, { threads }));
    await stopwatch.time(2 * count + 1).finally(() => stopwatch.close());
  });
  const steps = Array.from({ length: count }, (_, index) => stretches.filter(({ step }) => step === count + 1 + index));
  const alike = steps.map(({ length }) => steps.filter((other) => other.length === length));
  const [usual] = alike.sort((first, second) => second.length - first.length);
  const typical = usual[0].map(({ work }, at) => ({
    work: work.map((_, thread) => median(usual.map((step) => step[at].work[thread]))),
    closing: median(usual.map((step) => step[at].closing)),
  }));
  if (process.env.DBG)
    for (const { work } of typical) console.log(usual.length, work.map((w) => Math.round(w * 1e6)).join(" ")); //DBG
  const mean = sumOf(typical.map(({ work, closing }) => (sumOf(work) + closing) / threads));
  return mean / sumOf(typical.map(({ work, closing }) => Math.max(...work) + closing));
}

const processSeconds = (): number => sumOf(Object.values(process.cpuUsage())) / 1e6;

/**
 * From a run's first step to its last, the share of the work's CPU time during which the team waits for one thread: all of
 * the main thread's, the writer's between two calls of the team, the closings, and each stretch's busiest thread over the next.
 */
export async function serialShareOf(clock: string, runFile: RunFile, threads: number): Promise<number> {
  const { seconds: mainSeconds } = loadAddon<{ seconds(): number }>(clock);
  const calls: { method: string; main: number[]; others: number[] }[] = [];
  const { send } = Dispatcher.prototype;
  Dispatcher.prototype.send = async function <Value>(call: Call, isLed: boolean): Promise<Value[]> {
    const [main, others] = [[mainSeconds()], [processSeconds() - mainSeconds()]];
    const values = await (send<Value>).call(this, call, isLed);
    calls.push({
      method: call.method,
      main: [...main, mainSeconds()],
      others: [...others, processSeconds() - mainSeconds()],
    });
    return values;
  };
  const out = join(workFolder, "model.h5");
  const stretches = await recorded(clock, threads, () => run(runFile, { threads, out, force: true })).finally(() => {
    Dispatcher.prototype.send = send;
    for (const file of [out, `${out}.checkpoint`]) rmSync(file, { force: true });
  });

  const isAdvance = ({ method }: { method: string }): boolean => method === "advance";
  const stepping = calls.slice(calls.findIndex(isAdvance), calls.findLastIndex(isAdvance) + 1);
  const ofMain = stepping[stepping.length - 1].main[1] - stepping[0].main[0];
  const ofWriter = sumOf(
    stepping.slice(1).map(({ others }, index) => Math.max(0, others[0] - stepping[index].others[1])),
  );
  const leads = stretches.map(({ work }) => work.toSorted((a, b) => b - a)).map(([first, second]) => first - second);
  const outside = ofMain + ofWriter + sumOf(stretches.map(({ closing }) => closing));
  if (process.env.DBG)
    console.log(
      {
        calls: stepping.length,
        ofMain,
        ofWriter,
        outside,
        leads: sumOf(leads),
        n: leads.length,
        total: sumOf(stretches.map(({ work }) => sumOf(work))),
      },
      stretches
        .map((s, i) => [
          s.step,
          Math.round(leads[i] * 1e6),
          s.work.indexOf(Math.max(...s.work)),
          Math.round(1e6 * median(s.work)),
        ])
        .sort((a, b) => b[1] - a[1])
        .slice(0, 40)
        .join(" | "),
      median(leads),
    ); //DBG
  return (outside + sumOf(leads)) / (outside + sumOf(stretches.map(({ work }) => sumOf(work))));
}
