import { existsSync } from "node:fs";
import { systemError } from "../errors.js";
import { readResultState } from "./checkpoint-format.js";
import { writeError } from "./disk.js";
import type { Hdf5 } from "./hdf5/library.js";
import type { AskOthers } from "./other-ranks.js";
import { moveAside, removeResult } from "./paths.js";
import { ResultFile } from "./result-file.js";
import type { Attributes, Block, Checkpoint, ResultLayout } from "./store.js";
import { commitCheckpoint, discardDraft, draftCheckpoint, draftCopy } from "./write-checkpoint.js";

export interface Destination {
  path: string;
  checkpoint: string;
  /** As the user wrote it. */
  shownPath: string;
  /** The file that shows that the run holds the lock. */
  claim: string;
  hasOtherRanks: boolean;
}

export type WriterRequest =
  | { kind: "begin"; destination: Destination; runId: string; checkpoint: Checkpoint; keepAs?: string }
  /** Begins with a copy of another result's checkpoint. */
  | { kind: "branch"; destination: Destination; runId: string; source: string; identity: string }
  | { kind: "create"; runId: string; layout: ResultLayout<Block> }
  | { kind: "reopen"; destination: Destination; layout: ResultLayout<Block>; force?: boolean }
  | { kind: "snapshot"; t: number; fields: readonly Block[] }
  /** Answered at once. The fields are read until a request other than `draft-checkpoint` is answered, such as `wait`. */
  | { kind: "snapshot-behind"; t: number; fields: readonly Block[] }
  | { kind: "wait" }
  | { kind: "diagnostics"; rows: readonly (readonly number[])[] }
  | { kind: "draft-checkpoint"; checkpoint: Checkpoint }
  | { kind: "commit-checkpoint" }
  | { kind: "close"; attributes: Attributes };

/** What the writer thread does. After a failure it adds nothing more, so the result never has a gap. */
export class Writer {
  private destination!: Destination;
  private result: ResultFile | undefined;
  private failed = false;
  private writing: Promise<void> | undefined;
  /** Under way, or failed. The system reports a failed sync only once, so it must not be dropped. */
  private syncing: Promise<void> | undefined;

  constructor(
    private readonly hdf5: Hdf5,
    private readonly askOthers: AskOthers,
  ) {}

  /** One request at a time. */
  async handle(request: WriterRequest): Promise<void> {
    try {
      if (request.kind !== "draft-checkpoint") await this.finishWriting();
    } finally {
      if (!this.failed || request.kind === "close") await this.attempt(request);
    }
  }

  private async finishWriting(): Promise<void> {
    const { writing } = this;
    this.writing = undefined;
    await writing?.catch((error: unknown) => {
      this.failed = true;
      throw writeError(this.destination.shownPath, error);
    });
  }

  private async attempt(request: WriterRequest): Promise<void> {
    if ("destination" in request) this.destination = request.destination;
    const { shownPath, claim } = this.destination;
    try {
      if (!existsSync(claim)) {
        throw systemError(`cannot write ${shownPath}: its lock was removed, or taken over by another run`);
      }
      await this.perform(request);
    } catch (error) {
      this.failed = true;
      const ofCheckpoint = ["begin", "branch"].includes(request.kind) || request.kind.endsWith("checkpoint");
      throw writeError(ofCheckpoint ? `the checkpoint of ${shownPath}` : shownPath, error);
    }
  }

  private async perform(request: WriterRequest): Promise<void> {
    const { hdf5, result } = this;
    const { path, checkpoint, hasOtherRanks } = this.destination;
    const askOthers = hasOtherRanks ? this.askOthers : undefined;
    switch (request.kind) {
      case "begin":
        if (request.keepAs) moveAside(path, request.keepAs);
        removeResult(path);
        await draftCheckpoint(checkpoint, request.checkpoint, { runId: request.runId }, askOthers);
        break;
      case "branch":
        await draftCopy(checkpoint, request.source, request.identity, { runId: request.runId });
        break;
      case "create":
        this.result = ResultFile.create(hdf5, path, request.runId, request.layout);
        break;
      case "reopen":
        this.result = ResultFile.reopen(hdf5, path, readResultState(checkpoint), request.layout, request.force);
        break;
      case "snapshot":
        this.openResult().addSnapshot(request.t, request.fields);
        break;
      case "snapshot-behind": {
        const { written } = await this.openResult().addSnapshotBehind(request.t, request.fields, askOthers);
        this.writing = written.then(() => this.syncBehind());
        this.writing.catch(() => {});
        break;
      }
      case "wait":
        break;
      case "diagnostics":
        this.openResult().addDiagnostics(request.rows);
        break;
      case "draft-checkpoint":
        await draftCheckpoint(checkpoint, request.checkpoint, this.openResult().state, askOthers);
        break;
      case "commit-checkpoint":
        await this.syncing;
        result?.sync();
        commitCheckpoint(checkpoint);
        break;
      case "close":
        await this.syncing?.catch(() => {
          this.failed = true;
        });
        discardDraft(checkpoint);
        result?.close(this.failed ? { ...request.attributes, status: "failed" } : request.attributes);
        await this.syncing;
    }
  }

  /** Has the disk start on what was written, so that the next checkpoint need not wait for all of it. */
  private syncBehind(): void {
    this.syncing ??= this.openResult()
      .syncBehind()
      .then(() => {
        this.syncing = undefined;
      });
    this.syncing.catch(() => {});
  }

  private openResult(): ResultFile {
    if (!this.result) throw new Error("the result is not open");
    this.result.checkInPlace();
    return this.result;
  }
}
