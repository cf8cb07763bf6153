import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/installation.js";
import { BYTECODE_SUFFIX } from "../../src/system/bundle.js";

const bundled = (name) => packagePath(`dist/bundles/${name}`);

test.for(["cli.js", "solver.js", "writer.js"])("a plain Node accepts the bytecode of %s", (name) => {
  const script = `const [source, cachedData] = process.argv.slice(1).map((path) => fs.readFileSync(path));
    new vm.Script(String(source), { cachedData }).cachedDataRejected`;
  const args = ["--print", script, bundled(name), bundled(name + BYTECODE_SUFFIX)];
  expect(execFileSync(process.execPath, args, { encoding: "utf8", env: {} }).trim()).toBe("false");
});

test.for([
  ["missing", undefined],
  ["empty", 0],
  ["cut short", 1000],
] as const)("a bundle loads when its bytecode is %s", ([, bytes]) => {
  const folder = mkdtempSync(packagePath(".cache/bundle-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of ["load.cjs", "solver.js"]) copyFileSync(bundled(name), join(folder, name));
  const bytecode = `solver.js${BYTECODE_SUFFIX}`;
  if (bytes !== undefined) writeFileSync(join(folder, bytecode), readFileSync(bundled(bytecode)).subarray(0, bytes));
  const script = 'typeof require(process.argv[1]).loadBundle("solver").default';
  const args = ["--print", script, join(folder, "load.cjs")];
  expect(execFileSync(process.execPath, args, { encoding: "utf8", env: {} }).trim()).toBe("function");
});
