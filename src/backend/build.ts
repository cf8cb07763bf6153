// Compiles the generated C++ to addons, on first need, into a cache that is keyed by the source.
import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { packagePath } from "../installation.js";
import { LANES, type NativeBackend, type NativeName } from "./backend.js";
import { ADDON_KEYS } from "./kernels.generated.js";
import { processorFlags } from "./processor.js";

// No contraction and no vectoriser, either of which could fuse a product into a sum and so change the last bit.
const FLAGS = `-std=c++17 -O2 -ffp-contract=off -fno-tree-vectorize -fno-math-errno -fno-strict-aliasing -fwrapv
  -fno-exceptions -fno-rtti -fvisibility=hidden -shared -fPIC -w`.split(/\s+/);

function flagsFor(name: NativeName): string[] {
  const linking = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];
  return [...FLAGS, ...linking, ...processorFlags(name), `-DPSIGRID_LANES=${LANES[name]}`];
}

function addonPath(name: NativeName, folder: string): string {
  const inputs = [ADDON_KEYS[folder], process.platform, process.arch, process.env.CXX, ...flagsFor(name)];
  const key = createHash("sha256").update(inputs.join(" ")).digest("hex").slice(0, 16);
  return packagePath(`.cache/native/${name}-${folder}-${key}.node`);
}

async function compile(name: NativeName, folder: string, addon: string): Promise<void> {
  const headers: string = createRequire(import.meta.url)("node-api-headers").include_dir;
  // Under a name of its own until it is whole, so that racing builds cannot see each other's halves.
  const partial = join(dirname(addon), `${randomUUID()}.partial`);
  mkdirSync(dirname(addon), { recursive: true });
  try {
    const source = packagePath(`dist/kernels/${folder}.cpp`);
    await promisify(execFile)(process.env.CXX ?? "g++", [...flagsFor(name), "-I", headers, source, "-o", partial]);
    renameSync(partial, addon);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Rejects if the addons are not in the cache and cannot be built. */
export async function buildNative(name: NativeName): Promise<NativeBackend> {
  const addons = Object.fromEntries(Object.keys(ADDON_KEYS).map((folder) => [folder, addonPath(name, folder)]));
  const missing = Object.entries(addons).filter(([, addon]) => !existsSync(addon));
  await Promise.all(missing.map(([folder, addon]) => compile(name, folder, addon)));
  return { name, addons };
}
