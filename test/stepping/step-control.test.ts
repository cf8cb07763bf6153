import { expect, test } from "vitest";
import { stepFactor } from "../../src/stepping/step-control.js";

const TOLERANCE = 1e-8;

test.each([2, 3, 5])("one correction brings an error of order %i to just under the tolerance", (order) => {
  const errorAt = (dt) => TOLERANCE * dt ** order;
  for (const dt of [0.3, 0.95, 1.1, 4]) {
    const corrected = dt * stepFactor(errorAt(dt), TOLERANCE, order, 5);
    expect(corrected, `from ${dt}`).toBeGreaterThan(0.8);
    expect(corrected, `from ${dt}`).toBeLessThan(1);
  }
});

test("no error, however small or wild, changes the step by more than a factor of 5", () => {
  const factors = [0, 1e-300, 1e300, Infinity, NaN].map((error) => stepFactor(error, TOLERANCE, 5, 5));
  expect(factors).toEqual([5, 5, 0.2, 0.2, 0.2]);
});
