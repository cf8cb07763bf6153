// A failure names only causes that the file has.
import { expect, test } from "vitest";
import { resolveProblem } from "../../src/problem/resolve.js";
import { withSettings } from "../../src/problem/settings.js";
import { energyError, stagnationError } from "../../src/schemes/ground-state/failure.js";
import { solve } from "../support/solve.js";

const LINE = {
  grid: { x: [-4, 4], intervals: 16 },
  equation: { kinetic: 1 },
  initial: { u: "exp(-x^2)" },
  time: { end: 1, steps: 10 },
};
const PLANE = { "grid.y": [-4, 4], "grid.intervals": 8, "grid.boundary": "dirichlet" };
/** Not finite in the middle of the third step only. */
const POLE = "(t == 0.25)/(t != 0.25)";

// biome-ignore format: a table
test.each([
  [{ "method.scheme": "leapfrog", "time.end": 999, "time.steps": 999 }, /no longer finite.*step too long/, /collapse|formula|equation\./],
  [{ "method.scheme": "crank-nicolson", "equation.potential": "POLE" }, /tridiagonal.*equation\.potential that is not finite/, /gain|collapse/],
  [{ ...PLANE, "method.scheme": "crank-nicolson", "equation.potential": "POLE" }, /equation\.potential that is not finite/, /nonlinear/],
  [{ ...PLANE, "method.scheme": "galerkin", "equation.potential": "POLE" }, /Galerkin.*too long for the potential,/, /nonlinear/],
  [{ method: { scheme: "crank-nicolson", nonlinear: "trapezoidal" }, "equation.potential": "1e5*sin(99*t)" }, /change of the potential/, /nonlinear term|blows/],
  [{ "method.scheme": "crank-nicolson", "equation.nonlinearity": "-1e3*rho^3", "method.nonlinear": "midpoint-explicit" }, /nonlinear term/, /potential/],
])("%j", async (settings, named, absent) => {
  const runFile = withSettings({ ...LINE, parameters: { POLE } }, settings);
  const { kind, message } = await solve(runFile).catch((error) => error);
  expect([kind, message]).toEqual(["numerical", expect.stringMatching(named)]);
  expect(message).not.toMatch(absent);
});

test.each([
  [{ "equation.potential": 99 }, "given that the potential reaches 99."],
  [{ "equation.nonlinearity": "99*rho" }, "given that the nonlinearity reaches 99."],
  [{ "equation.potential": 1, "time.steps": 2 }, "a strong potential lowers it."],
])("a stability warning for %j", async (settings, words) => {
  const brief = { "method.scheme": "runge-kutta", "grid.intervals": 8, "time.end": 0.1, "time.steps": 1 };
  const long = "time.steps" in settings && { "time.end": 4 };
  const { summary } = await solve(withSettings(LINE, { ...brief, ...settings, ...long }));
  expect(summary.warnings.join()).toContain(words);
});

test.each([
  [{}, false, /^[^.]*\.\d*\. Give a closer/, /equation\./],
  [{ potential: "x^2" }, false, /nearly equal energy/, /nonlinearity|wall|self-bound/],
  [{ potential: "x^2" }, true, /Dirichlet wall/, /nonlinearity|self-bound/],
  [{ nonlinearity: "-(x > 0)*rho" }, false, /self-bound/, /smooth|potential/],
  [{ nonlinearity: "floor(rho)" }, false, /not smooth/, /potential/],
])("a stagnant ground state of %j", async (terms, hasHighWall, named, absent) => {
  const problem = await resolveProblem({ ...LINE, equation: { kinetic: 1, ...terms } }, { groundState: true });
  const { message } = stagnationError(problem, hasHighWall, 0.5, 1000);
  expect(message).toMatch(named);
  expect(message).not.toMatch(absent);
  expect(energyError(problem).message.includes("nonlinearity")).toBe("nonlinearity" in terms);
});
