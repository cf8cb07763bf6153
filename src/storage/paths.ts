import { existsSync, rmSync, statfsSync } from "node:fs";
import { dirname } from "node:path";
import { syncFolderOf } from "./disk.js";
import { realPath } from "./real-path.js";

export { realPath };

/** Links are followed, so that every name of a result leads to one checkpoint. */
export function checkpointPath(resultPath: string): string {
  return realPath(`${realPath(resultPath)}.checkpoint`);
}

/** Where a file is written before it takes its name. */
export function partialResultPath(path: string): string {
  return `${path}.partial`;
}

/** The result goes first, and for good: it must never stand without its checkpoint, or beside another run's. */
export function removeResult(resultPath: string): void {
  const [result, checkpoint] = [realPath(resultPath), checkpointPath(resultPath)];
  if (existsSync(result)) {
    rmSync(result);
    syncFolderOf(result);
  }
  rmSync(checkpoint, { force: true });
}

/** The room on the file system that would hold `path`. Infinity if the system does not tell. */
export function freeDiskBytes(path: string): number {
  let existing = realPath(path);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    const { bavail, bsize, blocks } = statfsSync(existing);
    return blocks > 0 ? bavail * bsize : Number.POSITIVE_INFINITY;
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}
