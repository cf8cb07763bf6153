// The team's part in output and resume: every thread copies, hashes or reads its share of each field.
import { roundUp } from "../backend/memory.js";
import { type Field, pointAddress, REAL_BYTES } from "../fields/field.js";
import { slabOf } from "../fields/slab.js";
import { lengthOf } from "../parallel/strips.js";
import type { Team } from "../parallel/team.js";
import { bytesOf, copyBytes, denseBlock } from "../storage/blocks.js";
import { hashedPieces } from "../storage/pieces.js";
import { readBlock } from "../storage/read-checkpoint.js";
import type { Block, DistantBlock, Piece, StoredBlock, Thinning } from "../storage/store.js";
import { thinnedRows } from "../storage/thinning.js";

export interface PackRequest {
  fields: "state" | "outputs";
  /** Where in the staging memory the copies go. Without it the fields stay where they are. */
  offset?: number;
  /** For copies: what to keep, of a grid with these counts of points. */
  thinning?: Thinning & { counts: readonly number[] };
  isHashed?: boolean;
}

/** By field. */
export interface Packed {
  /** The rank's part. Only its leader tells. */
  blocks?: DistantBlock[];
  /** Of this thread's share. */
  pieces: Piece[][];
}

/** Threads meet at whole pages. */
const GRANULE_BYTES = 4096;

/** The rows of a field that this rank holds. */
export function slabBlock(team: Team, field: Field): Block {
  const slab = slabOf(team, field);
  const { width, pointBytes, stride } = field;
  return {
    buffer: team.buffer,
    offset: pointAddress(field, slab.from),
    rowBytes: width * pointBytes,
    stride,
    rows: lengthOf(slab),
  };
}

function copied(team: Team, field: Field, offset: number, thinning: PackRequest["thinning"]): Block {
  const source = slabBlock(team, field);
  const thinned = thinning && thinnedRows(source, slabOf(team, field).from, thinning.counts, thinning);
  const copy = denseBlock(team.memory.staging, offset, thinned ? thinned.points * thinned.pointBytes : bytesOf(source));
  const { from, to } = thinned ? team.strip(thinned.points) : team.strip(bytesOf(source), GRANULE_BYTES);
  if (thinned) thinned.copy(copy, { from, to });
  else copyBytes(copy, source, from, to);
  return copy;
}

export function pack(team: Team, fields: readonly Field[], { offset, thinning, isHashed }: PackRequest): Packed {
  let next = offset;
  const blocks = fields.map((field) => {
    if (next === undefined) return slabBlock(team, field);
    const copy = copied(team, field, next, thinning);
    next += roundUp(bytesOf(copy), REAL_BYTES);
    return copy;
  });
  return {
    blocks: team.leads
      ? blocks.map(({ buffer: _, ...block }) => ({ ...block, isCopy: offset !== undefined }))
      : undefined,
    pieces: isHashed ? blocks.map((block) => hashedPieces(block, team.strip(bytesOf(block), GRANULE_BYTES))) : [],
  };
}

/** Each thread is the first to touch about the rows that it will work on, which puts them in the memory nearest to it. */
export function load(team: Team, field: Field, stored: StoredBlock): void {
  const first = slabOf(team, field).from * field.width * field.pointBytes;
  readBlock(slabBlock(team, field), stored, { first, thread: team.thread, threads: team.size });
}
