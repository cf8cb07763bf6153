import { randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writev,
  writevSync,
} from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { messageOf, PsigridError, systemError } from "../errors.js";
import { realPath } from "./real-path.js";

/** Returns the position after the last byte. */
export function writeAt(descriptor: number, position: number, pieces: readonly Uint8Array[]): number {
  let rest = pieces.filter((piece) => piece.length > 0);
  while (rest.length > 0) {
    // A write that meets a limit is cut short without an error; the next one names the cause.
    const written = writevSync(descriptor, rest, position);
    position += written;
    rest = withoutFirst(written, rest);
  }
  return position;
}

/** The same on another thread, so that this one can work meanwhile. */
export async function writeBehind(
  descriptor: number,
  position: number,
  pieces: readonly Uint8Array[],
): Promise<number> {
  const { bytesWritten } = await promisify(writev)(descriptor, pieces, position);
  return writeAt(descriptor, position + bytesWritten, withoutFirst(bytesWritten, pieces));
}

function withoutFirst(bytes: number, pieces: readonly Uint8Array[]): Uint8Array[] {
  let whole = 0;
  while (whole < pieces.length && bytes >= pieces[whole].length) bytes -= pieces[whole++].length;
  return pieces.slice(whole).map((piece, index) => (index === 0 ? piece.subarray(bytes) : piece));
}

/** What lies past the end of the file reads as zeros. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  readSync(descriptor, bytes, 0, length, position);
  return bytes;
}

export function syncFolderOf(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(dirname(path), "r");
    fsyncSync(descriptor);
  } catch (error) {
    // Windows and some network file systems cannot sync a folder.
    if (!["EPERM", "EACCES", "EINVAL", "EISDIR", "ENOTSUP"].includes(errorCode(error))) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A run loses more by giving up than an index does, which a spreadsheet may hold open for good. */
const RENAME_PATIENCE_MS = { durable: 60_000, plain: 5000 };

/** Windows refuses while a virus scanner, an indexer or a backup has either file open. */
function renamePatiently(target: string, source: string, patience: number): void {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(2 * pause, 500)) {
    try {
      renameSync(source, target);
      return;
    } catch (error) {
      const mayPass = process.platform === "win32" && ["EPERM", "EBUSY", "EACCES"].includes(errorCode(error));
      if (!mayPass || waited >= patience) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

export function renameDurably(target: string, source: string): void {
  renamePatiently(target, source, RENAME_PATIENCE_MS.durable);
  syncFolderOf(target);
}

/** Makes the folder if need be. Others see the old content or the new, whole. Throws a `systemError`. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const target = realPath(path);
  const draft = `${target}.${randomBytes(4).toString("hex")}.partial`;
  makeFolder(dirname(target));
  try {
    // A link to a device, such as /dev/null, must not cost the device its name.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      writeFileSync(path, content);
      return;
    }
    writeFileSync(draft, content, { flush: true });
    renamePatiently(target, draft, RENAME_PATIENCE_MS.plain);
  } catch (error) {
    rmSync(draft, { force: true });
    throw writeError(path, error);
  }
}

/** Node's own recursive form never returns where a file system answers "no such file" to a new folder, as /proc does. */
export function makeFolders(path: string): void {
  if (dirname(path) !== path && !existsSync(dirname(path))) makeFolders(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

export function makeFolder(path: string): void {
  try {
    makeFolders(realPath(path));
  } catch (error) {
    throw writeError(path, error);
  }
}

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

const CAUSES: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file reached the file-size limit",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EBUSY: "another program has it open",
  EROFS: "the file system is read-only",
  ENOTDIR: "a part of its folder's path is a file",
  EEXIST: "a file stands where a folder should be",
  ENOENT: "its folder is missing, and cannot be made there",
  EIO: "the disk reported an input/output error",
};

export function writeError(path: string, error: unknown): PsigridError {
  if (error instanceof PsigridError) return error;
  const code = errorCode(error);
  return systemError(`cannot write ${path}: ${code in CAUSES ? `${CAUSES[code]} (${code})` : messageOf(error)}`);
}
