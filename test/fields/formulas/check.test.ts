import { expect, it } from "vitest";
import { withSettings } from "../../../src/problem/settings.js";
import { withJitter } from "../../support/jitter.js";
import { solve } from "../../support/solve.js";

const BASE = {
  grid: { x: [-2, 2], y: [0, 1], intervals: 4 },
  equation: { kinetic: 1 },
  initial: { u: "1" },
  time: { end: 1, steps: 1 },
};
const WALLS = { "grid.boundary": "dirichlet", "method.scheme": "adi" };

it.each([
  [
    { "equation.potential": "1/(x^2 + (y - 0.5)^2)" },
    /^equation.potential: .* is not finite at x = 0, y = 0.5\. Look for/,
  ],
  [{ "initial.u": "i*sqrt(1 - x^2)" }, /^initial.u: .* at x = -2, y = 0\./],
  [{ "exact.u": "1/(1 - t)" }, /^exact.u: .* t = 1\./],
  [{ ...WALLS, "walls.u": "1/(y - 1)" }, /^walls.u: .* at x = -2, y = 1\./],
  [
    { "initial.u": "x", "equation.nonlinearity": "log(rho)" },
    /^equation.nonlinearity: .* at x = 0, .*log\(rho \+ 1e-30\)/,
  ],
  [{ ...WALLS, "walls.u": "y - 0.5", "equation.nonlinearity": "log(rho)" }, /^equation.nonlinearity: .* at x = -2/],
  [{ grid: { x: [0, 1], intervals: 4 }, "equation.dispersion": "1/k" }, /^equation.dispersion: .* at k = 0\./],
])("names the key and the first point that is not finite: %j", async (set, message) => {
  await expect(solve(withSettings(BASE, set), { threads: 1 })).rejects.toThrow(message);
});

it("names the same point on any number of threads", async () => {
  const runFile = withSettings(BASE, { "equation.potential": "log(0.5 - y)", "grid.intervals": 64 });
  const error = await withJitter(3, () => solve(runFile, { threads: 3 }).catch((error) => error));
  expect(error.message).toMatch(/at x = -2, y = 0.5\./);
});

it("asks of wall data only that they are finite on the walls", async () => {
  const { fields } = await solve(withSettings(BASE, { ...WALLS, "walls.u": "t/(x + i*(y - 0.5))" }));
  const at = (column, row) => [...fields.u.slice(2 * (5 * row + column), 2 * (5 * row + column + 1))];
  expect([at(4, 2)[0], at(0, 2)[0], at(2, 0)[1], at(2, 4)[1]]).toEqual([0.5, -0.5, 2, -2]);
});
