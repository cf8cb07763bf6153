// Installs and builds what is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildStamp, root } from "./fingerprint.js";

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

function isInstalled() {
  const { dependencies, devDependencies } = readJson("package.json");
  const locked = readJson("package-lock.json").packages;
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    return existsSync(join(root, folder)) && readJson(`${folder}/package.json`).version === locked[folder].version;
  });
}

if (!isInstalled()) {
  console.error("Installing dependencies...");
  // Its output goes to standard error, which keeps standard output for --json.
  const install = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (install.status !== 0) process.exit(1);
}
if (!buildStamp.isCurrent()) await import("./build.js");
