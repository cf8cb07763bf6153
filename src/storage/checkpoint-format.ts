// A checkpoint is the prefix, a header in JSON, the blocks, a table of their pieces with its length, and the SHA-256 of all
// but the blocks. Format 1 has no table, and its SHA-256 is of everything.
import { closeSync, fstatSync, openSync } from "node:fs";
import { inputError, type PsigridError } from "../errors.js";
import { readAt } from "./disk.js";
import { DIGEST_BYTES } from "./pieces.js";
import type { ResultState } from "./result-file.js";

export const SIGNATURE = "psigrid checkpoint\n\0";
export const PREFIX = { version: 20, headerBytes: 24, bytes: 28 };
export const CHECKPOINT_VERSION = 2;
export const TABLE_LENGTH_BYTES = 8;

export interface Header {
  record: unknown;
  blocks: { name: string; bytes: number }[];
  result: ResultState;
}

export function storedDigest(descriptor: number): string {
  return readAt(descriptor, Math.max(0, fstatSync(descriptor).size - DIGEST_BYTES), DIGEST_BYTES).toString("hex");
}

export function readHeader(descriptor: number): Header & { blocksStart: number } {
  const bytes = readAt(descriptor, 0, PREFIX.bytes).readUInt32LE(PREFIX.headerBytes);
  const header: Header = JSON.parse(readAt(descriptor, PREFIX.bytes, bytes).toString());
  return { ...header, blocksStart: PREFIX.bytes + bytes };
}

export function withDescriptor<Value>(path: string, use: (descriptor: number) => Value): Value {
  const descriptor = openSync(path, "r");
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Tells one checkpoint from another, by its stored checksum. Empty if there is none to read. */
export function checkpointIdentity(path: string): string {
  try {
    return withDescriptor(path, storedDigest);
  } catch {
    return "";
  }
}

/** For a checkpoint that `readCheckpoint` has accepted. */
export const readResultState = (path: string): ResultState => withDescriptor(path, readHeader).result;

export function replacedError(path: string): PsigridError {
  return inputError(path, "another run has just replaced this checkpoint; resume again when that run has ended");
}
