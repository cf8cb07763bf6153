import type { Memory } from "../../backend/memory.js";
import { fromFailure } from "../../errors.js";
import { Dispatcher, STOPPED, type Threads } from "../../parallel/dispatcher.js";
import type { Call } from "../../parallel/host.js";
import { allEnded } from "../../requests.js";
import type { Job } from "../hosted.js";
import type { FirstRank } from "./first-rank.js";
import { parcelOf } from "./parcel.js";
import { type Outcome, outcomeOf, type Question, type TeamSettings } from "./protocol.js";

const ARRAY_PART_BYTES = 64 << 20;

/** Calls the teams of all ranks as one. The results are in the order of the ranks, and then of the threads. */
export class JobDispatcher<Hosted> extends Dispatcher<Job, Hosted> {
  private overruns: readonly Float64Array[] = [];

  constructor(
    threads: Threads<Job>,
    memory: Memory,
    private readonly first: FirstRank,
    private readonly settings: TeamSettings,
  ) {
    super(threads, memory, { place: first.place, cores: settings.cores });
  }

  override async join(job: Job): Promise<void> {
    const { first, settings } = this;
    this.overruns = job.problem.tables?.map(({ overrun }) => overrun) ?? [];
    const parcels: unknown[] = [];
    for (const rank of first.others) parcels[rank] = await this.sendArrays(job, rank);
    await this.together(
      super.join(job).then(() => []),
      (rank) => ({ kind: "join", job: parcels[rank], settings }),
    );
  }

  override send<Value>(call: Call, isLed: boolean): Promise<Value[]> {
    return this.together(super.send<Value>(call, isLed), () => ({ kind: "call", call, isLed }));
  }

  override async close(): Promise<void> {
    await Promise.all([super.close(), this.first.askAll({ kind: "close" })]);
  }

  /** Gives the rest of the job. */
  private async sendArrays(job: Job, rank: number): Promise<unknown> {
    const parcel = parcelOf(job, rank, this.first.place.count);
    for (const [index, { buffer, from, to }] of parcel.excerpts.entries()) {
      for (let at = from; at < to; at += ARRAY_PART_BYTES) {
        const part = new Uint8Array(buffer, at, Math.min(ARRAY_PART_BYTES, to - at));
        await this.first.ask(rank, { kind: "array", index, bytes: to - from, from: at - from, part });
      }
    }
    return parcel.job;
  }

  private async together<Value>(own: Promise<Value[]>, questionFor: (rank: number) => Question): Promise<Value[]> {
    const { first } = this;
    const ownOutcome = outcomeOf(this, own, []).finally(() => first.expect());
    const pending = [ownOutcome, ...first.others.map((rank) => first.ask<Outcome>(rank, questionFor(rank)))];
    // The other teams may be waiting for the one that has failed.
    const aborted = Promise.any(pending.map(async (outcome) => (await outcome).isAborted || Promise.reject()));
    aborted.then(
      () => this.abortAll(),
      () => {},
    );

    const outcomes = await allEnded(pending);
    for (const { overruns } of outcomes)
      for (const [table, place] of overruns.entries()) if (!Number.isNaN(place)) this.overruns[table][0] = place;
    const failures = outcomes.flatMap(({ failure }) => failure ?? []);
    if (failures.length > 0) throw fromFailure(failures.find(({ message }) => message !== STOPPED) ?? failures[0]);
    return outcomes.flatMap(({ values }) => values as Value[]);
  }

  private abortAll(): void {
    this.abort();
    void this.first.askAll({ kind: "abort" });
  }
}
