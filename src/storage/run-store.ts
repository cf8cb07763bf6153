import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { inputError } from "../errors.js";
import { wholeBytesOf, withBlocks } from "./blocks.js";
import { checkpointIdentity, replacedError } from "./checkpoint-format.js";
import { writeError } from "./disk.js";
import { RUN_ID_BYTES } from "./hdf5/growing-file.js";
import { acquireLock, type Lock, refuseIfLocked } from "./lock.js";
import type { AskOthers } from "./other-ranks.js";
import { checkpointPath } from "./paths.js";
import { realPath } from "./real-path.js";
import type { Attributes, Block, Checkpoint, ResultLayout, RunStore } from "./store.js";
import type { Destination } from "./writer.js";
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

/** The run waits for the writer when that is so many requests behind. */
const MOST_BACKLOG = 512;
/** A larger snapshot is written beside a checkpoint that follows it, and sent to the disk at once. */
const LARGE_SNAPSHOT_BYTES = 64 << 20;

/** Starts the writer thread and returns at once. No file is touched before `begin` or `reopen`. */
export function openRunStore(path: string, options: StoreOptions, askOthers?: AskOthers): Required<RunStore> {
  refuseIfLocked(path);
  refuseIfTaken(path, options);
  return new ThreadedStore(path, options, askOthers);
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

class ThreadedStore implements RunStore {
  private readonly writer: WriterThread;
  private readonly resumed: { path: string; identity: string } | undefined;
  private lock: Lock | undefined;
  /** The last request with blocks, unless it is answered before they have been read. */
  private lastRead: Promise<void> | undefined = Promise.resolve();
  private failureReported = false;

  constructor(
    private readonly path: string,
    private readonly options: StoreOptions,
    private readonly askOthers?: AskOthers,
  ) {
    this.writer = new WriterThread(askOthers);
    if (options.mode !== "resume" && options.mode !== "branch") return;
    const checkpoint = checkpointPath(options.mode === "branch" ? options.source : path);
    this.resumed = { path: checkpoint, identity: checkpointIdentity(checkpoint) };
  }

  async begin(layout: ResultLayout, checkpoint: Checkpoint): Promise<void> {
    const destination = await this.takeLock(() => refuseIfTaken(this.path, this.options));
    const runId = randomBytes(RUN_ID_BYTES).toString("hex");
    const keepAs = this.options.mode === "overwrite" ? this.options.keepAs : undefined;
    this.lastRead = this.writer.send({ kind: "begin", destination, runId, checkpoint, keepAs });
    void this.writer.send({ kind: "commit-checkpoint" });
    void this.writer.send({ kind: "create", runId, layout: withBlocks(layout) });
    this.reportFailure();
  }

  async reopen(layout: ResultLayout): Promise<void> {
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

  async addSnapshot(t: number, fields: readonly Block[]): Promise<void> {
    const bytes = fields.reduce((sum, field) => sum + wholeBytesOf(field), 0);
    const isBehind = bytes > LARGE_SNAPSHOT_BYTES || this.askOthers !== undefined;
    const answered = this.writer.send({ kind: isBehind ? "snapshot-behind" : "snapshot", t, fields });
    this.lastRead = isBehind ? undefined : answered;
    await this.keepPace(answered);
  }

  async addDiagnostics(rows: readonly (readonly number[])[]): Promise<void> {
    await this.keepPace(this.writer.send({ kind: "diagnostics", rows }));
  }

  async saveCheckpoint(checkpoint: Checkpoint): Promise<void> {
    const drafted = this.writer.send({ kind: "draft-checkpoint", checkpoint });
    this.lastRead &&= drafted;
    await this.keepPace(this.writer.send({ kind: "commit-checkpoint" }));
  }

  async released(): Promise<void> {
    this.lastRead ??= this.writer.send({ kind: "wait" });
    await this.lastRead;
    if (this.writer.failure) throw this.writer.failure;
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
      await this.requireSharedFolder(lock);
    } catch (error) {
      lock.release();
      throw error;
    }
    this.lock = lock;
    const [path, hasOtherRanks] = [this.path, this.askOthers !== undefined];
    return {
      path: realPath(path),
      checkpoint: checkpointPath(path),
      shownPath: path,
      claim: lock.claim,
      hasOtherRanks,
    };
  }

  private async requireSharedFolder({ claim }: Lock): Promise<void> {
    const found = await this.askOthers?.<boolean>({ kind: "find", path: claim, transfers: [] });
    if (!found?.includes(false)) return;
    throw inputError(
      this.path,
      `rank ${1 + found.indexOf(false)} does not see the files that rank 0 makes in this folder; name a result on a file system that all hosts share`,
    );
  }

  private async keepPace(done: Promise<void>): Promise<void> {
    if (this.writer.backlog > MOST_BACKLOG) await done;
    this.reportFailure();
  }

  private reportFailure(): void {
    if (!this.writer.failure) return;
    this.failureReported = true;
    throw this.writer.failure;
  }
}
