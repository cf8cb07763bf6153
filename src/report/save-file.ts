import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { writeError } from "../storage/disk.js";
import { partialPath } from "../storage/paths.js";

/** Replaces the file whole or not at all. */
export function saveFile(path: string, content: Uint8Array | string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partialPath(path), content);
      renameSync(partialPath(path), path);
    } finally {
      rmSync(partialPath(path), { force: true });
    }
  } catch (error) {
    throw writeError(path, error);
  }
}
