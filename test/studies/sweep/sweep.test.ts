import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openResult } from "../../../src/storage/read-result.js";
import { shareOf } from "../../../src/studies/sweep/local.js";
import { pointsOf } from "../../../src/studies/sweep/plan.js";
import { sweep } from "../../../src/studies/sweep/sweep.js";
import { PACKET, saveRunFile, writerOf } from "../../storage/real-run.js";
import { psigrid, startPsigrid, temporaryFolder } from "../../support/cli.js";
import { sameBits, solve } from "../../support/solve.js";

const BRIEF = { ...PACKET, time: { end: 0.1, steps: 20 }, output: { snapshots: 2 } };

async function expectAsPlainRun(runFile, { parameters, output }) {
  const result = await openResult(output);
  onTestFinished(result.close);
  const plain = await solve(runFile, { set: parameters });
  expect([...result.times]).toEqual(plain.times);
  expect(sameBits(result.read("u", -1).values, plain.fields.u)).toBe(true);
}

test("a sweep runs the product of its lists, goes on past a failure, and skips what is finished", async () => {
  const folder = temporaryFolder();
  const out = join(folder, "sweep");
  const lists = ["--vary", "grid.intervals=[16,8]", "--vary", `equation.potential="max(x, y)",1e5*i`];
  const command = ["sweep", saveRunFile(folder, BRIEF), ...lists, "--out", out, "--vary"];
  const first = await psigrid([...command, "parameters.g=1", "--json"]);
  expect(first.code, first.stderr).toBe(3);
  const { points, files, status } = first.json;
  expect(status).toBe("failed");
  expect(points).toMatchObject([
    {
      parameters: { "grid.intervals": [16, 8], "equation.potential": "max(x, y)", "parameters.g": 1 },
      status: "completed",
    },
    { status: "failed", failure: { kind: "numerical" } },
  ]);
  await expectAsPlainRun(BRIEF, points[0]);
  expect(JSON.parse(readFileSync(files.json, "utf8")).points).toEqual(points);
  const [head, row] = readFileSync(files.csv, "utf8").split("\n");
  expect(head).toMatch(/^grid.intervals,equation.potential,parameters.g,status,file,.*invariants.mass.final/);
  expect(row).toContain(`"[16,8]","max(x, y)",1,completed,${basename(points[0].output)},`);
  expect(readFileSync(files.plot).toString("latin1", 1, 4)).toBe("PNG");

  const finishedAt = statSync(points[0].output).mtimeMs;
  const grown = await psigrid([...command, "parameters.g=-2,1"]);
  expect(grown.stdout).toMatch(/max\(x, y\) +-2 +completed.*2 of 4 points completed/s);
  expect(statSync(points[0].output).mtimeMs).toBe(finishedAt);
});

test("one bad point stops the sweep before any runs", async () => {
  const out = join(temporaryFolder(), "sweep");
  for (const [vary, message] of [
    [{ "grid.intervals": [16, 2] }, /grid.intervals.*at the point grid.intervals = 2/s],
    [{ "equation.potential": ["x", "1/x"] }, /equation.potential.*at the point/s],
    [{ "parameters.gg": [1] }, /parameters.gg.*Did you mean/is],
    [{ "parameters.g": [1, 1] }, /listed twice/],
    [{ "parameters.g": [] }, /needs a list/],
    [{ "output.file": ["a.h5"] }, /--out/],
    [{}, /--vary/],
  ]) {
    await expect(sweep(BRIEF, { vary, out })).rejects.toThrow(message);
  }
  expect(existsSync(out)).toBe(false);
});

test("a changed run file or input file is not taken for a finished point", async () => {
  const folder = temporaryFolder();
  const file = join(folder, "potential.txt");
  writeFileSync(file, "0\n1\n2\n3\n");
  const runFile = {
    ...BRIEF,
    grid: { x: [0, 1], intervals: 4 },
    equation: { ...BRIEF.equation, potential: { file } },
    initial: { u: "1" },
  };
  const options = { vary: { "parameters.g": [1] }, out: join(folder, "sweep") };
  const planned = { ...options, slurm: { dryRun: true } };
  expect((await sweep(runFile, options)).status).toBe("completed");
  expect((await sweep({ title: "renamed", ...runFile }, planned)).points).toMatchObject([{ status: "completed" }]);
  await expect(sweep(runFile, { ...options, set: { "time.steps": 21 } })).rejects.toThrow(/another problem.*--force/);
  writeFileSync(file, "0\n1\n2\n4\n");
  await expect(sweep(runFile, options)).rejects.toThrow(/another problem/);
  const [point] = (await sweep(runFile, { ...options, force: true })).points;
  await expectAsPlainRun(runFile, point);
});

test("a stopped or killed point is resumed, and a killed one does not stop the sweep", async () => {
  const folder = temporaryFolder();
  const out = join(folder, "sweep");
  const runFile = { ...BRIEF, time: { end: 10, steps: 60_000 } };
  const options = ["--vary", "parameters.g=1,2,3", "--out", out, "--jobs", "1", "--json"];
  const { child, finished } = startPsigrid(["sweep", saveRunFile(folder, runFile), ...options]);
  process.kill(await writerOf(join(out, "g=1.h5")), "SIGKILL");
  await writerOf(join(out, "g=2.h5"));
  child.kill("SIGTERM");
  const { code, json } = await finished;
  expect(code).toBe(143);
  expect(json.points).toMatchObject([
    { status: "failed", failure: { message: expect.stringContaining("SIGKILL") } },
    { status: "stopped" },
    { status: "pending" },
  ]);

  const inode = statSync(join(out, "g=2.h5")).ino;
  const { status, points } = await sweep(runFile, { vary: { "parameters.g": [1, 2] }, out });
  expect(status).toBe("completed");
  expect(statSync(join(out, "g=2.h5")).ino).toBe(inode);
  await expectAsPlainRun(runFile, points[1]);
});

test("points get names of their own that are safe on any system", () => {
  const names = (vary) => pointsOf({ vary, folder: "out" }).map(({ name }) => name);
  expect(names({ "time.dt": [1e-7], "parameters.g": [-0.5, 10] })).toEqual(["g=-0.5_dt=1e-7", "g=10_dt=1e-7"]);
  expect(names({ "time.tolerance": [1], "method.tolerance": [2] })).toEqual(["method.tolerance=2_time.tolerance=1"]);
  const awkward = names({ title: ["a/b", "a*b", "A*b", "../..", "x".repeat(300), "x".repeat(301), "ψ", ""] });
  expect(new Set(awkward.map((name) => name.toLowerCase())).size).toBe(8);
  for (const name of awkward) expect(name).toMatch(/^title=[\w.~+-]{0,40}$/);
});

test("cores go to more points first, and to more threads only when points or memory run short", () => {
  const point = { threads: 64, memoryBytes: 1 };
  const free = { cores: 16, bytes: 100, jobs: Infinity };
  expect([40, 16, 5, 1].map((waiting) => shareOf(point, free, waiting))).toEqual([1, 1, 3, 16]);
  expect(shareOf({ ...point, memoryBytes: 50 }, free, 40)).toBe(8);
  expect(shareOf(point, { ...free, jobs: 4 }, 40)).toBe(4);
  expect(shareOf({ ...point, threads: 2 }, free, 1)).toBe(2);
});
