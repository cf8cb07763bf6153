import { existsSync, linkSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { groundState, openResult, run, sweep } from "../../src/index.js";
import { moveAside } from "../../src/storage/paths.js";
import { bytesOfResult } from "../storage/edits.js";
import { temporaryFolder } from "../support/cli.js";

const disk = vi.hoisted(() => ({ beforeChange: () => {} }));

vi.mock("node:fs", async (importOriginal) => {
  const fs = await importOriginal();
  const watched = ["linkSync", "copyFileSync", "renameSync"].map((name) => [
    name,
    (...args) => {
      disk.beforeChange(name);
      return fs[name](...args);
    },
  ]);
  return { ...fs, ...Object.fromEntries(watched) };
});

const TRAP = { grid: { x: [-6, 6], intervals: 32 }, equation: { kinetic: 0.5, potential: "x^2/2" } };
const time = { end: 0.1, steps: 10 };

test("a run that starts from its own result advises --out, and under --force keeps the input", async () => {
  const folder = realpathSync(temporaryFolder());
  const [out, soft, hard, kept] = ["trap.h5", "soft.h5", "hard.h5", "trap.input.h5"].map((name) => join(folder, name));
  await groundState(TRAP, { out });
  symlinkSync("trap.h5", soft);
  linkSync(out, hard);
  const ground = bytesOfResult(out);
  const from = (file) => ({ ...TRAP, initial: { u: { file } }, time });
  for (const [input, output] of [
    [out, out],
    [soft, out],
    [out, soft],
    [hard, out],
  ]) {
    const { message } = await run(from(input), { out: output }).catch((error) => error);
    expect(message).toMatch(/is an input of this run.*--out/);
    expect(message).not.toContain("--force");
  }

  const { warnings } = await run(from(soft), { out, force: true });
  expect(warnings).toEqual([expect.stringContaining(`is kept as ${kept}`)]);
  expect(bytesOfResult(kept)).toEqual(ground);
  const result = await openResult(out);
  result.close();
  expect(result.times.at(-1)).toBe(0.1);
  expect(result.attributes.run_file).toContain(kept);

  const first = bytesOfResult(out);
  await run(from(out), { out, force: true });
  expect([kept, join(folder, "trap.input-2.h5")].map(bytesOfResult)).toEqual([ground, first]);
});

test("a potential's file and the run file are inputs too", async () => {
  const folder = temporaryFolder();
  const [table, runFile] = ["v.txt", "run.json"].map((name) => join(folder, name));
  const values = "1\n".repeat(32);
  writeFileSync(table, values);
  const equation = { kinetic: 1, potential: { file: "v.txt" } };
  writeFileSync(runFile, JSON.stringify({ ...TRAP, equation, initial: { u: "exp(-x^2)" }, time }));
  await expect(run(runFile, { out: runFile })).rejects.toThrow(/is an input of this run/);
  await run(runFile, { out: table, force: true });
  expect(readFileSync(join(folder, "v.input.txt"), "utf8")).toBe(values);
});

test("a sweep does not erase its own input", async () => {
  const out = temporaryFolder();
  const options = { vary: { "equation.kinetic": [1] }, out };
  const [{ output }] = (await sweep({ ...TRAP, initial: { u: "exp(-x^2)" }, time }, options)).points;
  const before = bytesOfResult(output);
  const again = sweep({ ...TRAP, initial: { u: { file: output } }, time }, { ...options, force: true });
  await expect(again).rejects.toThrow(/is an input of this sweep.*--out/);
  expect(bytesOfResult(output)).toEqual(before);
});

test.for([true, false])("a result that is moved aside is never without its checkpoint (hard links: %s)", (canLink) => {
  const folder = temporaryFolder();
  const [path, target] = ["a.h5", "b.h5"].map((name) => join(folder, name));
  writeFileSync(path, "result");
  writeFileSync(`${path}.checkpoint`, "checkpoint");
  const seen = [];
  disk.beforeChange = (name) => {
    seen.push([path, target].filter((each) => existsSync(each)).map(bytesOfResult));
    if (name === "linkSync" && !canLink) throw Object.assign(new Error("not supported"), { code: "EPERM" });
  };
  moveAside(path, target);
  disk.beforeChange = () => {};
  expect(seen).toEqual(Array(canLink ? 2 : 3).fill([["result", "checkpoint"]]));
  expect(bytesOfResult(target)).toEqual(["result", "checkpoint"]);
  writeFileSync(path, "another");
  expect(() => moveAside(path, target)).toThrow(/has just been made/);
  expect(readdirSync(folder)).toContain("a.h5");
});
