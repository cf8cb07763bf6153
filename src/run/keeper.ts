import { inputError } from "../errors.js";
import type { Dispatcher } from "../parallel/dispatcher.js";
import { lastingArraysOf, startsFromFiles } from "../problem/arrays.js";
import { denseBlock, localBlock } from "../storage/blocks.js";
import type { Block, Checkpoint, ResultLayout, RunStore, StoredCheckpoint } from "../storage/store.js";
import type { Job } from "./hosted.js";
import type { PackRequest } from "./packing.js";
import type { Prepared } from "./prepare.js";
import { blockNameOf, type RunRecord } from "./record.js";
import { Staging } from "./staging.js";
import type { TimeLoop } from "./time-loop.js";

/**
 * Takes fields from the team to the store. The team copies them and steps on while the disk works. Where there is no room
 * for a copy, or no step follows, they are written from where they lie.
 */
export class Keeper {
  private readonly staging: Staging;
  private lastCheckpoint: Promise<void> | undefined;

  constructor(
    private readonly prepared: Prepared,
    private readonly store: RunStore,
    private readonly dispatcher: Dispatcher<Job, TimeLoop>,
  ) {
    this.staging = new Staging(dispatcher.memory.staging.byteLength);
  }

  /** Whether a checkpoint would have to wait for the disk. */
  get isBusy(): boolean {
    const bytes = this.prepared.footprint.copyBytes.state;
    return this.lastCheckpoint !== undefined || (bytes <= this.staging.bytes && !this.staging.hasRoom(bytes));
  }

  /** A state that formulas give is left out: a resume computes the same bits again, sooner than it could read them. */
  async begin(layout: ResultLayout, record: RunRecord): Promise<void> {
    const begin = (state: readonly Block[]): Promise<void> => this.store.begin(layout, this.checkpoint(record, state));
    await (startsFromFiles(this.prepared.problem) ? this.handOver({ fields: "state" }, false, begin) : begin([]));
  }

  /** After the last one the outputs must stay as they are. */
  async addSnapshot(t: number, isLast: boolean): Promise<void> {
    const { problem, footprint } = this.prepared;
    const counts = footprint.outputMesh.axes.map(({ count }) => count);
    const thinning = this.store.released && problem.output.thinning && { ...problem.output.thinning, counts };
    await this.handOver({ fields: "outputs", thinning }, isLast, (blocks) => this.store.addSnapshot(t, blocks));
  }

  async saveCheckpoint(record: RunRecord, isLast: boolean): Promise<void> {
    if (!isLast) await this.lastCheckpoint;
    await this.handOver({ fields: "state" }, isLast, (state) =>
      this.store.saveCheckpoint(this.checkpoint(record, state)),
    );
    const released = this.store.released?.();
    if (isLast) return released;
    this.lastCheckpoint = released?.then(() => {
      this.lastCheckpoint = undefined;
    });
    this.lastCheckpoint?.catch(() => {});
  }

  async readState({ blocks }: StoredCheckpoint): Promise<void> {
    const { problem, footprint } = this.prepared;
    const stored = Object.entries(footprint.state).map(([name, { width, rows, pointBytes }]) => {
      if (Object.hasOwn(blocks, name) && blocks[name].bytes === width * rows * pointBytes) return blocks[name];
      throw inputError(`${problem.output.file}.checkpoint`, `it does not hold the state "${name}" of this run.`);
    });
    await this.dispatcher.call("load", stored);
  }

  private async handOver(
    request: PackRequest,
    isLast: boolean,
    give: (blocks: Block[]) => Promise<void>,
  ): Promise<void> {
    const { store, staging } = this;
    const bytes = this.prepared.footprint.copyBytes[request.fields];
    const isCopied = request.thinning !== undefined || (!isLast && bytes <= staging.bytes);
    const place = isCopied ? await staging.take(bytes) : undefined;
    const isHashed = request.fields === "state" && store.released !== undefined;
    await give(await this.packed({ ...request, offset: place?.from, isHashed }));
    if (place && store.released) staging.holdUntil(place, store.released());
    else if (!isLast) await store.released?.();
  }

  private async packed(request: PackRequest): Promise<Block[]> {
    const byThread = await this.dispatcher[request.isHashed ? "call" : "lead"]("pack", request);
    const [own, ...others] = byThread.flatMap(({ blocks }) => (blocks ? [blocks] : []));
    return own.map((block, field) => ({
      ...localBlock(this.dispatcher.memory, block),
      others: others.map((blocks) => blocks[field]),
      pieces: request.isHashed ? byThread.flatMap(({ pieces }) => pieces[field]) : undefined,
    }));
  }

  private checkpoint(record: RunRecord, state: readonly Block[]): Checkpoint {
    const { problem, footprint } = this.prepared;
    const names = Object.keys(footprint.state);
    const blocks = Object.fromEntries(state.map((block, index) => [names[index], block]));
    for (const { key, buffer } of lastingArraysOf(problem)) blocks[blockNameOf(key)] = denseBlock(buffer);
    return { record, blocks };
  }
}
