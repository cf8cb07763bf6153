import { existsSync, openSync, rmSync, writeFileSync } from "node:fs";
import { inputError } from "../errors.js";
import { VERSION } from "../installation.js";
import { renameDurably } from "./disk.js";
import { appendRootHeader } from "./hdf5/attributes.js";
import { type FileExtent, GrowingFile } from "./hdf5/growing-file.js";
import type { Hdf5 } from "./hdf5/library.js";
import { Series, type SeriesState } from "./hdf5/series.js";
import { buildSkeleton, fillScale, type Tables } from "./hdf5/skeleton.js";
import { partialResultPath } from "./paths.js";
import { type Attributes, type Block, FORMAT_VERSION, type ResultLayout } from "./store.js";

/** What a checkpoint knows of its result. */
export interface ResultState {
  runId: string;
  /** Absent in the first checkpoint, which is saved before the result exists. */
  contents?: FileExtent & Tables<SeriesState>;
}

const LEAST_HEADROOM = 4 << 20;

/** A result that is being written. Each method leaves it sound wherever it is cut short. */
export class ResultFile {
  private readonly snapshots: Series[];
  private readonly diagnostics: Series[];
  /** A root header that says "failed", written while there is room for it. */
  private failedRoot: number | undefined;
  private readonly headroom: number;

  private constructor(
    private readonly hdf5: Hdf5,
    private path: string,
    private readonly file: GrowingFile,
    tables: Tables<SeriesState>,
  ) {
    this.snapshots = tables.snapshots.map((state) => new Series(file, state));
    this.diagnostics = tables.diagnostics.map((state) => new Series(file, state));
    this.headroom = this.snapshots.reduce((bytes, series) => bytes + 2 * series.snapshotBytes, LEAST_HEADROOM);
  }

  static create(hdf5: Hdf5, path: string, runId: string, layout: ResultLayout<Block>): ResultFile {
    const partial = partialResultPath(path);
    let file: GrowingFile | undefined;
    try {
      writeFileSync(partial, "");
      const { bytes, tables, scales } = buildSkeleton(hdf5, partial, layout);
      writeFileSync(partial, bytes);
      file = new GrowingFile(openSync(partial, "r+"));
      file.mark(runId);
      const result = new ResultFile(hdf5, partial, file, tables);
      result.start(layout.attributes);
      for (const scale of scales) fillScale(file, scale);
      file.commit();
      file.sync();
      renameDurably(path, partial);
      result.path = path;
      return result;
    } catch (error) {
      file?.close();
      rmSync(partial, { force: true });
      throw error;
    }
  }

  /** Trusts nothing that was written after the checkpoint, since a power cut may have kept any part of it. */
  static reopen(hdf5: Hdf5, path: string, { runId, contents }: ResultState, layout: ResultLayout<Block>): ResultFile {
    if (!existsSync(path)) {
      if (contents) throw inputError(path, "no such file; a checkpoint can only be resumed beside its result");
      return ResultFile.create(hdf5, path, runId, layout);
    }
    const file = new GrowingFile(openSync(path, "r+"));
    let result: ResultFile | undefined;
    try {
      refuseMismatch(file, path, { runId, contents }, layout);
      if (!contents) return ResultFile.create(hdf5, path, runId, layout);
      const reopened = new ResultFile(hdf5, path, file, contents);
      const series = [...reopened.snapshots, ...reopened.diagnostics];
      for (const each of series) each.publish();
      for (const each of series) each.cutBack();
      file.cutBack(contents);
      reopened.start(layout.attributes);
      result = reopened;
      return result;
    } finally {
      if (!result) file.close();
    }
  }

  get state(): ResultState {
    const { runId, end, root } = this.file;
    const statesOf = (table: Series[]): SeriesState[] => table.map(({ state }) => state);
    return {
      runId,
      contents: { end, root, snapshots: statesOf(this.snapshots), diagnostics: statesOf(this.diagnostics) },
    };
  }

  /** Writing to a file that has lost its name would succeed, and keep nothing. */
  checkInPlace(): void {
    if (!this.file.isAt(this.path)) throw new Error("it was deleted, moved or replaced during the run");
  }

  addSnapshot(t: number, blocks: readonly Block[]): void {
    this.placeSnapshot(t, blocks);
    this.commit(this.snapshots);
  }

  /** `state` counts the snapshot at once. Nothing else may be done with the result until it is written. */
  async addSnapshotBehind(t: number, blocks: readonly Block[]): Promise<void> {
    this.placeSnapshot(t, blocks);
    await this.file.fillBehind();
    this.commit(this.snapshots);
  }

  addDiagnostics(rows: readonly (readonly number[])[]): void {
    for (const [index, column] of this.diagnostics.entries()) column.addValues(rows.map((row) => row[index]));
    this.commit(this.diagnostics);
  }

  sync(): void {
    this.file.sync();
  }

  /** Writing may go on meanwhile, but not closing. */
  syncBehind(): Promise<void> {
    return this.file.syncBehind();
  }

  /** If the attributes cannot be written, the status becomes "failed", which takes no room. */
  close(attributes: Attributes): void {
    const { file } = this;
    try {
      file.trim();
      this.checkInPlace();
      this.setAttributes(attributes);
      file.sync();
    } catch (error) {
      file.trim();
      file.root = this.failedRoot ?? file.root;
      file.commit();
      throw error;
    } finally {
      file.close();
    }
  }

  private placeSnapshot(t: number, blocks: readonly Block[]): void {
    const [times, ...fields] = this.snapshots;
    for (const [index, field] of fields.entries()) field.addBlock(blocks[index]);
    times.addValues([t]);
  }

  private start(attributes: Attributes): void {
    this.setAttributes({ format_version: FORMAT_VERSION, psigrid_version: VERSION, ...attributes });
    this.failedRoot = appendRootHeader(this.file, this.hdf5, this.path, { status: "failed" });
    this.file.commit();
  }

  private setAttributes(attributes: Attributes): void {
    const root = appendRootHeader(this.file, this.hdf5, this.path, attributes);
    // The header must reach the disk before its address does.
    this.file.sync();
    this.file.root = root;
    this.file.commit();
  }

  /** `t` comes last, so that whatever it lists is whole. */
  private commit(table: readonly Series[]): void {
    for (const series of table.toReversed()) series.publish();
    this.file.commit(this.headroom);
  }
}

function refuseMismatch(
  file: GrowingFile,
  path: string,
  { runId, contents }: ResultState,
  layout: ResultLayout<Block>,
): void {
  if (file.runId !== runId) {
    throw inputError(path, "is not the file that its checkpoint was saved with: it is from another run, or rewritten");
  }
  if (!contents) return;
  if (file.bytesOnDisk < contents.end) {
    throw inputError(path, "is shorter than when its checkpoint was saved: it was cut off, or is an older copy");
  }
  const { snapshots, diagnostics } = contents;
  if (snapshots.length !== 1 + layout.fields.length || diagnostics.length !== layout.diagnostics.length) {
    throw inputError(path, "has other fields or diagnostics than this run; resume it with the psigrid that began it");
  }
}
