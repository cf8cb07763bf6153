// `npm start` runs an example and draws it. `npm start -- <arguments>` runs the command line.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./fingerprint.js";

const CLI = join(root, "dist/cli.js");
const RESULT = "output/first-run.h5";
const PICTURE = "output/first-run.png";

/** @param {string[]} args */
function psigrid(...args) {
  const { status } = spawnSync(process.execPath, [CLI, ...args], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (process.argv.length > 2) {
  // npm moves to the package's folder, but the paths were typed where the user is.
  process.chdir(process.env.INIT_CWD ?? ".");
  await import(pathToFileURL(CLI).href);
} else {
  psigrid("run", "examples/double-slit.toml", "--threads", String(availableParallelism()), "--out", RESULT, "--force");
  psigrid("plot", RESULT, "--out", PICTURE);
  console.log(`\nOpen ${PICTURE} to see the result.`);
}
