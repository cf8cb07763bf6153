import { expect, test, vi } from "vitest";
import { prepare } from "../../src/run/prepare.js";

vi.mock("../../src/system/cores.js", async (original) => ({ ...(await original()), physicalCores: () => 128 }));

const MULTIGRID = { scheme: "crank-nicolson", solver: "multigrid" };

test.each([
  { intervals: [64, 64], threads: 1 },
  { intervals: [512, 512], threads: 32 },
  { intervals: [1024, 1024], method: { scheme: "adi" }, threads: 128 },
  { intervals: [1024, 1024], method: MULTIGRID, threads: 64 },
  { intervals: [2048, 2048], method: MULTIGRID, threads: 128 },
  { intervals: [16, 65_536], threads: 4 },
  { intervals: [65_536, 16], threads: 4 },
  { intervals: [128, 128, 128], threads: 128 },
  { intervals: [16_384], threads: 1 },
])("with 128 cores, $intervals by $method takes $threads threads", async ({ intervals, method, threads }) => {
  const ends = Object.fromEntries(intervals.map((_, axis) => ["xyz"[axis], [-9, 9]]));
  const runFile = {
    grid: { ...ends, intervals },
    equation: { kinetic: 1 },
    initial: { u: "1" },
    time: { end: 1, steps: 1 },
    method,
  };
  expect((await prepare(runFile, {})).threads).toBe(threads);
});
