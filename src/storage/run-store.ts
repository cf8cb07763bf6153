import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { inputError } from "../errors.js";
import { packBlocks, totalBytes, withBlocks } from "./blocks.js";
import { checkpointIdentity, replacedError } from "./checkpoint.js";
import { writeError } from "./disk.js";
import { RUN_ID_BYTES } from "./hdf5/growing-file.js";
import { acquireLock, type Lock, refuseIfLocked } from "./lock.js";
import { checkpointPath } from "./paths.js";
import { realPath } from "./real-path.js";
import type { Attributes, Block, Checkpoint, ResultLayout, RunStore, Thinning } from "./store.js";
import { packThinned, thinnedBytes } from "./thinning.js";
import type { Destination, WriterRequest } from "./writer.js";
import { WriterThread } from "./writer-thread.js";

export { freeDiskBytes } from "./paths.js";

export type StoreOptions =
  | { mode: "new" }
  /** With `keepAs`, the file that is there takes that name. */
  | { mode: "overwrite"; keepAs?: string }
  /** With `force`, what follows the checkpoint is dropped even if it may have been edited. */
  | { mode: "resume"; force?: boolean }
  /** Resumes the run of the result `source` in a new file. */
  | { mode: "branch"; source: string };

/** Snapshots smaller than this queue up in it, so that a small run steps on while the writer starts. */
const QUEUE_BYTES = 8 << 20;
const QUEUE_REQUESTS = 256;
/** A larger snapshot is written from where it lies, while the run waits: a copy would cost as much time, and memory. */
const MOST_COPIED_BYTES = 64 << 20;

/** The memory that a store takes for its copies of snapshots. */
export function stagingBytes(snapshotBytes: number, thinning?: Thinning): number {
  return slotCount(snapshotBytes, thinning) * snapshotBytes;
}

/** Starts the writer thread and returns at once. No file is touched before `begin` or `reopen`. */
export function openRunStore(path: string, options: StoreOptions): RunStore {
  refuseIfLocked(path);
  refuseIfTaken(path, options);
  return new ThreadedStore(path, options);
}

function refuseIfTaken(path: string, { mode }: StoreOptions): void {
  const real = realPath(path);
  const exists = existsSync(real);
  if (/[/\\]$/.test(path) || (exists && !statSync(real).isFile())) {
    throw inputError(path, "is a folder or a device; name a file for the result, such as output/run.h5");
  }
  if (exists && mode === "new") {
    throw inputError(path, "already exists; overwrite it with --force, name another file with --out, or resume it");
  }
  if (exists && mode === "branch") throw inputError(path, "already exists; name a new file with --out");
}

/** A thinned snapshot exists only as a copy. */
function slotCount(snapshotBytes: number, thinning?: Thinning): number {
  if (snapshotBytes > MOST_COPIED_BYTES && !thinning) return 0;
  return Math.max(1, Math.min(QUEUE_REQUESTS, Math.floor(QUEUE_BYTES / snapshotBytes)));
}

class ThreadedStore implements RunStore {
  private readonly writer = new WriterThread();
  private readonly resumed: { path: string; identity: string } | undefined;
  private layout!: ResultLayout;
  private lock: Lock | undefined;
  private staging: SharedArrayBuffer | undefined;
  /** For each slot of the staging buffer, the write that last used it. */
  private readonly slotWrites: Promise<void>[] = [];
  private snapshots = 0;
  private failureReported = false;

  constructor(
    private readonly path: string,
    private readonly options: StoreOptions,
  ) {
    if (options.mode !== "resume" && options.mode !== "branch") return;
    const checkpoint = checkpointPath(options.mode === "branch" ? options.source : path);
    this.resumed = { path: checkpoint, identity: checkpointIdentity(checkpoint) };
  }

  async begin(layout: ResultLayout, { record, blocks }: Checkpoint): Promise<void> {
    this.layout = layout;
    const destination = await this.takeLock(() => refuseIfTaken(this.path, this.options));
    const runId = randomBytes(RUN_ID_BYTES).toString("hex");
    const copies = totalBytes(Object.values(blocks)) <= QUEUE_BYTES ? await copyOf(blocks) : undefined;
    const drafted = this.writer.send({
      kind: "begin",
      destination,
      runId,
      checkpoint: { record, blocks: copies ?? blocks },
      keepAs: this.options.mode === "overwrite" ? this.options.keepAs : undefined,
    });
    void this.writer.send({ kind: "commit-checkpoint" });
    void this.writer.send({ kind: "create", runId, layout: withBlocks(layout) });
    if (!copies) await drafted;
    this.reportFailure();
  }

  async reopen(layout: ResultLayout): Promise<void> {
    this.layout = layout;
    const { options, resumed } = this;
    if (!resumed) throw new Error("the store was not opened for a resume");
    const { path: source, identity } = resumed;
    const destination = await this.takeLock(() => {
      refuseIfTaken(this.path, options);
      if (checkpointIdentity(source) !== identity) throw replacedError(source);
    });
    if (options.mode === "branch") {
      const runId = randomBytes(RUN_ID_BYTES).toString("hex");
      void this.writer.send({ kind: "branch", destination, runId, source, identity });
      void this.writer.send({ kind: "commit-checkpoint" });
    }
    const force = options.mode === "resume" && options.force;
    await this.writer.send({ kind: "reopen", destination, layout: withBlocks(layout), force });
    this.reportFailure();
  }

  async addSnapshot(t: number, fields: readonly Block[], isLast = false): Promise<void> {
    const { axes, thinning } = this.layout;
    const counts = axes.map(({ coordinates }) => coordinates.length);
    const bytes = thinning ? thinnedBytes(totalBytes(fields), counts, thinning) : totalBytes(fields);
    const slots = slotCount(bytes, thinning);
    if (slots === 0) {
      void this.writer.send({ kind: "snapshot-behind", t, fields });
      // The last one is written together with the last checkpoint.
      if (!isLast) await this.writer.send({ kind: "wait" });
      return this.reportFailure();
    }
    const slot = this.snapshots++ % slots;
    this.staging ??= new SharedArrayBuffer(slots * bytes);
    await this.slotWrites[slot];
    this.reportFailure();
    const copies = await (thinning
      ? packThinned(this.staging, slot * bytes, fields, counts, thinning)
      : packBlocks(this.staging, slot * bytes, fields));
    this.slotWrites[slot] = this.writer.send({ kind: "snapshot", t, fields: copies });
  }

  async addDiagnostics(rows: readonly (readonly number[])[]): Promise<void> {
    if (rows.length > 0) await this.sendBehind({ kind: "diagnostics", rows });
    this.reportFailure();
  }

  async saveCheckpoint(checkpoint: Checkpoint): Promise<void> {
    const drafted = this.writer.send({ kind: "draft-checkpoint", checkpoint });
    void this.writer.send({ kind: "commit-checkpoint" });
    await drafted;
    this.reportFailure();
  }

  async close(attributes: Attributes): Promise<void> {
    const { lock } = this;
    this.lock = undefined;
    if (lock) await this.writer.send({ kind: "close", attributes });
    lock?.release();
    await this.writer.stop();
    if (lock && !this.failureReported) this.reportFailure();
  }

  /** `check` runs under the lock, since another run may have come and gone since the store was opened. */
  private async takeLock(check: () => void): Promise<Destination> {
    const lock = await acquireLock(this.path).catch((error) => {
      throw writeError(this.path, error);
    });
    try {
      check();
    } catch (error) {
      lock.release();
      throw error;
    }
    this.lock = lock;
    const { path } = this;
    return { path: realPath(path), checkpoint: checkpointPath(path), shownPath: path, claim: lock.claim };
  }

  private async sendBehind(request: WriterRequest): Promise<void> {
    const done = this.writer.send(request);
    if (this.writer.backlog > 2 * QUEUE_REQUESTS) await done;
  }

  private reportFailure(): void {
    if (!this.writer.failure) return;
    this.failureReported = true;
    throw this.writer.failure;
  }
}

async function copyOf(blocks: Checkpoint["blocks"]): Promise<Checkpoint["blocks"]> {
  const originals = Object.values(blocks);
  const copies = await packBlocks(new SharedArrayBuffer(totalBytes(originals)), 0, originals);
  return Object.fromEntries(Object.keys(blocks).map((name, index) => [name, copies[index]]));
}
