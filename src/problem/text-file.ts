import { closeSync, openSync, readSync } from "node:fs";
import { inputError, messageOf, type PsigridError } from "../errors.js";
import { formatBytes } from "../units.js";

const CHUNK_BYTES = 2 ** 20;

/** What a letter in a legacy code page is decoded as. */
export const LOST_LETTER = "\ufffd";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file.",
  ENOTDIR: "there is no such file.",
  EISDIR: "this is a folder, not a file.",
  EACCES: "permission to read it is denied.",
};

function unreadable(label: string, error: unknown): PsigridError {
  return inputError(label, REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? `${messageOf(error)}.`);
}

/** The start of a file. Read in pieces, since a pipe or a device has no size to ask for. */
export function readStart(label: string, path: string, most: number): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let total = 0; total < most; ) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, most - total));
      const count = readSync(descriptor, chunk);
      if (count === 0) break;
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
  } catch (error) {
    throw unreadable(label, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return Buffer.concat(chunks);
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows in the zero byte of each ASCII character.
  const zero = bytes.subarray(0, 64).indexOf(0);
  if (zero < 0) return "utf-8";
  return zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

/**
 * A text file in UTF-8 or UTF-16, with its line ends made "\n". A legacy code page cannot be told from its bytes, so
 * its letters become U+FFFD: harmless in a comment, and for the caller to refuse anywhere else.
 */
export function readTextFile(label: string, path: string, limit: number): string {
  const bytes = readStart(label, path, limit + 1);
  if (bytes.toString("latin1", 0, 4) === "\x89HDF") throw inputError(label, "this is an HDF5 file, not text.");
  if (bytes.length > limit) throw inputError(label, `the file is larger than the limit of ${formatBytes(limit)}.`);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw inputError(label, "this is not text in UTF-8 or UTF-16. Save it as UTF-8 text.");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: DOS programs end a file with Ctrl-Z.
  return text.replace(/\r\r?\n|\r/g, "\n").replace(/^\ufeff+|\x1a\n?$/g, "");
}
