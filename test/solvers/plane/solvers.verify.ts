import { expect, test } from "vitest";
import { expectSameOnThreadPerRow, expectSameOnThreads } from "../../schemes/invariance.js";
import { RUNS } from "./runs.js";
import { recover, square } from "./support.js";

test.each(Object.keys(RUNS))("2, 3 and 7 threads give the bits of 1 for %s", (name) =>
  expectSameOnThreads(RUNS[name], [2, 3, 7]),
);

test.each(["fft", "multigrid"])("%s gives the same bits on a thread for each row, if asked for more", (solver) => {
  const run = RUNS["an odd torus with a moving complex potential"];
  const grid = { ...run.grid, intervals: [40, 5] };
  return expectSameOnThreadPerRow({ ...run, grid, method: { ...run.method, solver } }, 5);
});

test.each([140, 280, 560])(
  "multigrid on %s intervals converges where a last level of 140 is too large for elimination",
  (intervals) => {
    const W = (x, y) => -4000 * Math.exp(-300 * ((x - 0.5) ** 2 + (y - 0.5) ** 2));
    expect(recover("multigrid", { axes: square(intervals), W }).error).toBeLessThan(1e-10);
  },
);
