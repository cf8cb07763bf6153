// Compiles a file of kernels to a WebAssembly module.
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { fingerprint, root } from "../fingerprint.js";
import { type Source, withImports } from "./sources.js";

const CACHE = join(root, ".cache");
const DATA_SECTION = 11;
const FLAGS = `-O3 --noAssert --enable simd,threads --importMemory --noExportMemory --sharedMemory
  --initialMemory 1 --maximumMemory 65536 --runtime stub --use abort=`.split(/\s+/);

/** A decorator on a function is not TypeScript, so the linter and formatter would reject it. Kernels write a comment. */
function readKernelSource(name: string, folder: string): string | null {
  const path = join(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
}

function hasStaticData(wasm: Uint8Array): boolean {
  for (let at = 8; at < wasm.length; ) {
    if (wasm[at++] === DATA_SECTION) return true;
    let size = 0;
    let shift = 0;
    do {
      size += (wasm[at] & 127) * 2 ** shift;
      shift += 7;
    } while (wasm[at++] & 128);
    at += size;
  }
  return false;
}

export async function compileToWasm(module: Source): Promise<Buffer> {
  const inputs = [...withImports([module])].map(({ path }) => path);
  const cached = join(CACHE, `${fingerprint([...inputs, "scripts/kernels/wasm.ts"])}.wasm`);
  if (!existsSync(cached)) {
    const asc = await import("assemblyscript/asc");
    const partial = `${cached}.${process.pid}.wasm`;
    mkdirSync(CACHE, { recursive: true });
    const { error, stderr } = await asc.main([module.path, "--baseDir", root, "--outFile", partial, ...FLAGS], {
      readFile: readKernelSource,
    });
    if (error) throw new Error(`${module.path} does not compile:\n${stderr}`);
    renameSync(partial, cached);
  }
  const wasm = readFileSync(cached);
  if (hasStaticData(wasm))
    throw new Error(`${module.path} has static data (a table, a string, Math.*), which threads would share`);
  return wasm;
}
