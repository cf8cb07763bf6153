/** The newest `format_version` that this version reads. */
export const FORMAT_VERSION = 2;

/** The oldest that will do. Readers of format 1 would take two float32 for one float64. */
export const formatOf = ({ thinning }: Pick<ResultLayout, "thinning">): number => (thinning?.isSingle ? 2 : 1);

/** Rows of float64 values, of any size, unless a store has thinned them. Complex values are interleaved. Threads share the buffer if it can be shared. */
export interface Block {
  buffer: ArrayBufferLike;
  /** In bytes, as are `rowBytes` and `stride`. */
  offset: number;
  rowBytes: number;
  stride: number;
  rows: number;
}

export type Attributes = Record<string, string | number>;

/** What a result keeps of a snapshot. */
export interface Thinning {
  /** By axis: every n-th point, from the first. */
  stride: readonly number[];
  isSingle: boolean;
}

export interface ResultLayout<Coordinates = Float64Array> {
  /** x, then y, then z */
  axes: readonly { name: string; coordinates: Coordinates }[];
  fields: readonly { name: string; complex: boolean }[];
  /** The columns of a row of diagnostics. The first is `t`. */
  diagnostics: readonly string[];
  attributes: Attributes;
  /** The `long_name` of axes, fields and diagnostics, by name. */
  labels?: Readonly<Record<string, string>>;
  /** A store is given the whole axes and fields, and thins them itself. */
  thinning?: Thinning;
  /** A larger snapshot of a field is stored as several chunks. By default 1 GiB. */
  mostChunkBytes?: number;
}

export interface Checkpoint {
  /** The coordinator's own record, stored as JSON. */
  record: unknown;
  blocks: Readonly<Record<string, Block>>;
}

/** A checkpoint on disk whose checksum was found right. */
export interface StoredCheckpoint {
  record: unknown;
  blockBytes: Readonly<Record<string, number>>;
  readBlock(target: Block, name: string): Promise<void>;
}

/**
 * A result file with its checkpoint and its lock. Calls are made one at a time. A promise resolves once its blocks may
 * change again; writing may go on behind, and a failure there rejects a later call with a `systemError`.
 */
export interface RunStore {
  /** For a new run: saves the checkpoint, then creates the result, so that any result can be resumed. */
  begin(layout: ResultLayout, checkpoint: Checkpoint): Promise<void>;
  /** For a resume: cuts the result back to what it held when the checkpoint was saved. */
  reopen(layout: ResultLayout): Promise<void>;
  /** One block per field of the layout. Those of the last snapshot must not change before `close`. */
  addSnapshot(t: number, fields: readonly Block[], isLast?: boolean): Promise<void>;
  addDiagnostics(rows: readonly (readonly number[])[]): Promise<void>;
  /** Makes all that was added durable, then replaces the checkpoint. */
  saveCheckpoint(checkpoint: Checkpoint): Promise<void>;
  /** Finishes writing, sets the attributes and frees the lock. Also right after a failure, and before `begin`. */
  close(attributes: Attributes): Promise<void>;
}
