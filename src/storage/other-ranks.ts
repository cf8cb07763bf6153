// Under MPI the first rank lays out the files, and each of the others writes its own slabs into them.
import { closeSync, existsSync, openSync } from "node:fs";
import { open } from "node:fs/promises";
import { lengthOf, overlapOf, type Strip } from "../parallel/strips.js";
import { batchesOf, bytesOf } from "./blocks.js";
import { readAt, writeAt, writeBehind, writeError } from "./disk.js";
import { type Gap, gapIn } from "./gaps.js";
import type { Block, DistantBlock } from "./store.js";

/** Some bytes of a rank's block, and their place in a file. */
export interface Transfer extends Strip {
  rank: number;
  block: DistantBlock;
  position: number;
}

interface Fringe {
  position: number;
  bytes: Uint8Array;
}

export type Order = { path: string; transfers: readonly Transfer[] } & (
  | { kind: "find" }
  | { kind: "write" }
  | { kind: "compare"; isSingle: boolean }
);

/** Gives each of the other ranks the order, with its own transfers. The answers are by rank. */
export type AskOthers = <Answer>(order: Order) => Promise<Answer[]>;

/** NFS may write back a whole page, stale bytes and all. So only the first rank writes to a page that ranks share. */
const PAGE_BYTES = 1 << 16;

/** The bytes `from` up to `to` of a whole field go to `position`. These are the first rank's own, and the others' transfers. */
export function sharesOf(block: Block, { from, to }: Strip, position: number): { own: Strip; transfers: Transfer[] } {
  let end = bytesOf(block);
  const own = overlapOf({ from, to }, { from: 0, to: end });
  const transfers = (block.others ?? []).flatMap((other, index) => {
    const start = end;
    end += bytesOf(other);
    const shared = overlapOf({ from, to }, { from: start, to: end });
    if (lengthOf(shared) === 0) return [];
    const place = position + shared.from - from;
    return { rank: index + 1, block: other, from: shared.from - start, to: shared.to - start, position: place };
  });
  return { own, transfers };
}

/** On the first rank. Resolves once the others' bytes are on the disk. What they leave to this rank is written, but not synced. */
export async function writeOthers(
  ask: AskOthers | undefined,
  path: string,
  descriptor: number,
  transfers: readonly Transfer[],
): Promise<void> {
  if (!ask || transfers.length === 0) return;
  const fringes = await ask<Fringe[]>({ kind: "write", path, transfers });
  for (const { position, bytes } of fringes.flat()) writeAt(descriptor, position, [bytes]);
}

type BlockOf = (distant: DistantBlock) => Block;

async function write({ path, transfers }: Order, blockOf: BlockOf): Promise<Fringe[]> {
  const fringes: Fringe[] = [];
  const file = await open(path, "r+");
  try {
    for (const { block: distant, from, to, position } of transfers) {
      const [block, shift] = [blockOf(distant), position - from];
      const first = Math.min(to, Math.ceil(position / PAGE_BYTES) * PAGE_BYTES - shift);
      // The first rank has written the very last byte, to lengthen the file.
      const last = Math.max(first, Math.floor((to + shift - 1) / PAGE_BYTES) * PAGE_BYTES - shift);
      const fringe = (start: number, end: number): Fringe => ({
        position: start + shift,
        bytes: Buffer.concat([...batchesOf(block, start, end)].flat()),
      });
      fringes.push(fringe(from, first), fringe(last, to));
      let next = first + shift;
      for (const batch of batchesOf(block, first, last)) next = await writeBehind(file.fd, next, batch);
    }
    await file.datasync();
  } finally {
    await file.close();
  }
  return fringes;
}

function compare({ path, transfers }: Order, isSingle: boolean, blockOf: BlockOf): Gap[] {
  const descriptor = openSync(path, "r");
  try {
    const read = (address: number, length: number): Buffer => readAt(descriptor, address, length);
    return transfers.map((transfer) => gapIn(read, transfer.position, blockOf(transfer.block), transfer, isSingle));
  } finally {
    closeSync(descriptor);
  }
}

/** On the other ranks. */
export async function carryOut(order: Order, blockOf: BlockOf): Promise<unknown> {
  try {
    if (order.kind === "find") return existsSync(order.path);
    if (order.transfers.length === 0) return [];
    return order.kind === "write" ? await write(order, blockOf) : compare(order, order.isSingle, blockOf);
  } catch (error) {
    throw writeError(order.path, error);
  }
}
