// What the schemes with a Poisson term must have in common.
import { expect, test } from "vitest";
import { save } from "../problem/problems.js";
import { drift, example, maxDifference, solve } from "../support/solve.js";

const CNCFD = { scheme: "crank-nicolson", space: "compact", tolerance: 1e-14 };

function complexNpy(values, shape) {
  const header = `${`{'descr': '<c16', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(117)}\n`;
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, "latin1"), Buffer.from(values.buffer)]);
}

test("CNCFD keeps mass and energy over 1000 steps, with a background and a nonlinearity", async () => {
  const set = {
    method: CNCFD,
    "grid.intervals": 200,
    "grid.x": [-4, 5],
    "parameters.trap": 1,
    "equation.nonlinearity": "rho^2",
    "equation.poisson.background": 0.1,
    "time.end": 5,
    "time.steps": 1000,
  };
  const { diagnostics } = await solve(example("zhang-gaussian"), { threads: 1, set });
  expect(drift(diagnostics.mass)).toBeLessThan(1e-11);
  expect(drift(diagnostics.energy)).toBeLessThan(1e-11);
});

test("split-step reaches the limits of Zhang's problem", async () => {
  for (const [trap, b, modulus] of [
    [0, 5, 0.6280303],
    [1, -5, 0.8765758],
  ]) {
    const set = {
      method: { scheme: "split-step", order: 4 },
      "grid.intervals": 256,
      "time.steps": 20,
      "parameters.trap": trap,
      "parameters.b": b,
    };
    const { summary } = await solve(example("zhang-gaussian"), { threads: 1, set });
    expect(summary.max_abs.u).toBeCloseTo(modulus, 6);
    expect(summary.invariants.energy.final).toBeCloseTo((1 + trap) / 4 + b * (2 - 1 / Math.sqrt(8 * Math.PI)), 7);
  }
});

test.each([1, 2, 3])("a ground state with a Poisson term stands still under split-step in %iD", async (dimensions) => {
  const names = ["x", "y", "z"].slice(0, dimensions);
  const runFile = {
    grid: { ...Object.fromEntries(names.map((name) => [name, [-6, 6]])), intervals: 24, boundary: "dirichlet" },
    equation: {
      kinetic: 0.5,
      potential: `(${names.map((name) => `${name}^2`).join("+")})/2`,
      poisson: { coupling: -3, background: 0.02 },
    },
  };
  const { summary, fields } = await solve(runFile, { threads: 1, groundState: true });
  const file = save(
    `ground-${dimensions}.npy`,
    complexNpy(
      fields.u,
      names.map(() => 25),
    ),
  );
  const moved = await solve(
    { ...runFile, initial: { u: { file } }, time: { end: 0.2, steps: 10 }, method: { scheme: "split-step", order: 4 } },
    { threads: 1 },
  );
  const [cos, sin] = [Math.cos(0.2 * summary.chemical_potential), Math.sin(0.2 * summary.chemical_potential)];
  const turned = fields.u.map((value, at) =>
    at % 2 === 0 ? cos * value + sin * fields.u[at + 1] : cos * value - sin * fields.u[at - 1],
  );
  expect(maxDifference(moved.fields.u, turned)).toBeLessThan(1e-7);
  expect(moved.summary.invariants.energy.final).toBeCloseTo(summary.energy, 9);
});
