import { existsSync, openSync, rmSync, writeFileSync } from "node:fs";
import { VERSION } from "../installation.js";
import { renameDurably } from "./disk.js";
import { findSeries } from "./edits.js";
import { type FileExtent, GrowingFile } from "./hdf5/growing-file.js";
import type { Hdf5 } from "./hdf5/library.js";
import { appendRootHeader } from "./hdf5/root-header.js";
import { Series, type SeriesState, type StoredSeries } from "./hdf5/series.js";
import { buildSkeleton, fillScale, type Tables } from "./hdf5/skeleton.js";
import type { AskOthers } from "./other-ranks.js";
import { partialResultPath } from "./paths.js";
import { cannotResume } from "./refusals.js";
import { Replay } from "./replay.js";
import { type Attributes, type Block, formatOf, type ResultLayout } from "./store.js";
import { thinningAttributes } from "./thinning.js";

/** What a checkpoint knows of its result. */
export interface ResultState {
  runId: string;
  /** Absent in the first checkpoint, which is saved before the result exists. */
  contents?: FileExtent & Tables<SeriesState>;
}

const LEAST_HEADROOM = 4 << 20;

/** A result that is being written. Each method leaves it sound wherever it is cut short. */
export class ResultFile {
  private snapshots: Series[] = [];
  private diagnostics: Series[] = [];
  /** A root header that says "failed", written while there is room for it. */
  private failedRoot: number | undefined;
  private headroom = 0;
  /** Nothing is written while there is one. */
  private replay: Replay | undefined;

  private constructor(
    private readonly path: string,
    private readonly file: GrowingFile,
    private readonly layout: ResultLayout<Block>,
  ) {}

  static create(hdf5: Hdf5, path: string, runId: string, layout: ResultLayout<Block>): ResultFile {
    const partial = partialResultPath(path);
    let file: GrowingFile | undefined;
    try {
      writeFileSync(partial, "");
      const { bytes, tables, scales } = buildSkeleton(hdf5, partial, layout);
      writeFileSync(partial, bytes);
      file = new GrowingFile(openSync(partial, "r+"));
      file.mark(runId);
      const result = new ResultFile(path, file, layout);
      result.setTables(tables);
      result.start();
      for (const scale of scales) fillScale(file, scale);
      file.commit();
      file.sync();
      renameDurably(path, partial);
      return result;
    } catch (error) {
      file?.close();
      rmSync(partial, { force: true });
      throw error;
    }
  }

  /**
   * Trusts nothing that was written after the checkpoint, since a power cut may have kept any part of it. What another
   * program has done to the file is kept, or refused before the first write; `force` lets go of what follows the checkpoint.
   */
  static reopen(
    hdf5: Hdf5,
    path: string,
    { runId, contents }: ResultState,
    layout: ResultLayout<Block>,
    force = false,
  ): ResultFile {
    if (!existsSync(path)) {
      if (contents) throw cannotResume(path, "no such file, though it has a checkpoint; put the result back");
      return ResultFile.create(hdf5, path, runId, layout);
    }
    const file = new GrowingFile(openSync(path, "r+"));
    let isInUse = false;
    try {
      refuseMismatch(file, path, { runId, contents }, layout);
      if (!contents && !file.isTouched && !file.wasTouched) return ResultFile.create(hdf5, path, runId, layout);
      const result = new ResultFile(path, file, layout);
      if (contents && !file.isTouched) {
        result.takeOver(contents);
      } else {
        const stored = findSeries(hdf5, path, file, layout, contents);
        const saved = contents ?? emptyTables(stored);
        if (file.isTouched && !force) result.follow(new Replay(path, stored, saved, layout.thinning));
        else result.takeOver({ ...saved, end: 0, root: 0 });
      }
      isInUse = true;
      return result;
    } finally {
      if (!isInUse) file.close();
    }
  }

  get state(): ResultState {
    const { runId, end, root } = this.file;
    const statesOf = (table: Series[]): SeriesState[] => table.map(({ state }) => state);
    const tables = this.replay?.tables ?? {
      snapshots: statesOf(this.snapshots),
      diagnostics: statesOf(this.diagnostics),
    };
    return { runId, contents: { end, root, ...tables } };
  }

  /** Writing to a file that has lost its name would succeed, and keep nothing. */
  checkInPlace(): void {
    if (!this.file.isAt(this.path)) throw new Error("it was deleted, moved or replaced during the run");
  }

  addSnapshot(t: number, blocks: readonly Block[]): void {
    if (this.replay) {
      this.replay.passSnapshot(t, blocks);
      this.follow(this.replay);
    } else {
      this.placeSnapshot(t, blocks);
      this.commit(this.snapshots);
    }
  }

  /** Resolves once `state` counts the snapshot. Nothing else may be done with the result until it is `written` too. */
  async addSnapshotBehind(
    t: number,
    blocks: readonly Block[],
    askOthers?: AskOthers,
  ): Promise<{ written: Promise<void> }> {
    const { replay } = this;
    if (replay) {
      replay.passSnapshot(t, blocks, askOthers && (await replay.gapsElsewhere(blocks, askOthers)));
      this.follow(replay);
      return { written: Promise.resolve() };
    }
    this.placeSnapshot(t, blocks);
    return { written: this.file.fillBehind(this.path, askOthers).then(() => this.commit(this.snapshots)) };
  }

  addDiagnostics(rows: readonly (readonly number[])[]): void {
    let passed = 0;
    while (this.replay && passed < rows.length) {
      this.replay.passRow(rows[passed++]);
      this.follow(this.replay);
    }
    const fresh = rows.slice(passed);
    if (fresh.length === 0) return;
    for (const [index, column] of this.diagnostics.entries()) column.addValues(fresh.map((row) => row[index]));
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
    const { file, replay } = this;
    if (replay) {
      file.close();
      if (attributes.status === "completed") throw replay.surplus();
      return;
    }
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

  private setTables({ snapshots, diagnostics }: Tables<SeriesState>): void {
    this.snapshots = snapshots.map((state) => new Series(this.file, state));
    this.diagnostics = diagnostics.map((state) => new Series(this.file, state));
    this.headroom = this.snapshots.reduce((bytes, series) => bytes + 2 * series.snapshotBytes, LEAST_HEADROOM);
  }

  private follow(replay: Replay): void {
    this.replay = replay;
    if (!replay.isDone) return;
    this.replay = undefined;
    this.takeOver({ ...replay.tables, end: 0, root: 0 });
  }

  /** The first writes of a resume. What another program wrote stays, also if it lies past the end of `contents`. */
  private takeOver(contents: FileExtent & Tables<SeriesState>): void {
    this.setTables(contents);
    const series = [...this.snapshots, ...this.diagnostics];
    for (const each of series) each.publish();
    for (const each of series) each.cutBack();
    this.file.cutBack(contents);
    this.start();
  }

  private start(): void {
    this.setAttributes({
      format_version: formatOf(this.layout),
      psigrid_version: VERSION,
      failure: "",
      ...thinningAttributes(this.layout.thinning),
      ...this.layout.attributes,
    });
    this.failedRoot = appendRootHeader(this.file, { status: "failed" });
    this.file.commit();
  }

  private setAttributes(attributes: Attributes): void {
    const root = appendRootHeader(this.file, attributes);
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

function emptyTables({ snapshots, diagnostics }: Tables<StoredSeries>): Tables<SeriesState> {
  const empty = (series: StoredSeries): SeriesState => series.stateAt(0) as SeriesState;
  return { snapshots: snapshots.map(empty), diagnostics: diagnostics.map(empty) };
}

function refuseMismatch(
  file: GrowingFile,
  path: string,
  { runId, contents }: ResultState,
  layout: ResultLayout<Block>,
): void {
  if (file.runId !== runId) {
    const cause = "it is from another run, or was rewritten, as by h5repack";
    throw cannotResume(path, `is not the file that its checkpoint was saved with: ${cause}`);
  }
  // Another program shortens the file when it deletes what lies at its end.
  if (file.bytesOnDisk < (file.isTouched ? file.end : (contents?.end ?? 0))) {
    throw cannotResume(path, "is shorter than when its checkpoint was saved: it was cut off, or is an older copy");
  }
  if (!contents) return;
  const { snapshots, diagnostics } = contents;
  if (snapshots.length !== 1 + layout.fields.length || diagnostics.length !== layout.diagnostics.length) {
    throw cannotResume(path, "has other fields or diagnostics than this run; resume it with the psigrid that began it");
  }
}
