import { test } from "vitest";
import { expectSameInPieces, expectSameOnThreads } from "../../schemes/invariance.js";
import { RUNS } from "./runs.js";

test.each(["an odd torus with a moving complex potential", "a barrier that needs Krylov"])(
  "3 threads give the bits of 1 for %s",
  (name) => expectSameOnThreads(RUNS[name], [3]),
);

test("a resume is exact although the last level changes", () =>
  expectSameInPieces(RUNS["a well that deepens past the coarse levels"]));

test.each([
  ["multigrid", "periodic"],
  ["multigrid", "dirichlet"],
  ["fft", "dirichlet"],
])("16 threads with 8 rows each give the bits of 1 for %s with %s axes", (solver, boundary) => {
  const runFile = RUNS["an odd torus with a moving complex potential"];
  const grid = { ...runFile.grid, intervals: [150, 131], boundary };
  return expectSameOnThreads(
    { ...runFile, grid, time: { end: 0.001, steps: 1 }, method: { ...runFile.method, solver } },
    [16],
  );
});
