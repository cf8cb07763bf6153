// Where addons are kept. A file's name ends with a hash of its contents, since loading a damaged addon would crash the process.
import { createHash, randomUUID } from "node:crypto";
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { packagePath } from "../installation.js";

const DAY_MILLISECONDS = 86_400_000;

export function shortHash(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex").slice(0, 16);
}

/** A cache is a convenience: whatever cannot be done with one is as good as not found. */
function attempt<Value>(work: () => Value): Value | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function userFolder(): string | undefined {
  const base = process.env.XDG_CACHE_HOME || attempt(() => join(homedir(), ".cache"));
  return base && isAbsolute(base) ? join(base, "psigrid") : undefined;
}

const temporaryFolder = (): string => resolve(tmpdir(), `psigrid-${process.getuid?.() ?? "addons"}`);

/** In the order in which they are searched, and tried for a build. */
export function cacheFolders(): string[] {
  if (process.env.PSIGRID_CACHE) return [resolve(process.env.PSIGRID_CACHE)];
  return [packagePath(".cache/native"), userFolder() ?? [], temporaryFolder()].flat();
}

/** Anyone can make a folder of that name among the temporary files, and leave code in it for us to load. */
function isTrusted(folder: string): boolean {
  if (folder !== temporaryFolder() || !process.getuid) return true;
  const stats = attempt(() => lstatSync(folder));
  return stats?.isDirectory() === true && stats.uid === process.getuid() && (stats.mode & 0o022) === 0;
}

function filesIn(folder: string, wanted: (name: string) => boolean): string[] {
  const names = isTrusted(folder) ? (attempt(() => readdirSync(folder)) ?? []) : [];
  return names.filter(wanted).map((name) => join(folder, name));
}

function isStale(path: string): boolean {
  return Date.now() - (attempt(() => statSync(path).mtimeMs) ?? 0) > DAY_MILLISECONDS;
}

/** The undamaged addons whose names begin so. */
export function cachedAddons(prefix: string): string[] {
  return cacheFolders()
    .flatMap((folder) => filesIn(folder, (name) => name.startsWith(prefix)))
    .filter((path) => attempt(() => path.endsWith(`-${shortHash(readFileSync(path))}.node`)));
}

/** A build writes under a name of its own until it is whole, so that racing builds cannot see each other's halves. */
export function partialPath(folder: string): string {
  return join(folder, `${randomUUID()}.partial`);
}

/** Gives the addon's path. */
export function publish(partial: string, stem: string): string {
  const addon = join(dirname(partial), `${stem}-${shortHash(readFileSync(partial))}.node`);
  renameSync(partial, addon);
  return addon;
}

function takesAddons(folder: string): boolean {
  const probe = partialPath(folder);
  const works = attempt(() => {
    mkdirSync(folder, { recursive: true, mode: folder === temporaryFolder() ? 0o700 : 0o777 });
    if (!isTrusted(folder)) return false;
    writeFileSync(probe, "probe", { mode: 0o700 });
    // This fails on a file system that is mounted noexec.
    accessSync(probe, constants.X_OK);
    return true;
  });
  attempt(() => rmSync(probe));
  return works === true;
}

/** The folder to build in, cleared of what killed builds left long ago. */
export function writableFolder(): string | undefined {
  const folder = cacheFolders().find(takesAddons);
  const leftovers = folder ? filesIn(folder, (name) => /\.(partial|failed)$/.test(name)) : [];
  for (const path of leftovers.filter(isStale)) attempt(() => rmSync(path));
  return folder;
}

export const noCacheCause = (): string =>
  `no addon can be kept in ${cacheFolders().join(" or ")} (name a folder in PSIGRID_CACHE)`;

/** Kept for a day. */
export function rememberFailure(folder: string, key: string, cause: string): void {
  attempt(() => writeFileSync(join(folder, `${key}.failed`), cause));
}

export function rememberedFailure(folder: string, key: string): string | undefined {
  return attempt(() => readFileSync(join(folder, `${key}.failed`), "utf8"));
}
