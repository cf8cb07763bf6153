import { copyFileSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { groundState, resume, run } from "../../src/index.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { firstOfEach } from "../schemes/cases.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, SOLITON, saveRunFile } from "../support/run-files.js";

function stopAfter(step) {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: (progress) => progress.step >= step && controller.abort() };
}

async function expectResumeToMatch(solver, runFile, between = () => {}) {
  const folder = temporaryFolder();
  const [whole, broken] = [join(folder, "whole.h5"), join(folder, "broken.h5")];
  await solver(runFile, { out: whole, threads: 1 });
  const stopped = await solver(runFile, { out: broken, threads: 1, ...stopAfter(1), checkpointEvery: 1e-9 });
  expect(stopped.status).toBe("stopped");
  between();
  // These lines are too short to share.
  const threads = runFile.grid?.y ? 2 : 1;
  expect(await resume(broken, { threads: 2 })).toMatchObject({ status: "completed", output: broken, threads });
  expect(await contentsOf(broken)).toEqual(await contentsOf(whole));
}

const cases = firstOfEach(({ scheme, kind }) => `${scheme} ${kind === "adaptive"}`);
test.each(cases)("through the files: $name", ({ runFile }) => expectResumeToMatch(run, runFile));

test("a ground state resumes too", () =>
  expectResumeToMatch(groundState, {
    grid: { x: [-8, 8], y: [-8, 8], intervals: 32 },
    equation: { kinetic: 0.5, potential: "(x^2+y^2)/2", nonlinearity: "10*rho" },
  }));

/** The files as a kill before the second checkpoint leaves them. */
async function expectToResumeFromStart(solver, runFile, between = () => {}) {
  const folder = temporaryFolder();
  const [whole, first] = [join(folder, "whole.h5"), join(folder, "first.h5")];
  const onProgress = () => {
    if (existsSync(`${first}.checkpoint`)) return;
    const began = Date.now();
    while (!existsSync(whole) && Date.now() - began < 60_000);
    copyFileSync(`${whole}.checkpoint`, `${first}.checkpoint`);
  };
  await solver(runFile, { out: whole, threads: 1, onProgress });
  copyFileSync(whole, first);
  const { blocks } = await readCheckpoint(first);
  between();
  expect(await resume(first)).toMatchObject({ status: "completed" });
  expect(await contentsOf(first)).toEqual(await contentsOf(whole));
  return Object.keys(blocks);
}

test.each(cases)("from the first checkpoint, which holds no state: $name", async ({ runFile }) => {
  expect(await expectToResumeFromStart(run, runFile)).toEqual([]);
});

test("a ground state resumes from its first checkpoint", async () => {
  const trap = {
    grid: { x: [-8, 8], intervals: 64 },
    equation: { kinetic: 1, potential: "x^2", nonlinearity: "10*rho" },
  };
  for (const guess of [{}, { initial: { u: "exp(-(x-1)^2)" } }]) {
    expect(await expectToResumeFromStart(groundState, { ...trap, ...guess })).toEqual([]);
  }
});

test.each([
  ["initial.u", ["u"]],
  ["equation.potential", ["input potential"]],
])("the first checkpoint holds what %s took from a file", async (key, blocks) => {
  const inputs = temporaryFolder();
  writeFileSync(join(inputs, "values.txt"), Array.from({ length: 128 }, (_, index) => Math.sin(index / 20)).join("\n"));
  const runFile = saveRunFile(inputs, SOLITON, { [key]: { file: "values.txt" } });
  expect(await expectToResumeFromStart(run, runFile, () => rmSync(inputs, { recursive: true }))).toEqual(blocks);
});

test("a resume needs neither the run file nor its input files", () => {
  const inputs = temporaryFolder();
  const column = (value) => Array.from({ length: 128 }, (_, index) => value((index - 64) / 3.2)).join("\n");
  writeFileSync(join(inputs, "v.txt"), column(Math.sin));
  writeFileSync(
    join(inputs, "u.txt"),
    column((x) => 1 / Math.cosh(x)),
  );
  const runFile = saveRunFile(inputs, SOLITON, {
    "equation.potential": { file: "v.txt" },
    "initial.u": { file: "u.txt" },
  });
  return expectResumeToMatch(run, runFile, () => rmSync(inputs, { recursive: true }));
});

test("a new end extends a finished run as if it had been asked for at once", async () => {
  const folder = temporaryFolder();
  const [long, extended] = [join(folder, "long.h5"), join(folder, "extended.h5")];
  const set = { "time.dt": 1 / 32, "output.every": 0.25 };
  await run(SOLITON, { out: long, set: { ...set, "time.end": 2 } });
  const first = await run(SOLITON, { out: extended, set });
  expect(await resume(extended)).toMatchObject({ status: "completed", steps: 32, error: first.error });
  await expect(resume(extended, { end: 0.5 })).rejects.toThrow(/^--end: must be later/);
  expect(await resume(extended, { end: 2 })).toMatchObject({ status: "completed", t: 2, steps: 64, warnings: [] });
  expect(await contentsOf(extended)).toEqual(await contentsOf(long));
});
