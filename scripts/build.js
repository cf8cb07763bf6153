// Builds dist/. With --types it adds the declarations that the installed library needs.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { tsImport } from "tsx/esm/api";
import { buildBundles } from "./build-bundles.js";
import { bundleHdf5 } from "./bundle-hdf5.js";
import { buildStamp, root } from "./fingerprint.js";

/** @param {string[]} names */
const workers = (...names) => Object.fromEntries(names.map((name) => [`workers/${name}`, `workers/${name}.ts`]));

/** @type {import("esbuild").BuildOptions} */
const BUNDLING = {
  absWorkingDir: root,
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  packages: "external",
  plugins: [bundleHdf5],
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

rmSync(join(root, "dist"), { recursive: true, force: true });
/** @type {typeof import("./kernels/build.js")} */
const { buildKernels } = await tsImport("./kernels/build.ts", import.meta.url);
await buildKernels();
/** @type {typeof import("./schema.js")} */
const { buildSchema } = await tsImport("./schema.ts", import.meta.url);
buildSchema();
// Processes are split, so that the plotting libraries load only when they are used.
const processes = {
  index: "src/index.ts",
  cli: "src/cli/launch.ts",
  ...workers("sweep-point", "slurm-task", "addons"),
};
await build({ ...BUNDLING, entryPoints: processes, splitting: true });
await buildBundles(BUNDLING);
chmodSync(join(root, "dist/cli.js"), 0o755);
if (process.argv.includes("--types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "scripts/tsconfig.types.json"], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}
buildStamp.save();
