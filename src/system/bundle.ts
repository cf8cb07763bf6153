import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

/** V8 checks its own version and flags, but cannot tell two builds of Node apart. */
export const BYTECODE_SUFFIX = `.${process.version}-${process.platform}-${process.arch}.bytecode`;

/** Runs a script of dist/bundles and gives its exports. It is compiled afresh unless this Node has built it. */
export function loadBundle(name: string): unknown {
  const url = new URL(`${name}.js`, import.meta.url);
  const filename = fileURLToPath(url);
  const bytecode = filename + BYTECODE_SUFFIX;
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const module = { exports: {} };
  const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
  script.runInThisContext()(module, createRequire(url), url.href);
  return module.exports;
}
