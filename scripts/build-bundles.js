// What a run loads on each of its threads: one script each, with its bytecode, for src/system/bundle.ts.
// Loading and compiling modules would otherwise take a good part of a short run.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";
import { bundleNetcdf } from "./bundle-netcdf.js";
import { root } from "./fingerprint.js";

const THREADS = { solver: "workers/solver.ts", writer: "workers/writer.ts" };
const BUNDLES = { cli: "src/cli/main.ts", ...THREADS };

/** @param {string} filename */
function bytecodeOf(filename) {
  // The inner functions are wanted too. The flag is put back first, since bytecode serves only the flags it was saved under.
  setFlagsFromString("--no-lazy");
  const script = new Script(readFileSync(filename, "utf8"), { filename });
  setFlagsFromString("--lazy");
  return script.createCachedData();
}

/** @param {import("esbuild").BuildOptions} bundling */
export async function buildBundles(bundling) {
  const folder = join(root, "dist/bundles");
  /** @type {import("esbuild").BuildOptions} */
  const common = { ...bundling, outdir: folder, format: "cjs", define: { "import.meta.url": "moduleUrl" } };
  await build({
    ...common,
    entryPoints: { load: "src/system/bundle.ts" },
    outExtension: { ".js": ".cjs" },
    banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
  await build({
    ...common,
    entryPoints: BUNDLES,
    plugins: [...(bundling.plugins ?? []), bundleNetcdf],
    // Only the commands that do not solve import the whole library.
    external: ["../../index.js"],
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    banner: { js: '(function (module, require, moduleUrl) { "use strict";' },
    footer: { js: "})" },
  });
  const { BYTECODE_SUFFIX } = createRequire(import.meta.url)(join(folder, "load.cjs"));
  for (const name of Object.keys(BUNDLES)) {
    const filename = join(folder, `${name}.js`);
    writeFileSync(filename + BYTECODE_SUFFIX, bytecodeOf(filename));
  }
  for (const name of Object.keys(THREADS)) {
    const entry = `module.exports = require("../bundles/load.cjs").loadBundle("${name}");\n`;
    writeFileSync(join(root, `dist/workers/${name}.cjs`), entry);
  }
}
