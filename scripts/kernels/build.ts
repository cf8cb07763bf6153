// From workers/kernels to dist/kernels: a WebAssembly module for each file, and the C++ of an addon for each folder.
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../fingerprint.js";
import { translate } from "./cpp.js";
import { KERNELS, kernelModules, SIMD } from "./sources.js";
import { stubs } from "./stubs.js";
import { compileToWasm } from "./wasm.js";

const TARGET = join(root, "dist/kernels");

export async function buildKernels(): Promise<void> {
  mkdirSync(TARGET, { recursive: true });
  copyFileSync(join(root, "workers/mpi/mpi.c"), join(TARGET, "mpi.c"));
  const modules = kernelModules();
  const headers = createHash("sha256");
  for (const file of readdirSync(join(root, KERNELS, SIMD)).sort()) {
    if (!file.endsWith(".h")) continue;
    copyFileSync(join(root, KERNELS, SIMD, file), join(TARGET, file));
    headers.update(readFileSync(join(TARGET, file)));
  }
  const addonKeys: Record<string, string> = {};
  for (const folder of new Set(modules.map((module) => module.folder))) {
    const source = translate(modules.filter((module) => module.folder === folder));
    writeFileSync(join(TARGET, `${folder}.cpp`), source);
    addonKeys[folder] = headers.copy().update(source).digest("hex");
  }
  writeFileSync(join(root, "src/backend/kernels.generated.ts"), stubs(modules, addonKeys));
  for (const module of modules) writeFileSync(join(TARGET, `${module.name}.wasm`), await compileToWasm(module));
}
