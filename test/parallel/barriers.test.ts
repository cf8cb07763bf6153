import { expect, test } from "vitest";
import { barriersPerStep } from "../../scripts/bench/barriers.js";
import { trap, trapGroundState } from "../../scripts/bench/problems.js";
import { packagePath } from "../../src/installation.js";

const solvedBy = (solver) => trap(128, { method: { scheme: "crank-nicolson", solver } });

// The counts of release 0.1.0, over the same steps. `npm run bench -- barriers` counts them afresh.
test.each([
  ["a nonlinear step with fft", solvedBy("fft"), 24, 57.8],
  ["a nonlinear step with multigrid", solvedBy("multigrid"), 24, 101.8],
  ["a ground-state iteration", trapGroundState(256), 12, 49.9],
])("%s passes at most half as many barriers as in the first release", async (_, runFile, steps, released) => {
  const count = await barriersPerStep(packagePath("."), runFile, 2, steps);
  expect(count).toBeGreaterThan(3);
  expect(count).toBeLessThanOrEqual(released / 2);
});
