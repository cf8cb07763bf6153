import { expect, test } from "vitest";
import { solve } from "../support/solve.js";

// A vortex of mass pi and charge 1, about (1, -0.5) and with the wave vector (0.4, 0.7): Lz = pi (1 + 1*0.7 + 0.5*0.4).
const VORTEX = "(x - 1 + i*(y + 0.5))*exp(-((x-1)^2 + (y+0.5)^2)/2 + i*(0.4*x + 0.7*y))";
const EXACT = 1.9 * Math.PI;

async function angularMomentum(method, grid, u = VORTEX) {
  const { summary } = await solve({
    grid: { x: [-7, 8], y: [-8, 7.5], ...grid },
    equation: { kinetic: 0.5 },
    initial: { u },
    time: { end: 0.01, steps: 1 },
    method,
  });
  return summary.invariants.angular_momentum.initial;
}

test.each(["periodic", "dirichlet", "neumann"])("spectral sums with %s axes", async (boundary) => {
  expect(await angularMomentum({ scheme: "split-step" }, { intervals: [48, 40], boundary })).toBeCloseTo(EXACT, 8);
});

test("in 3D it is that about the z axis", async () => {
  const u = `${VORTEX}*exp(-z^2/2 + i*z)/pi^0.25`;
  expect(await angularMomentum({}, { z: [-6, 6], intervals: [40, 40, 24] }, u)).toBeCloseTo(EXACT, 8);
});

test.each([
  [{ scheme: "crank-nicolson", space: "central" }, 2],
  [{ scheme: "crank-nicolson", space: "compact" }, 4],
  [{ scheme: "galerkin", degree: 2 }, 4],
])("%o converges at its order", async (method, order) => {
  const errorOn = async (intervals) => Math.abs((await angularMomentum(method, { intervals })) - EXACT);
  expect(Math.log2((await errorOn([40, 32])) / (await errorOn([80, 64])))).toBeGreaterThan(order - 0.2);
});
