// Builds dist/. With --types it adds the declarations that the installed library needs.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.js";
import { buildStamp, root } from "./fingerprint.js";

const threadEntries = readdirSync(join(root, "workers"))
  .filter((name) => name.endsWith(".ts"))
  .map((name) => ({ in: `workers/${name}`, out: `workers/${basename(name, ".ts")}` }));

rmSync(join(root, "dist"), { recursive: true, force: true });
await buildKernels();
// Bundled, because every thread pays for each module that it loads.
await build({
  absWorkingDir: root,
  entryPoints: [{ in: "src/index.ts", out: "index" }, { in: "src/cli/main.ts", out: "cli" }, ...threadEntries],
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
chmodSync(join(root, "dist/cli.js"), 0o755);
if (process.argv.includes("--types")) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "scripts/tsconfig.types.json"], {
    cwd: root,
    stdio: ["ignore", 2, 2],
  });
}
buildStamp.save();
