// Paths as the system reads them. `node:path` and `realpathSync` cancel `link/..` as text, which leads to another folder.
import { lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { inputError } from "../errors.js";

/** As in Linux. */
const MOST_LINKS = 40;

/** Windows itself cancels `..` as text. */
const climbs = (path: string): boolean => sep === "/" && path.split(sep).includes("..");

/** In place of `join`. */
export function pathIn(folder: string, name: string): string {
  return climbs(folder) || climbs(name) ? `${folder.replace(/\/$/, "")}/${name}` : join(folder, name);
}

/** In place of `resolve`. A link keeps its name, unless a `..` follows it. */
export function absolutePath(path: string, folder = "."): string {
  const whole = isAbsolute(path) ? path : pathIn(folder, path);
  if (!climbs(whole)) return resolve(whole);
  const parts = whole.split(sep);
  const kept = parts.lastIndexOf("..") + 1;
  return join(realPath(parts.slice(0, kept).join(sep)), ...parts.slice(kept));
}

/** Where a file is, or would be made: every link is followed, also one that leads to nothing yet. */
export function realPath(path: string): string {
  let links = 0;
  const follow = (current: string): string => {
    try {
      return realpathSync.native(current);
    } catch {
      if (dirname(current) === current) return resolve(current);
    }
    const folder = follow(dirname(current));
    const place = join(folder, basename(current));
    if (!isLink(place)) return place;
    if (++links > MOST_LINKS) throw inputError(path, "its symbolic links lead in a circle; mend or remove them");
    const target = readlinkSync(place);
    return follow(isAbsolute(target) ? target : pathIn(folder, target));
  };
  return follow(sep === "/" ? path : resolve(path));
}

/** Equal for all the names of one file, hard links too. Absent if there is no such file. */
export function fileIdentity(path: string): string | undefined {
  try {
    const real = realPath(path);
    const { dev, ino } = statSync(real, { bigint: true });
    // Some network file systems have no inode numbers.
    return ino === 0n ? real : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}
