// h5wasm ships its WebAssembly as a string of 4 MB, which takes longer to parse and decode than a small run takes.
// This esbuild plugin bundles the library, with those bytes in a file of their own.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { root } from "./fingerprint.js";

const PACKAGE = join(root, "node_modules/h5wasm");
const OPENING = "binaryDecode('";
const INSTANTIATING = "WebAssembly.instantiate(binary,imports)";

/** @param {string} source Emscripten's loader */
function withoutBinary(source) {
  const start = source.indexOf(OPENING);
  const decoder = /function binaryDecode\(.*?return o\}/.exec(source);
  if (start < 0 || !decoder || !source.includes(INSTANTIATING))
    throw new Error("h5wasm has changed how it holds its WebAssembly: update this script");
  let end = start + OPENING.length;
  while (source[end] !== "'") end += source[end] === "\\" ? 2 : 1;
  end += "')".length;
  writeFileSync(join(root, "dist/hdf5.wasm"), runInNewContext(`${decoder[0]};${source.slice(start, end)}`));
  copyFileSync(join(PACKAGE, "LICENSE.txt"), join(root, "dist/hdf5-LICENSE.txt"));
  // The code ends up in dist/chunks and dist/bundles.
  const reading = 'withinAddressLimit(readBinaryFile(new URL("../hdf5.wasm", import.meta.url)))';
  const imports = `import { readFileSync as readBinaryFile } from "node:fs";
    import { withinAddressLimit } from ${JSON.stringify(join(root, "src/system/library-memory.ts"))};
    import { instantiateUnhurried } from ${JSON.stringify(join(root, "src/storage/hdf5/instantiate.ts"))};`;
  const loader = `${imports}${source.slice(0, start)}${reading}${source.slice(end)}`;
  return loader.replace(INSTANTIATING, "instantiateUnhurried(binary,imports)");
}

/** @type {import("esbuild").Plugin} */
export const bundleHdf5 = {
  name: "hdf5",
  setup(build) {
    build.onResolve({ filter: /^h5wasm\/node$/ }, () => ({ path: join(PACKAGE, "dist/node/hdf5_hl.js") }));
    build.onLoad({ filter: /hdf5_util\.js$/ }, ({ path }) => ({ contents: withoutBinary(readFileSync(path, "utf8")) }));
  },
};
