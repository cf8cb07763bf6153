// The first release, as a baseline: taken from git's history, and built with the dependencies that it had.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/installation.js";

const COMMIT = "d9c6e40";
const NEEDED_TO_BUILD = [".npmrc", "package.json", "package-lock.json", "tsconfig.json", "scripts", "src", "workers"];

function extract(folder: string): boolean {
  const archive = spawnSync("git", ["archive", COMMIT, ...NEEDED_TO_BUILD], {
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
export function firstRelease(): string | undefined {
  const folder = packagePath(`.cache/release-${COMMIT}`);
  if (!existsSync(folder) && !extract(folder)) return undefined;
  if (!existsSync(join(folder, "dist/.fingerprint"))) {
    console.error("Building release 0.1.0, to compare with...");
    execFileSync(process.execPath, [join(folder, "scripts/ready.js")], { stdio: "pipe" });
  }
  return folder;
}
