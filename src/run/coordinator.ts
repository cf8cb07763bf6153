import { fromFailure, messageOf } from "../errors.js";
import type { Dispatcher } from "../parallel/dispatcher.js";
import { isPastLimit } from "../stepping/stability.js";
import type { ResultLayout, RunStore, StoredCheckpoint } from "../storage/store.js";
import { discardShared } from "../system/garbage.js";
import { isCheckpointRequestedSince } from "./checkpoint-request.js";
import { STEP_TOPIC } from "./guard/ledger.js";
import type { Job } from "./hosted.js";
import { Keeper } from "./keeper.js";
import { closingAttributes, diagnosticRow, resultLayout } from "./layout.js";
import { observableConcerns } from "./observables.js";
import type { Sample } from "./observer.js";
import { explainingOverruns, overrunInObservables } from "./overruns.js";
import { precisionConcerns } from "./precision.js";
import type { Prepared } from "./prepare.js";
import { progressReporter, secondsSince } from "./progress.js";
import { filesOf, RECORD_VERSION, type RunRecord, startsAfresh } from "./record.js";
import { review } from "./review/review.js";
import { type Outcome, RunFailure, summarise } from "./summary.js";
import { startDispatcher } from "./teams.js";
import type { Leg, TimeLoop } from "./time-loop.js";
import type { ResumeOptions, Summary } from "./types.js";
import { concernsAbout } from "./watch.js";

export interface Invocation extends Omit<ResumeOptions, "threads" | "end"> {
  store: RunStore;
  /** `performance.now()` when the caller began. */
  began: number;
  resumeFrom?: { record: RunRecord; checkpoint: StoredCheckpoint };
  /** Further warnings to give before the first step. */
  notices?: readonly string[];
  /** For the command line, whose summary explains what the equation does. */
  onProblem?(problem: Prepared["problem"]): void;
}

const DEFAULT_CHECKPOINT_SECONDS = 600;
/** How long the team steps before it reports. On the calling thread, that is how long events wait. */
const LEG_SECONDS = { workers: 0.25, callingThread: 0.03, longest: 1 };
/** All threads wait during a report, so more than so many report less often. */
const THREADS_PER_LEG = 16;
/** A checkpoint that is due lets the disk finish earlier work first, for up to this share of the time between two. */
const MOST_DELAY = 0.1;
const NO_SECONDS: Summary["seconds"] = { setup: 0, stepping: 0, output: 0, total: 0 };

function legSeconds({ threads, onWorkers, ranks }: Prepared): number {
  if (!onWorkers) return LEG_SECONDS.callingThread;
  return Math.min(
    LEG_SECONDS.longest,
    LEG_SECONDS.workers * Math.max(1, (threads * (ranks?.count ?? 1)) / THREADS_PER_LEG),
  );
}

/** The main thread's part in a run: it sends the team on, leg by leg, and stores what comes back. */
class Coordinator {
  private readonly keeper: Keeper;
  private record!: RunRecord;
  private layout!: ResultLayout;
  private latest!: Sample;
  private earlierSeconds = NO_SECONDS;
  private setupSeconds = 0;
  private steppingSeconds = 0;
  private checkpointedAt = 0;

  constructor(
    private readonly prepared: Prepared,
    private readonly invocation: Invocation,
    private readonly dispatcher: Dispatcher<Job, TimeLoop>,
  ) {
    this.keeper = new Keeper(prepared, invocation.store, dispatcher);
  }

  /** Everything that can still refuse the input. No file is touched. */
  async setUp(): Promise<void> {
    const { problem, plan } = this.prepared;
    const { resumeFrom, notices = [] } = this.invocation;
    this.invocation.onProblem?.(problem);
    await this.dispatcher.join({ problem });
    this.record = resumeFrom ? await this.restore(resumeFrom.record, resumeFrom.checkpoint) : await this.start();
    this.latest = this.record.baseline.sample;
    this.layout = resultLayout(this.prepared, this.latest);
    for (const message of [...problem.warnings, ...(plan.warnings ?? []), ...notices]) this.warn(message, message);
    if (!resumeFrom) for (const [topic, message] of review(this.prepared)) this.warn(topic, message);
  }

  async run(): Promise<Summary> {
    const { store, resumeFrom } = this.invocation;
    if (resumeFrom) await store.reopen(this.layout);
    else await this.keeper.begin(this.layout, this.presentRecord());
    this.setupSeconds = secondsSince(this.invocation.began);
    this.checkpointedAt = performance.now();
    try {
      const status = await this.stepToEnd();
      await this.saveCheckpoint(true);
      const [errors] = await this.dispatcher.call("errors");
      await store.close(closingAttributes(this.summary({ status, errors }), this.allSeconds()));
      return this.summary({ status, errors });
    } catch (error) {
      const summary = this.summary({ status: "failed" });
      // The first failure is the one to report.
      await store.close(closingAttributes(summary, this.allSeconds(), messageOf(error))).catch(() => {});
      throw new RunFailure(error, summary);
    }
  }

  private async start(): Promise<RunRecord> {
    const { runFile, problem } = this.prepared;
    const [{ row, kineticScale, standing }] = await this.dispatcher.call("start");
    const overrun = overrunInObservables(problem, [row]);
    if (overrun) throw overrun;
    return {
      version: RECORD_VERSION,
      runFile,
      time: problem.time,
      snapshotSpacing: problem.output.snapshotSpacing,
      files: filesOf(problem),
      standing,
      baseline: { sample: row.sample, kineticScale },
      warnings: {},
      seconds: NO_SECONDS,
    };
  }

  private async restore(record: RunRecord, checkpoint: StoredCheckpoint): Promise<RunRecord> {
    if (startsAfresh(record, checkpoint)) await this.dispatcher.call("start");
    else await this.keeper.readState(checkpoint);
    await this.dispatcher.call("restore", record.standing);
    this.earlierSeconds = record.seconds;
    return record;
  }

  private async stepToEnd(): Promise<"completed" | "stopped"> {
    const { signal, began, maxTime = Infinity, checkpointEvery = DEFAULT_CHECKPOINT_SECONDS } = this.invocation;
    const longestLeg = legSeconds(this.prepared);
    const reportProgress = progressReporter(this.invocation.onProgress);
    for (;;) {
      const left = checkpointEvery - secondsSince(this.checkpointedAt);
      const untilCheckpoint = left > 0 ? left : left + MOST_DELAY * checkpointEvery;
      const leg = await explainingOverruns(
        this.prepared.problem,
        () => this.advance(Math.min(longestLeg, untilCheckpoint, maxTime - secondsSince(began))),
        () => this.record.standing.position,
      );
      reportProgress(leg);
      if (leg.finished) return "completed";
      if (signal?.aborted || secondsSince(began) >= maxTime) return "stopped";
      const isDue = secondsSince(this.checkpointedAt) >= checkpointEvery * (this.keeper.isBusy ? 1 + MOST_DELAY : 1);
      if (isDue || isCheckpointRequestedSince(this.checkpointedAt)) await this.saveCheckpoint();
    }
  }

  private async advance(seconds: number): Promise<Leg> {
    const { problem } = this.prepared;
    const { store } = this.invocation;
    const legs = await this.dispatcher.lead("advance", seconds);
    const [leg] = legs;
    this.record.standing = leg.standing;
    this.steppingSeconds += leg.seconds.stepping;
    for (const [topic, message] of leg.warnings) this.warn(topic, message);
    const overrun = overrunInObservables(problem, leg.rows);
    for (const row of leg.rows) {
      this.latest = row.sample;
      // On the way to a ground state, only the last field matters.
      if (problem.time.kind === "ground-state" && !(leg.finished && row === leg.rows.at(-1))) continue;
      const concerns = [
        ...concernsAbout(problem, this.record.baseline, row),
        ...(overrun ? [] : observableConcerns(row)),
      ];
      for (const [topic, message] of concerns) this.warn(topic, message);
    }
    if (leg.rows.length > 0) {
      await store.addDiagnostics(leg.rows.map((row) => diagnosticRow(problem, this.layout.diagnostics, row)));
    }
    const failure = legs.find((each) => each.failure)?.failure;
    if (failure) throw fromFailure(failure);
    if (overrun) throw overrun;
    if (!leg.snapshotDue) return leg;
    const states = this.latest.findings?.energies?.length ?? 1;
    if (states > 1) await this.storeStates(states);
    else await this.storeSnapshot(leg.rows[leg.rows.length - 1], leg.finished);
    return leg;
  }

  private async storeSnapshot(row: Leg["rows"][number], isLast: boolean): Promise<void> {
    for (const [topic, message] of precisionConcerns(this.prepared.problem, row)) this.warn(topic, message);
    await this.keeper.addSnapshot(row.t, isLast);
  }

  /** Stationary states take their numbers for times. The summary is that of state 0. */
  private async storeStates(count: number): Promise<void> {
    for (let index = 0; index < count; index++) {
      const row = { ...(await this.dispatcher.call("observeState", index))[0], t: index };
      const concerns = concernsAbout(this.prepared.problem, this.record.baseline, row);
      for (const [topic, message] of concerns) this.warn(topic, message);
      await this.storeSnapshot(row, false);
    }
    await this.dispatcher.call("observeState", 0);
  }

  private async saveCheckpoint(isLast = false): Promise<void> {
    // Observing fails on a field that is not finite, which must never replace a sound checkpoint.
    const [row] = await this.dispatcher.call("observe");
    this.latest = row.sample;
    await this.keeper.saveCheckpoint(this.presentRecord(), isLast);
    this.checkpointedAt = performance.now();
  }

  private presentRecord(): RunRecord {
    return { ...this.record, seconds: this.allSeconds() };
  }

  private warn(topic: string, message: string): void {
    if (Object.hasOwn(this.record.warnings, topic)) return;
    // The step to take has been named already, and an unstable run is no ground for another.
    if (topic.startsWith(STEP_TOPIC) && this.isPastStability()) return;
    this.record.warnings[topic] = message;
    this.invocation.onWarning?.(message);
  }

  private isPastStability(): boolean {
    const { problem, plan } = this.prepared;
    return isPastLimit(problem.time, plan.stableStep) || Object.hasOwn(this.record.warnings, "stability");
  }

  private seconds(): Summary["seconds"] {
    const total = secondsSince(this.invocation.began);
    const setup = this.setupSeconds || total;
    return { setup, stepping: this.steppingSeconds, output: total - setup - this.steppingSeconds, total };
  }

  private allSeconds(): Summary["seconds"] {
    const seconds = this.seconds();
    for (const name of Object.keys(seconds) as (keyof typeof seconds)[]) seconds[name] += this.earlierSeconds[name];
    return seconds;
  }

  private summary(outcome: Pick<Outcome, "status" | "errors">): Summary {
    return summarise(this.prepared, this.record, { ...outcome, sample: this.latest, seconds: this.seconds() });
  }
}

/** Runs to the end or to a stop. The store is closed, whatever happens. */
export async function coordinate(prepared: Prepared, invocation: Invocation): Promise<Summary> {
  const { store, signal } = invocation;
  const { sharedBytes, stagingBytes, gridBytes } = prepared.footprint;
  let dispatcher: Dispatcher<Job, TimeLoop> | undefined;
  const requestStop = (): void => dispatcher?.requestStop();
  try {
    dispatcher = await startDispatcher(prepared, sharedBytes, store.released ? stagingBytes : 0);
    if (signal?.aborted) requestStop();
    signal?.addEventListener("abort", requestStop);
    const coordinator = new Coordinator(prepared, invocation, dispatcher);
    await explainingOverruns(prepared.problem, () => coordinator.setUp());
    return await coordinator.run();
  } catch (error) {
    if (!(error instanceof RunFailure)) await store.close({}).catch(() => {});
    throw error;
  } finally {
    signal?.removeEventListener("abort", requestStop);
    await dispatcher?.close();
    discardShared(gridBytes - sharedBytes - stagingBytes);
  }
}
