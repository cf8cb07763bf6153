import { describe, expect, test } from "vitest";
import { check } from "../../src/run/check.js";
import { maxDifference, sameBits, solve } from "../support/solve.js";
import { expectFactor, expectKick, FORCES, FREE, METHODS, velocityOf } from "./events.js";

// events.verify.ts has every pairing.
test.each(Object.entries(METHODS))("%s gets the kick of a box", (_, method) => expectKick(method, FORCES["a box"]));

test.each(Object.entries(FORCES))("steps that sample neither end get the kick of %s", (_, force) =>
  expectKick({ first: "linear" }, force),
);

test("a pulse is found backwards, and in 2D", async () => {
  const set = {
    grid: { x: [-12, 12], y: [-12, 12], intervals: 32 },
    "initial.u": "exp(-(x^2+y^2)/8)",
    "equation.potential": "y*exp(-((t + 0.77)/1e-4)^2)/(1e-4*sqrt(pi))",
    "time.end": -1,
  };
  expect(velocityOf(await solve(FREE, { set }), "y")).toBeCloseTo(1, 4);
});

test.each([
  ["a nonlinearity", { nonlinearity: "1e5*rho*(abs(t - 2.26) < 5e-6)" }, "exp(-i*exp(-x^2/4))"],
  ["a moving spot", { potential: "1e4*exp(-(x - 1e4*(t - 2.26))^2)*(abs(x) < 1)" }, "exp(-i*sqrt(pi)*(abs(x) < 1))"],
  ["a source", { source: "1e5*exp(-x^2/8)*(abs(t - 2.26) < 5e-6)" }, "(1 - i)"],
])("the pulse of %s is found", (_, terms, factor) => expectFactor(terms, factor));

test("a pulse of a wall's value is found", async () => {
  const driven = {
    grid: { x: [0, 4], intervals: 16, boundary: "dirichlet" },
    equation: { kinetic: 0.5 },
    initial: { u: 0 },
    walls: { u: "(x < 1)*max(0, 1 - ((t - 0.73)/0.005)^2)^2" },
    time: { end: 1, tolerance: 1e-8 },
    method: { scheme: "runge-kutta", space: "five-point" },
  };
  const [adaptive, fixed] = [await solve(driven), await solve(driven, { set: { "time.steps": 4000 } })];
  expect(fixed.summary.max_abs.u).toBeGreaterThan(1e-3);
  expect(maxDifference(adaptive.fields.u, fixed.fields.u)).toBeLessThan(1e-6);
});

test("a pulse too weak to matter changes no step", async () => {
  const withPulse = (height) => solve(FREE, { set: { "equation.potential": `${height}*exp(-((t - 2.26)/1e-4)^2)*x` } });
  const [weak, weaker] = [await withPulse(1e-9), await withPulse(1e-30)];
  expect(weak.summary.steps).toBeLessThan(20);
  expect(sameBits(weak.fields.u, weaker.fields.u)).toBe(true);
});

describe("time.max_step", () => {
  test("bounds the step, and rounding adds none", async () => {
    const { summary } = await solve(FREE, { set: { "time.max_step": 0.1, "output.every": 0.1 } });
    // The first steps grow from a hundredth of the way to a snapshot.
    expect(summary.steps).toBeGreaterThanOrEqual(50);
    expect(summary.steps).toBeLessThan(56);
  });

  test.each([
    [{ "time.max_step": 0 }, /time\.max_step: must be above 0/],
    [{ "time.max_step": 1e-20 }, /time\.max_step: .*too short for this run/],
    [{ time: { end: 1, steps: 5, max_step: 0.1 } }, /time\.max_step: bounds adaptive steps/],
  ])("refuses %j", (set, message) => expect(check(FREE, { set })).rejects.toThrow(message));
});
