import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { inputError, messageOf, type PsigridError } from "../errors.js";
import { holds, lengthOf, overlapOf, type Strip, stripOf } from "../parallel/strips.js";
import { bytesOf } from "./blocks.js";
import {
  CHECKPOINT_VERSION,
  PREFIX,
  readHeader,
  replacedError,
  SIGNATURE,
  storedDigest,
  TABLE_LENGTH_BYTES,
  withDescriptor,
} from "./checkpoint-format.js";
import { errorCode, readAt } from "./disk.js";
import { checkpointPath } from "./paths.js";
import { cutUp, DIGEST_BYTES, piecesIn, placed, readPieces } from "./pieces.js";
import type { Block, Piece, StoredBlock, StoredCheckpoint } from "./store.js";

const READ_BYTES = 1 << 20;

function damagedError(path: string, sign: string): PsigridError {
  return inputError(path, `the checkpoint is damaged (${sign}); restore a copy of it, or run again with --force`);
}

async function digestOf(file: FileHandle, ranges: readonly Strip[]): Promise<string> {
  const hash = createHash("sha256");
  const buffer = Buffer.alloc(READ_BYTES);
  for (const { from, to } of ranges) {
    for (let position = from; position < to; position += READ_BYTES) {
      const { bytesRead } = await file.read(buffer, 0, Math.min(READ_BYTES, to - position), position);
      hash.update(buffer.subarray(0, bytesRead));
    }
  }
  return hash.digest("hex");
}

/** Checks all that the last digest covers. Gives the pieces, if the format has any. */
async function verify(file: FileHandle, path: string): Promise<Piece[] | undefined> {
  const prefix = readAt(file.fd, 0, PREFIX.bytes);
  if (prefix.toString("latin1", 0, PREFIX.version) !== SIGNATURE)
    throw damagedError(path, "it does not begin like one");
  const version = prefix.readUInt32LE(PREFIX.version);
  const end = (await file.stat()).size - DIGEST_BYTES;
  const head = { from: 0, to: version === 1 ? end : PREFIX.bytes + prefix.readUInt32LE(PREFIX.headerBytes) };
  const tableEnd = Math.max(0, end - TABLE_LENGTH_BYTES);
  const tableBytes = Number(readAt(file.fd, tableEnd, TABLE_LENGTH_BYTES).readBigUInt64LE());
  const tail = { from: version === 1 ? end : tableEnd - tableBytes, to: end };
  if (tail.from < head.to || (await digestOf(file, [head, tail])) !== storedDigest(file.fd))
    throw damagedError(path, "its checksum is wrong");
  if (version > CHECKPOINT_VERSION) {
    throw inputError(path, `has checkpoint format ${version}, from a newer psigrid; resume it with that version`);
  }
  return version === 1 ? undefined : piecesIn(readAt(file.fd, tail.from, tableBytes));
}

function unreadable(path: string, error: unknown): unknown {
  return errorCode(error) === "" ? error : inputError(path, `cannot be read: ${messageOf(error)}`);
}

/** The checkpoint of the result at `resultPath`. Its blocks are checked as they are read. */
export async function readCheckpoint(resultPath: string): Promise<StoredCheckpoint> {
  const path = checkpointPath(resultPath);
  let file: FileHandle | undefined;
  try {
    file = await open(path, "r");
    const table = await verify(file, path);
    const { record, blocks, blocksStart } = readHeader(file.fd);
    const [identity, pieces] = [storedDigest(file.fd), table && placed(table)];
    const stored = placed(blocks).map((place, index): [string, StoredBlock] => {
      const own = pieces?.filter(({ from }) => holds(place, from)) ?? cutUp(place.bytes);
      return [blocks[index].name, { path, identity, start: blocksStart + place.from, bytes: place.bytes, pieces: own }];
    });
    return { record, blocks: Object.fromEntries(stored) };
  } catch (error) {
    if (errorCode(error) !== "ENOENT") throw unreadable(path, error);
    if (resultPath.endsWith(".checkpoint")) throw inputError(resultPath, "name the result, not its checkpoint");
    if (!existsSync(resultPath)) throw inputError(resultPath, `no such file, and no checkpoint ${path}`);
    throw inputError(path, "no such file; a run can only be resumed with its checkpoint beside its result");
  } finally {
    await file?.close();
  }
}

/** Fills `target` with the stored bytes from `first` on. So many threads may share the work. */
export function readBlock(
  target: Block,
  { path, identity, start, pieces }: StoredBlock,
  { first = 0, thread = 0, threads = 1 } = {},
): void {
  const wanted = { from: first, to: first + bytesOf(target) };
  const needed = placed(pieces).filter((piece) => lengthOf(overlapOf(piece, wanted)) > 0);
  const { from, to } = stripOf(needed.length, thread, threads);
  try {
    withDescriptor(path, (descriptor) => {
      if (storedDigest(descriptor) !== identity) throw replacedError(path);
      if (!readPieces(descriptor, start, needed.slice(from, to), target, wanted))
        throw damagedError(path, "the checksum of a field is wrong");
    });
  } catch (error) {
    throw unreadable(path, error);
  }
}
