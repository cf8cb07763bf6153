// Releases, as baselines: taken from git's history, and built with the dependencies that they had.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/installation.js";

export const FIRST_RELEASE = "d9c6e40";
/** The last one without the general equation. */
export const SECOND_RELEASE = "c0d02f8";

const NEEDED_TO_BUILD = [".npmrc", "package.json", "package-lock.json", "tsconfig.json", "scripts", "src", "workers"];

function extract(commit: string, folder: string): boolean {
  const archive = spawnSync("git", ["archive", commit, ...NEEDED_TO_BUILD], {
    cwd: packagePath("."),
    maxBuffer: Infinity,
  });
  if (archive.status !== 0) return false;
  mkdirSync(packagePath(".cache"), { recursive: true });
  const partial = mkdtempSync(`${folder}-`);
  execFileSync("tar", ["-x", "-f", "-", "-C", partial], { input: archive.stdout });
  renameSync(partial, folder);
  return true;
}

/** Its folder, ready to run. Undefined in a copy of the project without that history. */
export function releaseAt(commit: string): string | undefined {
  const folder = packagePath(`.cache/release-${commit}`);
  if (!existsSync(folder) && !extract(commit, folder)) return undefined;
  if (!existsSync(join(folder, "dist/.fingerprint"))) {
    console.error(`Building the release ${commit}, to compare with...`);
    execFileSync(process.execPath, [join(folder, "scripts/ready.js")], { stdio: "pipe" });
  }
  return folder;
}
