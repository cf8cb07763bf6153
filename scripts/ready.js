// Installs and builds what is missing or stale, so that `npm start`, `npm test` and an install work on a fresh clone.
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
  // An outer npm passes its own destination on through the environment, so this one is told its place.
  const install = spawnSync("npm ci --no-global --prefix . --include=dev --ignore-scripts --no-audit --no-fund", {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (install.status !== 0) process.exit(1);
}
if (process.argv.includes("--types") || !buildStamp.isCurrent()) {
  console.error("Building psigrid...");
  await import("./build.js");
}
