import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { prepare } from "../../src/run/prepare.js";
import { startStopwatch } from "../../src/run/timing.js";
import { scale, serialFraction } from "../../src/studies/scale.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { PACKET, saveRunFile } from "../support/run-files.js";

test("strong scaling reports every count, with shares of time that add up", async () => {
  const cwd = temporaryFolder();
  const many = availableParallelism() + 1;
  const runFile = saveRunFile(cwd, PACKET, { "grid.intervals": [32, 4 * many], "time.steps": 50 });
  const { json, stderr } = await psigrid(["scale", runFile, "--threads", `1,${many}`, "--repeats", "2", "--json"], {
    cwd,
  });
  expect(json).toMatchObject({ mode: "strong", identical: true, repeats: 2, machine: { node: process.versions.node } });
  expect(json.rows).toMatchObject([
    { threads: 1, speedup: 1, waiting: 0, oversubscribed: false },
    { threads: many, oversubscribed: true },
  ]);
  const { phases, waiting, speedup, efficiency, seconds_per_step } = json.rows[1];
  expect(Object.keys(phases).length).toBeGreaterThan(1);
  expect(Object.values(phases).reduce((sum, share) => sum + share, waiting)).toBeCloseTo(1, 9);
  expect(speedup).toBeCloseTo(json.rows[0].seconds_per_step / seconds_per_step, 9);
  expect(efficiency).toBeCloseTo(speedup / many, 9);
  expect(stderr).toContain("share cores");
  expect(readFileSync(`${cwd}/${json.files.csv}`, "utf8")).toMatch(/^threads,intervals,seconds_per_step.*\n1,32x\d+,/);
  expect(readFileSync(`${cwd}/${json.files.plot}`).toString("latin1", 1, 4)).toBe("PNG");
});

test("weak scaling lengthens the last axis", async () => {
  const study = await scale(PACKET, { threads: [1, 2], weak: true, repeats: 1, steps: 5, out: temporaryFolder() });
  expect(study).toMatchObject({
    mode: "weak",
    steps: 5,
    identical: true,
    rows: [{ intervals: [32, 24] }, { intervals: [32, 48] }],
  });
});

test("the digest that confirms identical fields tells one step from the next", async () => {
  const stopwatch = await startStopwatch(await prepare(PACKET, {}));
  const before = await stopwatch.digest();
  expect((await stopwatch.time(1)).steps).toBe(1);
  expect(await stopwatch.digest()).not.toBe(before);
});

test("the serial fraction inverts the laws of Amdahl and Gustafson", () => {
  const amdahl = (threads) => 1 / (0.1 + 0.9 / threads);
  const gustafson = (threads) => 0.1 + 0.9 * threads;
  for (const base of [1, 2]) {
    expect(serialFraction(amdahl(8) / amdahl(base), 8, base, false)).toBeCloseTo(0.1, 12);
    expect(serialFraction(gustafson(8) / gustafson(base), 8, base, true)).toBeCloseTo(0.1, 12);
  }
});
