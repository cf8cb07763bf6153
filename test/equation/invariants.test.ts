import { describe, expect, test } from "vitest";
import { drift, example, solve } from "../support/solve.js";

const ROUNDING = 1e-11;

/** Periodic data that do not decay: the sharpest test of the sums that run along the line. */
const rough = (kinetic, nonlinearity, method, intervals = 64, steps = 200, end = 0.2) => ({
  grid: { x: [0, `${intervals}/32*pi`], intervals },
  equation: { kinetic, nonlinearity },
  initial: { u: "exp(i*x)*(1+0.4*cos(2*x))+0.3*i*sin(3*x)" },
  time: { end, steps },
  method,
});

describe.each([
  [-1, "2*rho"],
  [0.5, "2*rho"],
])("a = %d, g = %s", (kinetic, g) => {
  test.each([64, 2816])("global Ablowitz-Ladik keeps its three sums on %d points", async (intervals) => {
    const { diagnostics } = await solve(rough(kinetic, g, { scheme: "ablowitz-ladik" }, intervals, 20));
    for (const name of ["lattice_mass", "energy", "momentum_x"])
      expect(drift(diagnostics[name]), name).toBeLessThan(ROUNDING);
    expect(drift(diagnostics.mass)).toBeGreaterThan(1e-6);
  });

  test.each(["central", "fourier"])("%s leapfrog keeps its two-level mass", async (space) => {
    const { diagnostics } = await solve(rough(kinetic, g, { scheme: "leapfrog", space }, 64, 400));
    expect(drift(diagnostics.two_level_mass)).toBeLessThan(ROUNDING);
    expect(diagnostics.two_level_mass[0]).toBeCloseTo(diagnostics.mass[0], 3);
  });
});

test("the lattice's mass and energy are the sums that define them", async () => {
  const { fields, summary, axes } = await solve(rough(0.5, "2*rho", { scheme: "ablowitz-ladik" }, 64, 4));
  const { spacing: h, points } = axes[0];
  const s = (-2 * h * h) / (2 * 0.5);
  let [logarithms, bonds] = [0, 0];
  for (let j = 0; j < points; j++) {
    const [re, im] = fields.u.subarray(2 * j);
    const [nextRe, nextIm] = fields.u.subarray(2 * ((j + 1) % points));
    logarithms += (h * Math.log1p(s * (re * re + im * im))) / s;
    bonds += h * (nextRe * re + nextIm * im);
  }
  expect(summary.invariants.lattice_mass.final).toBeCloseTo(logarithms, 12);
  expect(summary.invariants.energy.final).toBeCloseTo((logarithms - bonds) / (h * h), 10);
});

test("Crank-Nicolson keeps the mass and energy of the cubic equation, and the conservative form those of any g", async () => {
  const central = { scheme: "crank-nicolson", space: "central" };
  for (const [g, nonlinear] of [
    ["2*rho", "mean-density"],
    ["4*rho/(1+rho)", "conservative"],
    ["-ln(1+rho)", "conservative"],
  ]) {
    const { diagnostics } = await solve(rough(-1, g, { ...central, nonlinear }, 64, 40));
    for (const name of ["mass", "energy"]) expect(drift(diagnostics[name]), `${name}, ${g}`).toBeLessThan(ROUNDING);
  }
  const { diagnostics } = await solve(rough(-1, "-rho^2", { ...central, nonlinear: "extrapolated" }, 64, 40));
  expect(drift(diagnostics.mass)).toBeLessThan(ROUNDING);
});

test("runge-kutta keeps the invariants of steepening on a fine run", async () => {
  const set = { "time.steps": 2000, "time.end": 0.5, method: { scheme: "runge-kutta" }, "grid.intervals": 400 };
  const { diagnostics } = await solve(example("ciegis-solitary-wave"), { set });
  const exact = { mass: 2 * Math.log(3), energy: 3.875 * Math.log(3) - 1.5, momentum_x: 4.5 * Math.log(3) - 2 };
  for (const [name, value] of Object.entries(exact)) {
    expect(diagnostics[name][0], name).toBeCloseTo(value, 9);
    expect(drift(diagnostics[name]), name).toBeLessThan(ROUNDING);
  }
});
