import { closeSync, openSync, readSync, statSync } from "node:fs";
import { inputError, messageOf, type PsigridError } from "../errors.js";
import { formatBytes } from "../units.js";

const CHUNK_BYTES = 2 ** 16;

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

/** Read in pieces, since a pipe or a device has no size to ask for. */
function* chunksOf(label: string, path: string, most: number): Generator<Buffer> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let total = 0; total < most; ) {
      const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, most - total));
      const count = readSync(descriptor, chunk);
      if (count === 0) break;
      total += count;
      yield chunk.subarray(0, count);
    }
  } catch (error) {
    throw unreadable(label, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readStart(label: string, path: string, most: number): Buffer {
  return Buffer.concat([...chunksOf(label, path, most)]);
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows in the zero byte of each ASCII character.
  const zero = bytes.subarray(0, 64).indexOf(0);
  if (zero < 0) return "utf-8";
  return zero % 2 === 1 ? "utf-16le" : "utf-16be";
}

function* decodedChunks(label: string, path: string, limit: number): Generator<string> {
  const tooLarge = (): PsigridError => inputError(label, `the file is larger than the limit of ${formatBytes(limit)}.`);
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let total = 0;
  for (const chunk of chunksOf(label, path, limit + 1)) {
    if (!decoder && chunk.toString("latin1", 0, 4) === "\x89HDF")
      throw inputError(label, "this is an HDF5 file, not text.");
    total += chunk.length;
    if (total > limit || (!decoder && statSync(path).size > limit)) throw tooLarge();
    decoder ??= new TextDecoder(encodingOf(chunk));
    const text = decoder.decode(chunk, { stream: true });
    if (text.includes("\0")) {
      throw inputError(label, "this is not text in UTF-8 or UTF-16, nor in a binary format that is read here.");
    }
    yield total === chunk.length ? text.replace(/^\ufeff+/, "") : text;
  }
  yield decoder?.decode() ?? "";
}

/**
 * The lines of a text file in UTF-8 or UTF-16, with any line ends. A line that grows past `longest` is the last. A legacy
 * code page cannot be told from its bytes, so its letters become `LOST_LETTER`, for the caller to refuse where they matter.
 */
export function* textLines(label: string, path: string, limit: number, longest = limit): Generator<string> {
  let [line, returns] = ["", ""];
  for (const chunk of decodedChunks(label, path, limit)) {
    // A line end may be cut in two.
    const text = returns + chunk;
    returns = /\r{0,2}$/.exec(text.slice(-2))?.[0] ?? "";
    const [first, ...others] = text.slice(0, text.length - returns.length).split(/\r\r?\n|\r|\n/);
    line += first;
    for (const next of others) {
      yield withoutEndMark(line);
      line = next;
    }
    if (line.length > longest) break;
  }
  yield withoutEndMark(line);
}

/** DOS programs end a file with Ctrl-Z. */
const withoutEndMark = (line: string): string => (line.endsWith("\x1a") ? line.slice(0, -1) : line);

/** With its line ends made "\n". */
export function readTextFile(label: string, path: string, limit: number): string {
  return [...textLines(label, path, limit)].join("\n");
}
