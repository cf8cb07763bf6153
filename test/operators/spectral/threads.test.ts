import { expect, it } from "vitest";
import { expectSameOnThreads } from "../../schemes/invariance.js";

const packet = (intervals, boundary) => ({
  grid: { x: [-30, 30], intervals, boundary },
  equation: { kinetic: 1 },
  exact: { u: "exp((-x^2 + 2*i*x - 4*i*t)/(1 + 4*i*t))/sqrt(1 + 4*i*t)" },
  time: { end: 0.5, steps: 2 },
  method: { scheme: "split-step" },
  output: { snapshots: 1 },
});

it.each([
  [40000, "periodic"],
  [32771, "periodic"],
  [65540, "dirichlet"],
  [32769, "neumann"],
])("shares one line of %i %s intervals without changing a bit", async (intervals, boundary) => {
  const { summary } = await expectSameOnThreads(packet(intervals, boundary), [3]);
  expect(summary.error.u.max).toBeLessThan(1e-13);
});

// One thread takes whole planes, and three share out their rows and panels.
it.each([
  [[30, 22, 8], "periodic"],
  [[67, 64, 8], "dirichlet"],
  [
    [16, 11, 9],
    ["neumann", "periodic", "dirichlet"],
  ],
])("solves Poisson's equation on %j intervals, %j, without changing a bit", async (intervals, boundary) => {
  const runFile = {
    grid: { x: [-6, 6], y: [-6, 6], z: [-6, 6], intervals, boundary },
    equation: { kinetic: 1, poisson: { coupling: -1 } },
    initial: { u: "exp(-(x-0.3)^2 - y^2 - z^2 + i*(x + 2*y - z))" },
    time: { end: 0.02, steps: 2 },
    method: { scheme: "split-step" },
    output: { snapshots: 1 },
  };
  await expectSameOnThreads(runFile, [3]);
});
