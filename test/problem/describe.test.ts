import { expect, test } from "vitest";
import { describeEquation } from "../../src/problem/describe.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { check } from "../../src/run/check.js";

const LINE = { grid: { x: [-8, 8], intervals: 32 }, time: { end: 1, steps: 1 } };

test("no symbol of the equation is also a parameter's name", async () => {
  const problem = await resolveProblem({
    ...LINE,
    parameters: { g: 2, V: "x^2", f: 3, D: 4, L: 5 },
    equation: {
      kinetic: 1,
      potential: "V",
      nonlinearity: "g*rho",
      source: "f",
      dispersion: "D*k^3",
      long_wave: { coupling: 1, drive: "L" },
    },
    initial: { u: 1, long_wave: 0 },
  });
  expect(describeEquation(problem).split("\n")).toEqual([
    "i du/dt = -Lap(u) + dispersion(k) u + potential u + nonlinearity u + long_wave u + source",
    "d(long_wave)/dt = 5 d(rho)/dx",
    "dispersion(k) = D*k^3",
    "potential = V",
    "nonlinearity = g*rho",
    "source = f",
    "rho = |u|^2",
    "parameters: g = 2; V = x^2; f = 3; D = 4",
  ]);
});

test("check gives the initial fields, also one that comes from the exact solution", async () => {
  const { initial } = await check({
    ...LINE,
    parameters: { unused: 1, w: 2, bell: "exp(-x^2/w)" },
    equation: { kinetic: 1, components: ["a", "b"] },
    initial: { a: "bell" },
    exact: { b: "exp(-i*t)" },
  });
  expect(initial.split("\n")).toEqual([
    "at t = 0: a = bell",
    "at t = 0: b = exp(-i*t)",
    "parameters: w = 2; bell = exp(-x^2/w)",
  ]);
});
