import { constants, copyFileSync, existsSync, linkSync, lstatSync, rmSync, statfsSync } from "node:fs";
import { dirname, extname } from "node:path";
import { errorCode, renameDurably, syncFolderOf } from "./disk.js";
import { realPath } from "./real-path.js";

/** Links are followed, so that every name of a result leads to one checkpoint. */
export function checkpointPath(resultPath: string): string {
  return realPath(`${realPath(resultPath)}.checkpoint`);
}

/** Where a file is written before it takes its name. */
export function partialResultPath(path: string): string {
  return `${path}.partial`;
}

function isUnused(path: string): boolean {
  return [path, `${path}.checkpoint`].every((name) => !lstatSync(name, { throwIfNoEntry: false }));
}

/** As in `a.input.h5`, or else `a.input-2.h5`, and so on. */
export function unusedPath(path: string, label: string): string {
  const extension = extname(path);
  const stem = path.slice(0, path.length - extension.length);
  for (let number = 1; ; number++) {
    const candidate = `${stem}.${label}${number > 1 ? `-${number}` : ""}${extension}`;
    if (isUnused(candidate)) return candidate;
  }
}

/** Gives a file an unused name. If it is a result, its checkpoint has that name first, so that it is never without one. */
export function moveAside(path: string, target: string): void {
  if (!isUnused(target)) throw new Error(`${target} has just been made by another program`);
  const checkpoint = checkpointPath(path);
  if (existsSync(checkpoint)) {
    try {
      linkSync(checkpoint, `${target}.checkpoint`);
    } catch (error) {
      if (errorCode(error) === "EEXIST") throw error;
      // Not every file system has hard links.
      copyFileSync(checkpoint, `${target}.checkpoint`, constants.COPYFILE_EXCL);
    }
    syncFolderOf(target);
  }
  renameDurably(target, path);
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
