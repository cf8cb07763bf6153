import { expect, test } from "vitest";
import { drift, example, solve } from "../../support/solve.js";

const ZHANG = { method: { scheme: "semi-implicit" }, "parameters.L": 16, "grid.intervals": 512 };
const zhang = (set) => solve(example("zhang-gaussian"), { threads: 1, set: { ...ZHANG, ...set } });

test("the two-level mass is exact while the mass is not", async () => {
  const { diagnostics, summary } = await zhang({
    "parameters.trap": 1,
    "equation.nonlinearity": "rho",
    "time.steps": 512,
  });
  expect(drift(diagnostics.two_level_mass)).toBeLessThan(1e-11);
  expect(drift(diagnostics.mass)).toBeGreaterThan(1e-6);
  expect(summary.warnings).toEqual([]);
});

test("a step too long for the explicit term gets a warning, and loses mass as it should", async () => {
  const { summary } = await zhang({ "time.steps": 32 });
  expect(summary.warnings[0]).toMatch(/stability limit of semi-implicit.*time.steps = 78/);
  expect(summary.invariants.mass.final).toBeCloseTo(0.922, 3);
  expect((await zhang({ "time.steps": 78 })).summary.warnings).toEqual([]);
  await expect(zhang({ "time.steps": 24 })).rejects.toMatchObject({ kind: "numerical" });
});

test("rough data do not blow up in the first step", async () => {
  const { diagnostics } = await zhang({
    "initial.u": "exp(-abs(x))",
    "grid.intervals": 4096,
    "equation.poisson.coupling": 0.5,
  });
  expect(drift(diagnostics.mass)).toBeLessThan(0.01);
});

test.each([1, 2])("wall data and a source keep order 2 in %iD", async (dimensions) => {
  const wave = {
    grid: { x: [0, 2], ...(dimensions === 2 && { y: [0, 1] }), intervals: 32, boundary: "dirichlet" },
    parameters: { wave: `exp(i*(x${dimensions === 2 ? "+y" : ""}-3*t))` },
    equation: { kinetic: 1, potential: "x*t", nonlinearity: "rho", source: `(${2 - dimensions}-x*t)*wave` },
    exact: { u: "wave" },
    walls: { u: "exact" },
    time: { end: 0.5, steps: 1 },
    method: { scheme: "semi-implicit" },
  };
  const errors = [];
  for (const steps of [40, 320])
    errors.push((await solve(wave, { threads: 1, set: { "time.steps": steps } })).summary.error.u.l2);
  expect(Math.abs(Math.log2(errors[0] / errors[1]) / 3 - 2)).toBeLessThan(0.2);
});

// The order of a whole run would forgive a start whose error is of order 2.
test("the explicit start errs by dt^3 where V and g depend on t", async () => {
  const error = async (dt) => {
    const { summary } = await solve({
      grid: { x: [0, 1], intervals: 8 },
      equation: { kinetic: 1, potential: "t", nonlinearity: "(1+t)*rho" },
      exact: { u: "exp(-i*(t+t^2))" },
      time: { end: dt, steps: 1 },
      method: { scheme: "semi-implicit" },
    });
    return summary.error.u.max;
  };
  expect(Math.log2((await error(0.02)) / (await error(0.01)))).toBeCloseTo(3, 1);
});
