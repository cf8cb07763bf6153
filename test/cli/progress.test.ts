import { expect, test } from "vitest";
import { describeProgress } from "../../src/cli/progress.js";

test("a run counts steps in time, and a search counts iterations", () => {
  const progress = { t: 1.5, step: 300, fraction: 0.5, stepsPerSecond: 950, secondsLeft: Infinity };
  expect(describeProgress(progress, "fixed")).toBe("t = 1.5, step 300, 950 steps/s");
  expect(describeProgress(progress, "ground-state")).toBe("iteration 300, 950 iterations/s");
});
