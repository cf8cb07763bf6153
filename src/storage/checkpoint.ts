import { createHash } from "node:crypto";
import { closeSync, existsSync, fdatasyncSync, fstatSync, openSync, rmSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { inputError, messageOf, type PsigridError } from "../errors.js";
import { batchesOf, bytesOf } from "./blocks.js";
import { errorCode, readAt, renameDurably, writeAt, writeBehind } from "./disk.js";
import { checkpointPath, partialResultPath } from "./paths.js";
import type { ResultState } from "./result-file.js";
import type { Block, Checkpoint, StoredCheckpoint } from "./store.js";

// A checkpoint is the prefix, a header in JSON, the blocks, and the SHA-256 of all that.
const SIGNATURE = "psigrid checkpoint\n\0";
const PREFIX = { version: 20, headerBytes: 24, bytes: 28 };
const CHECKPOINT_VERSION = 1;
const DIGEST_BYTES = 32;
const READ_BYTES = 1 << 20;

interface Header {
  record: unknown;
  blocks: { name: string; bytes: number }[];
  result: ResultState;
}

/** Writes the next checkpoint under another name. The present one stands until `commitCheckpoint`. */
export async function draftCheckpoint(
  path: string,
  { record, blocks }: Checkpoint,
  result: ResultState,
): Promise<void> {
  const sizes = Object.entries(blocks).map(([name, block]) => ({ name, bytes: bytesOf(block) }));
  await writeDraft(
    path,
    { record, blocks: sizes, result },
    Object.values(blocks).map((block) => batchesOf(block)),
  );
}

/** Drafts the checkpoint at `source` as that of another result. `identity` is of the one that the run has read. */
export async function draftCopy(path: string, source: string, identity: string, result: ResultState): Promise<void> {
  const descriptor = openSync(source, "r");
  try {
    if (storedDigest(descriptor).toString("hex") !== identity) throw replacedError(source);
    const { record, blocks, blocksStart } = readHeader(descriptor);
    const end = fstatSync(descriptor).size - DIGEST_BYTES;
    function* batches(): Generator<Buffer[]> {
      for (let from = blocksStart; from < end; from += READ_BYTES) {
        yield [readAt(descriptor, from, Math.min(READ_BYTES, end - from))];
      }
    }
    await writeDraft(path, { record, blocks, result }, [batches()]);
  } finally {
    closeSync(descriptor);
  }
}

async function writeDraft(path: string, content: Header, blocks: readonly Iterable<Buffer[]>[]): Promise<void> {
  const header = Buffer.from(JSON.stringify(content));
  const prefix = Buffer.alloc(PREFIX.bytes);
  prefix.write(SIGNATURE);
  prefix.writeUInt32LE(CHECKPOINT_VERSION, PREFIX.version);
  prefix.writeUInt32LE(header.length, PREFIX.headerBytes);

  const hash = createHash("sha256");
  const file = await open(partialResultPath(path), "w");
  try {
    hash.update(prefix).update(header);
    let position = writeAt(file.fd, 0, [prefix, header]);
    for (const batches of blocks) {
      for (const batch of batches) {
        const written = writeBehind(file.fd, position, batch);
        for (const piece of batch) hash.update(piece);
        position = await written;
      }
    }
    writeAt(file.fd, position, [hash.digest()]);
  } finally {
    await file.close();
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

/** Tells one checkpoint from another, by its stored checksum. Empty if there is none to read. */
export function checkpointIdentity(path: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return storedDigest(descriptor).toString("hex");
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** For a checkpoint that `readCheckpoint` has accepted. */
export function readResultState(path: string): ResultState {
  const descriptor = openSync(path, "r");
  try {
    return readHeader(descriptor).result;
  } finally {
    closeSync(descriptor);
  }
}

export function replacedError(path: string): PsigridError {
  return inputError(path, "another run has just replaced this checkpoint; resume again when that run has ended");
}

/** The checkpoint of the result at `resultPath`, checked from its first byte to its last. */
export async function readCheckpoint(resultPath: string): Promise<StoredCheckpoint> {
  const path = checkpointPath(resultPath);
  const { digest, header } = await withCheckpoint(resultPath, async (file) => {
    await verify(file, path);
    return { digest: storedDigest(file.fd), header: readHeader(file.fd) };
  });
  const places = new Map<string, { start: number; bytes: number }>();
  let start = header.blocksStart;
  for (const { name, bytes } of header.blocks) {
    places.set(name, { start, bytes });
    start += bytes;
  }

  async function readBlock(target: Block, name: string): Promise<void> {
    const place = places.get(name);
    if (place?.bytes !== bytesOf(target)) {
      throw inputError(path, `does not hold the "${name}" that this run needs; resume with the psigrid that saved it`);
    }
    await withCheckpoint(resultPath, async (file) => {
      if (!storedDigest(file.fd).equals(digest)) throw replacedError(path);
      let position = place.start;
      for (const batch of batchesOf(target)) position += (await file.readv(batch, position)).bytesRead;
      if (position !== place.start + place.bytes) throw damagedError(path, "it ends early");
    });
  }

  const blockBytes = Object.fromEntries(header.blocks.map(({ name, bytes }) => [name, bytes]));
  return { record: header.record, blockBytes, readBlock };
}

async function withCheckpoint<T>(resultPath: string, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const path = checkpointPath(resultPath);
  let file: FileHandle | undefined;
  try {
    file = await open(path, "r");
    return await use(file);
  } catch (error) {
    if (errorCode(error) === "") throw error;
    if (errorCode(error) !== "ENOENT") throw inputError(path, `cannot be read: ${messageOf(error)}`);
    if (resultPath.endsWith(".checkpoint")) throw inputError(resultPath, "name the result, not its checkpoint");
    if (!existsSync(resultPath)) throw inputError(resultPath, `no such file, and no checkpoint ${path}`);
    throw inputError(path, "no such file; a run can only be resumed with its checkpoint beside its result");
  } finally {
    await file?.close();
  }
}

async function verify(file: FileHandle, path: string): Promise<void> {
  const prefix = readAt(file.fd, 0, PREFIX.bytes);
  if (prefix.toString("latin1", 0, PREFIX.version) !== SIGNATURE)
    throw damagedError(path, "it does not begin like one");
  const hash = createHash("sha256");
  const buffer = Buffer.alloc(READ_BYTES);
  const end = (await file.stat()).size - DIGEST_BYTES;
  for (let position = 0; position < end; position += READ_BYTES) {
    const { bytesRead } = await file.read(buffer, 0, Math.min(READ_BYTES, end - position), position);
    hash.update(buffer.subarray(0, bytesRead));
  }
  if (!hash.digest().equals(storedDigest(file.fd))) throw damagedError(path, "its checksum is wrong");
  const version = prefix.readUInt32LE(PREFIX.version);
  if (version > CHECKPOINT_VERSION) {
    throw inputError(path, `has checkpoint format ${version}, from a newer psigrid; resume it with that version`);
  }
}

function damagedError(path: string, sign: string): PsigridError {
  return inputError(path, `the checkpoint is damaged (${sign}); restore a copy of it, or run again with --force`);
}

function storedDigest(descriptor: number): Buffer {
  return readAt(descriptor, Math.max(0, fstatSync(descriptor).size - DIGEST_BYTES), DIGEST_BYTES);
}

function readHeader(descriptor: number): Header & { blocksStart: number } {
  const bytes = readAt(descriptor, 0, PREFIX.bytes).readUInt32LE(PREFIX.headerBytes);
  const header: Header = JSON.parse(readAt(descriptor, PREFIX.bytes, bytes).toString());
  return { ...header, blocksStart: PREFIX.bytes + bytes };
}
