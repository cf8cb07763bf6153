/** The newest `format_version` that this version reads. */
export const FORMAT_VERSION = 2;

/** The oldest that will do. Readers of format 1 would take two float32 for one float64. */
export const formatOf = ({ thinning }: Pick<ResultLayout, "thinning">): number => (thinning?.isSingle ? 2 : 1);

/** Rows of float64 values, of any size, unless they are thinned. Complex values are interleaved. Threads share the buffer if it can be shared. */
export interface Block {
  buffer: ArrayBufferLike;
  /** In bytes, as are `rowBytes` and `stride`. */
  offset: number;
  rowBytes: number;
  stride: number;
  rows: number;
  /** Under MPI, the rest of the field, from the second rank on. */
  others?: readonly DistantBlock[];
  /** For a checkpoint, of the whole field. Without them the writer does the hashing. */
  pieces?: readonly Piece[];
}

/** A block in another rank's memory: among its fields, or its copies of them. */
export type DistantBlock = Pick<Block, "offset" | "rowBytes" | "stride" | "rows"> & { isCopy: boolean };

/** Consecutive bytes of a checkpoint's block, with their SHA-256 in hexadecimal. Format 1 has none. */
export interface Piece {
  bytes: number;
  digest?: string;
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
  /** A store is given the whole axes, and thinned fields. */
  thinning?: Thinning;
  /** A larger snapshot of a field is stored as several chunks. By default 1 GiB. */
  mostChunkBytes?: number;
}

export interface Checkpoint {
  /** The coordinator's own record, stored as JSON. */
  record: unknown;
  blocks: Readonly<Record<string, Block>>;
}

/** Where a block lies in a checkpoint. Plain data, so any thread can read it. */
export interface StoredBlock {
  path: string;
  identity: string;
  start: number;
  bytes: number;
  pieces: readonly Piece[];
}

export interface StoredCheckpoint {
  record: unknown;
  blocks: Readonly<Record<string, StoredBlock>>;
}

/**
 * A result file with its checkpoint and its lock. Calls are made one at a time. Writing goes on behind, and a failure
 * there rejects a later call with a `systemError`.
 */
export interface RunStore {
  /** For a new run: saves the checkpoint, then creates the result, so that any result can be resumed. */
  begin(layout: ResultLayout, checkpoint: Checkpoint): Promise<void>;
  /** For a resume: cuts the result back to what it held when the checkpoint was saved. */
  reopen(layout: ResultLayout): Promise<void>;
  /** One block per field of the layout. */
  addSnapshot(t: number, fields: readonly Block[]): Promise<void>;
  addDiagnostics(rows: readonly (readonly number[])[]): Promise<void>;
  /** Makes all that was added durable, then replaces the checkpoint. */
  saveCheckpoint(checkpoint: Checkpoint): Promise<void>;
  /** Resolves once all blocks given so far may change again, or rejects with a failure. A store without it reads them at once, and takes them whole. */
  released?(): Promise<void>;
  /** Finishes writing, sets the attributes and frees the lock. Also right after a failure, and before `begin`. */
  close(attributes: Attributes): Promise<void>;
}
