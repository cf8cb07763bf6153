import { expect, test } from "vitest";
import { SOLITON } from "../support/run-files.js";
import { solve } from "../support/solve.js";

const warningsOf = async (set) => (await solve(SOLITON, { set })).summary.warnings;

test.each([
  ["a grid too coarse", { "grid.intervals": 48 }, /spectrum has reached the grid's limit.*Raise grid\.intervals/],
  ["a pulse that crosses the box", { time: { end: 20, steps: 2000 } }, /edge of the periodic box in x.*widen grid\.x/],
  [
    "a scheme that loses mass",
    { method: { scheme: "crank-nicolson", nonlinear: "lagged" }, "initial.u": "2*sech(x)" },
    /mass.*drifted by.*Raise time\.steps/,
  ],
  [
    "a step too long for the energy",
    { "initial.u": "2*sech(x)", "grid.intervals": 512, "time.steps": 8 },
    /energy.*drifted by/,
  ],
])("%s is warned of, once", async (_, settings, message) => {
  expect((await warningsOf(settings)).filter((warning) => message.test(warning))).toHaveLength(1);
});

test.each([
  ["a soliton", {}],
  ["a plane wave", { "exact.u": "exp(i*pi*x/10)" }],
  ["a flat field of zero energy", { "exact.u": 1, "equation.nonlinearity": 0 }],
  ["a zero field", { "exact.u": 0 }],
  ["an energy whose parts cancel", { "exact.u": "sech(x)*exp(i*x/sqrt(3))", "time.steps": 10 }],
  ["loss", { "equation.potential": "-0.5*i" }],
  ["a moving potential", { "equation.potential": "3*t" }],
])("%s raises no alarm", async (_, settings) => {
  expect(await warningsOf(settings)).toEqual([]);
});
