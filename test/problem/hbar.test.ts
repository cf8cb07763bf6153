import { describe, expect, test } from "vitest";
import { polynomialOf } from "../../src/fields/formulas/powers.js";
import { evaluate } from "../../src/problem/formula/evaluate.js";
import { extentOf } from "../../src/problem/formula/nodes.js";
import { problemWith, refusal } from "./problems.js";

describe("the name hbar", () => {
  test.each([
    ["is 1 by default", { "equation.kinetic": "3*hbar" }, undefined, 3],
    ["is the key's value", { "equation.hbar": 4, "equation.kinetic": "hbar^2/2" }, 4, 2],
    ["is a parameter's, which does not set it", { "parameters.hbar": 4, "equation.kinetic": "hbar^2/2" }, undefined, 8],
    [
      "may take that parameter",
      { "parameters.hbar": 4, "equation.hbar": "hbar", "equation.kinetic": "hbar^2/2" },
      4,
      2,
    ],
    [
      "may use parameters, and be used by earlier ones",
      { parameters: { a: "hbar^2/2", h: 8, eps: "h/2" }, "equation.hbar": "eps", "equation.kinetic": "a" },
      4,
      2,
    ],
  ])("%s", async (_, settings, hbar, kinetic) => {
    const { equation, warnings } = await problemWith(settings);
    expect([equation.hbar, equation.kinetic, warnings]).toEqual([hbar, kinetic, []]);
  });

  test("warns of a parameter that hides another value", async () => {
    const warningsOf = async (hbar) =>
      (await problemWith({ "parameters.hbar": 4, "equation.hbar": hbar, "equation.kinetic": "hbar" })).warnings;
    expect(await warningsOf(2)).toEqual([expect.stringMatching(/equation.hbar is 2.*parameters.hbar, which is 4/)]);
    for (const meant of [4, 1, "hbar/2"]) expect(await warningsOf(meant)).toEqual([]);
  });

  test.each([
    [{ "equation.hbar": 0 }, /^equation.hbar: .*above 0/],
    [{ "equation.hbar": -1 }, /^equation.hbar: .*above 0/],
    [{ "equation.hbar": "x" }, /^equation.hbar: .*constant/],
    [{ "equation.hbar": "hbar" }, /^equation.hbar: .*itself/],
    [{ "equation.hbar": "h/2", "parameters.h": "2*hbar" }, /^equation.hbar: .*itself/],
    [{ "equation.hbar": 1e-300, "equation.kinetic": 1e300 }, /^equation.kinetic: .*double precision/],
  ])("refuses %j", async (settings, cause) => {
    expect(await refusal(problemWith(settings))).toMatch(cause);
  });
});

describe("the division by hbar", () => {
  const at = { x: 0.7, t: 0.3 };

  test.each([
    ["2*x^2/3 - 5*i*sin(x*t) + 1", 0],
    ["-(x > 0)*7", 0],
    ["x < 1 ? 3*t : 0", 0],
    ["4/cosh(x - t)", 0],
    ["x^2 + 2*t", 2],
    ["exp(-2*x)/x", 2],
  ])("of %s adds %i nodes", async (potential, added) => {
    const [plain, divided] = await Promise.all(
      [1, 0.3].map(async (hbar) => {
        return (await problemWith({ "equation.potential": potential, "equation.hbar": hbar })).equation.potential.tree;
      }),
    );
    for (const part of ["re", "im"])
      expect(0.3 * evaluate(divided, at)[part]).toBeCloseTo(evaluate(plain, at)[part], 13);
    expect(extentOf(divided).size - extentOf(plain).size).toBe(added);
  });

  test("keeps a polynomial one", async () => {
    const { equation } = await problemWith({ "equation.nonlinearity": "rho^2 - rho", "equation.hbar": 4 });
    expect(polynomialOf(equation.nonlinearity)).toEqual([0, -0.25, 0.25]);
  });
});
