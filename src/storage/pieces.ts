// A checkpoint's blocks are hashed in pieces, so that any number of threads and ranks can hash and check them at once.
import { createHash } from "node:crypto";
import { readSync } from "node:fs";
import { lengthOf, overlapOf, type Strip } from "../parallel/strips.js";
import { batchesOf, copyInto } from "./blocks.js";
import type { Block, Piece } from "./store.js";

export const DIGEST_BYTES = 32;
const MOST_PIECE_BYTES = 4 << 20;
const LENGTH_BYTES = 8;
export const ENTRY_BYTES = LENGTH_BYTES + DIGEST_BYTES;

/** Pieces without digests that cover so many bytes. */
export function cutUp(bytes: number): Piece[] {
  const count = Math.ceil(bytes / MOST_PIECE_BYTES);
  return Array.from({ length: count }, (_, at) => ({
    bytes: Math.min(MOST_PIECE_BYTES, bytes - at * MOST_PIECE_BYTES),
  }));
}

export function pieceOf(parts: Iterable<readonly Uint8Array[]>): Piece {
  const hash = createHash("sha256");
  let bytes = 0;
  for (const batch of parts) {
    for (const part of batch) {
      hash.update(part);
      bytes += part.length;
    }
  }
  return { bytes, digest: hash.digest("hex") };
}

/** The pieces of some bytes of a block. */
export function hashedPieces(block: Block, { from, to }: Strip): Piece[] {
  let end = from;
  return cutUp(to - from).map(({ bytes }) => {
    end += bytes;
    return pieceOf(batchesOf(block, end - bytes, end));
  });
}

export function tableOf(pieces: readonly Piece[]): Buffer {
  const table = Buffer.alloc(pieces.length * ENTRY_BYTES);
  for (const [index, { bytes, digest = "" }] of pieces.entries()) {
    table.writeBigUInt64LE(BigInt(bytes), index * ENTRY_BYTES);
    table.write(digest, index * ENTRY_BYTES + LENGTH_BYTES, "hex");
  }
  return table;
}

export function piecesIn(table: Buffer): Piece[] {
  return Array.from({ length: table.length / ENTRY_BYTES }, (_, index) => ({
    bytes: Number(table.readBigUInt64LE(index * ENTRY_BYTES)),
    digest: table.toString("hex", index * ENTRY_BYTES + LENGTH_BYTES, (index + 1) * ENTRY_BYTES),
  }));
}

/** A piece, with the bytes of its block that it covers. */
export type PlacedPiece = Piece & Strip;

export function placed(pieces: readonly Piece[]): PlacedPiece[] {
  let to = 0;
  return pieces.map((piece) => {
    to += piece.bytes;
    return { ...piece, from: to - piece.bytes, to };
  });
}

/**
 * Reads pieces of the block at `start` in a file. `target` is to hold the bytes `wanted` of that block, and gets what the
 * pieces have of those. False if one is cut short, or is not what was hashed.
 */
export function readPieces(
  descriptor: number,
  start: number,
  pieces: readonly PlacedPiece[],
  target: Block,
  wanted: Strip,
): boolean {
  const buffer = Buffer.allocUnsafe(pieces.reduce((most, { bytes }) => Math.max(most, bytes), 0));
  for (const piece of pieces) {
    const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, piece.bytes, start + piece.from));
    if (bytes.length < piece.bytes || (piece.digest && pieceOf([[bytes]]).digest !== piece.digest)) return false;
    const shared = overlapOf(piece, wanted);
    const first = shared.from - piece.from;
    copyInto(target, shared.from - wanted.from, bytes.subarray(first, first + lengthOf(shared)));
  }
  return true;
}
