// Compiles each workers/kernels/NAME.ts to dist/kernels/NAME.wasm, and declares its exports for TypeScript.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fingerprint, root } from "./fingerprint.js";

const SOURCES = "workers/kernels";
const CACHE = join(root, ".cache");
const DATA_SECTION = 11;
const FLAGS = `-O3 --noAssert --enable simd,threads --importMemory --noExportMemory --sharedMemory
  --initialMemory 1 --maximumMemory 65536 --runtime stub --use abort= --bindings raw`.split(/\s+/);

/**
 * The file and all that it imports.
 * @param {string} file
 * @param {Set<string>} found
 */
function withImports(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, target] of readFileSync(join(root, file), "utf8").matchAll(/from "(\.[^"]+)"/g)) {
    withImports(join(dirname(file), `${target}.ts`), found);
  }
  return found;
}

/**
 * A decorator on a function is not TypeScript, so the linter and formatter would reject it. Kernels write a comment.
 * @param {string} name
 * @param {string} folder
 */
function readKernelSource(name, folder) {
  const path = join(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
}

/** @param {Uint8Array} wasm */
function hasStaticData(wasm) {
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

/**
 * @param {string} file
 * @returns {Promise<{ wasm: Buffer, declarations: string }>}
 */
async function compile(file) {
  const stem = join(CACHE, fingerprint([...withImports(file), "scripts/build-kernels.js"]));
  if (!existsSync(`${stem}.d.ts`)) {
    console.error(`Compiling ${file}...`);
    const asc = await import("assemblyscript/asc");
    const { error, stderr } = await asc.main([file, "--baseDir", root, "--outFile", `${stem}.wasm`, ...FLAGS], {
      readFile: readKernelSource,
    });
    if (error) throw new Error(`${file} does not compile:\n${stderr}`);
  }
  const wasm = readFileSync(`${stem}.wasm`);
  if (hasStaticData(wasm))
    throw new Error(`${file} has static data (a table, a string, Math.*), which threads would share`);
  return { wasm, declarations: readFileSync(`${stem}.d.ts`, "utf8") };
}

export async function buildKernels() {
  mkdirSync(CACHE, { recursive: true });
  mkdirSync(join(root, "dist/kernels"), { recursive: true });
  let members = "";
  for (const file of readdirSync(join(root, SOURCES)).filter((name) => name.endsWith(".ts"))) {
    const name = basename(file, ".ts");
    const { wasm, declarations } = await compile(join(SOURCES, file));
    writeFileSync(join(root, `dist/kernels/${name}.wasm`), wasm);
    // Without the generated glue code, a bool comes back as 0 or 1.
    const functions = [...declarations.matchAll(/export function (.*);/g)].map(
      ([, signature]) => `    ${signature.replace(/\): boolean$/, "): number")};\n`,
    );
    members += `  "${name}": {\n${functions.join("")}  };\n`;
  }
  writeFileSync(
    join(root, "src/parallel/kernels.generated.ts"),
    `// Written by scripts/build-kernels.js.\nexport interface Kernels {\n${members}}\n`,
  );
}
