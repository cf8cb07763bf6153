import { expect, test } from "vitest";
import { maxDifference, solve } from "../support/solve.js";

/** A pulse of 10 kW and 50 fs in a photonic crystal fibre, with `ps` for the unit of the retarded time. */
const FIBRE = {
  parameters: { ps: 1, beta2: "-1.183e-2*ps^2", gamma: 0.11, omega0: "2*pi*299.792458/0.835/ps" },
  grid: { x: ["-0.390625*ps", "0.390625*ps"], intervals: 512 },
  equation: {
    kinetic: "-beta2/2",
    nonlinearity: "-gamma*rho",
    steepening: ["-gamma/omega0", "-gamma/omega0"],
    raman: { fraction: 0.18, tau1: "0.0122*ps", tau2: "0.032*ps" },
  },
  initial: { u: "100*sech(x/(0.0284*ps))" },
  time: { end: 0.001, steps: 50 },
};

test.each([
  ["split-step", {}],
  ["adaptive Runge-Kutta", { "method.scheme": "runge-kutta", "time.tolerance": 1e-10 }],
])("Raman and steepening in %s give one field in seconds and in picoseconds", async (_, set) => {
  const inPicoseconds = await solve(FIBRE, { set });
  const inSeconds = await solve(FIBRE, { set: { ...set, "parameters.ps": 1e-12 } });
  expect(inSeconds.summary.steps).toBe(inPicoseconds.summary.steps);
  expect(maxDifference(inSeconds.fields.u, inPicoseconds.fields.u)).toBeLessThan(1e-9);
});

// Rescaled formulas divide rho by its unit at once. Here it meets a constant of its own size.
test.each([
  ["rho > n/3", 2 / 3],
  ["atan2(rho, n/9)", Math.atan(9) - Math.log(82) / 18],
  ["rho/(n + rho)", 1 - Math.LN2],
  ["log(rho) - log(n)", -1],
])("the energy of g = %s is right at any density", async (nonlinearity, perMass) => {
  for (const n of [1e-30, 1, 1e30]) {
    const { summary } = await solve({
      parameters: { n },
      grid: { x: [0, 1], intervals: 4 },
      equation: { kinetic: 1, nonlinearity },
      initial: { u: "sqrt(n)" },
      time: { end: 1, steps: 1 },
    });
    expect(summary.invariants.energy.initial / n, `at ${n}`).toBeCloseTo(perMass, 12);
  }
});
