import { createHash } from "node:crypto";
import { closeSync, fdatasyncSync, openSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { allEnded } from "../requests.js";
import { batchesOf, bytesOf, wholeBytesOf } from "./blocks.js";
import {
  CHECKPOINT_VERSION,
  type Header,
  PREFIX,
  readHeader,
  replacedError,
  SIGNATURE,
  storedDigest,
  TABLE_LENGTH_BYTES,
} from "./checkpoint-format.js";
import { readAt, renameDurably, writeAt, writeBehind } from "./disk.js";
import { type AskOthers, sharesOf, writeOthers } from "./other-ranks.js";
import { partialResultPath } from "./paths.js";
import { cutUp, hashedPieces, pieceOf, placed, tableOf } from "./pieces.js";
import type { ResultState } from "./result-file.js";
import type { Block, Checkpoint, Piece } from "./store.js";

/** Writes the blocks from a position on, and gives their pieces. */
type WriteBlocks = (descriptor: number, position: number) => Promise<Piece[]>;

async function writeDraft(path: string, content: Header, writeBlocks: WriteBlocks): Promise<void> {
  const header = Buffer.from(JSON.stringify(content));
  const prefix = Buffer.alloc(PREFIX.bytes);
  prefix.write(SIGNATURE);
  prefix.writeUInt32LE(CHECKPOINT_VERSION, PREFIX.version);
  prefix.writeUInt32LE(header.length, PREFIX.headerBytes);

  const file = await open(partialResultPath(path), "w");
  try {
    const start = writeAt(file.fd, 0, [prefix, header]);
    const table = tableOf(await writeBlocks(file.fd, start));
    const length = Buffer.alloc(TABLE_LENGTH_BYTES);
    length.writeBigUInt64LE(BigInt(table.length));
    const digest = createHash("sha256").update(prefix).update(header).update(table).update(length).digest();
    const end = content.blocks.reduce((position, { bytes }) => position + bytes, start);
    writeAt(file.fd, end, [table, length, digest]);
  } finally {
    await file.close();
  }
}

/** Writes the next checkpoint under another name. The present one stands until `commitCheckpoint`. */
export function draftCheckpoint(
  path: string,
  { record, blocks }: Checkpoint,
  result: ResultState,
  askOthers?: AskOthers,
): Promise<void> {
  const all = Object.values(blocks);
  const sizes = Object.entries(blocks).map(([name, block]) => ({ name, bytes: wholeBytesOf(block) }));
  const piecesOf = (block: Block): readonly Piece[] =>
    block.pieces ?? hashedPieces(block, { from: 0, to: bytesOf(block) });

  return writeDraft(path, { record, blocks: sizes, result }, async (descriptor, start) => {
    const places = placed(sizes).map(({ from }) => start + from);
    async function writeOwn(): Promise<void> {
      for (const [index, block] of all.entries()) {
        let position = places[index];
        for (const batch of batchesOf(block)) position = await writeBehind(descriptor, position, batch);
      }
    }
    const transfers = all.flatMap(
      (block, at) => sharesOf(block, { from: 0, to: sizes[at].bytes }, places[at]).transfers,
    );
    await allEnded([writeOwn(), writeOthers(askOthers, partialResultPath(path), descriptor, transfers)]);
    return all.flatMap(piecesOf);
  });
}

/** Drafts the checkpoint at `source` as that of another result. `identity` is of the one that the run has read. */
export async function draftCopy(path: string, source: string, identity: string, result: ResultState): Promise<void> {
  const original = openSync(source, "r");
  try {
    if (storedDigest(original) !== identity) throw replacedError(source);
    const { record, blocks, blocksStart } = readHeader(original);
    await writeDraft(path, { record, blocks, result }, async (descriptor, start) =>
      placed(blocks.flatMap(({ bytes }) => cutUp(bytes))).map(({ from, bytes }) => {
        const piece = readAt(original, blocksStart + from, bytes);
        writeAt(descriptor, start + from, [piece]);
        return pieceOf([[piece]]);
      }),
    );
  } finally {
    closeSync(original);
  }
}

export function commitCheckpoint(path: string): void {
  const descriptor = openSync(partialResultPath(path), "r+");
  try {
    fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  renameDurably(path, partialResultPath(path));
}

export function discardDraft(path: string): void {
  rmSync(partialResultPath(path), { force: true });
}
