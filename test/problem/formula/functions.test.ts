import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { Scope } from "../../../src/problem/formula/scope.js";
import { compiledValues, formula, meshAt } from "../../fields/support.js";

const SCIPY = JSON.parse(readFileSync(new URL("../../fixtures/scipy-functions.json", import.meta.url), "utf8"));

/** By each evaluator: folded as a constant, at one point, and in the kernels. */
function valuesOf(text, xs) {
  const parsed = formula(text);
  return [
    xs.map((x) => formula(text.replace(/\bx\b/g, `(${x})`)).tree.re),
    xs.map((x) => evaluate(parsed.tree, { x }).re),
    compiledValues(parsed, meshAt({ x: xs }))[0].map(([re]) => re),
  ].map((values) => values.map((value) => value + 0));
}

describe("the functions that a parameter may hide", () => {
  test.for(Object.entries(SCIPY.values))("%s is SciPy's", ([text, expected]) => {
    for (const values of valuesOf(text, SCIPY.x)) {
      for (const [index, value] of values.entries())
        expect(Math.abs(value - expected[index]), `x = ${SCIPY.x[index]}`).toBeLessThanOrEqual(
          1e-13 * Math.abs(expected[index]),
        );
    }
  });

  test.for([
    ["mod(x, 0.1)", [0.3, 0.7, -0.3], [0, 0, 0]],
    ["ceil(x/0.01)", [0.07, 0.14], [7, 14]],
    ["round(x/0.1)", [0.15, 0.25, 0.35, -0.15], [2, 2, 4, -2]],
    ["heaviside(x - 0.1*3)", [0.2, 0.3, 0.4], [0, 0.5, 1]],
    ["hypot(x, 0.4) <= 0.1*5", [0.3, 0.31], [1, 0]],
    ["floor(log10(x))", [1000, 1e-3, 999], [3, -3, 2]],
    ["sign(hermite(2, x))", [0.7, Math.SQRT1_2, 0.71], [-1, 0, 1]],
    ["besselj(0, x) > 0", [2.4, 2.404825557695773, 2.4048255576957724], [1, 0, 0]],
    ["erf(x) >= erf(0.1*3)", [0.29, 0.3], [0, 1]],
    ["x > 0 & x < 2 | x == 5", [0, 1, 2, 5], [0, 1, 0, 1]],
    ["x < 0 || x > 1 && x < 3", [-1, 0, 2, 4], [1, 0, 1, 0]],
    ["x < 1 | x == 2 | x > 3 ? 7 : 8", [0, 1, 2, 4], [7, 8, 7, 7]],
    ["x & 3", [0, 2], [0, 1]],
  ])("%s lies on its edges as written", ([text, xs, expected]) => {
    for (const values of valuesOf(text, xs)) expect(values).toEqual(expected);
  });

  test("each yields to a parameter", () => {
    const names = "where heaviside mod hypot ceil round log10 erf erfc besselj hermite laguerre rand randn normalize";
    for (const name of names.split(" ")) expect(new Scope({ [name]: 3 }).constant("key", `2*${name}`)).toBe(6);
  });

  test.for([
    ["besselj(x, 1)", /order n, which must be a constant/],
    ["besselj(-1.5, x)", /whole or above -1/],
    ["hermite(2.5, x)", /a whole number from 0 up to 200, but is 2.5/],
    ["laguerre(2, x)", /takes 3 arguments, not 2\. Write laguerre\(n, alpha, z\)/],
    ["erf(i*x)", /"erf" needs real values/],
    ["where(i*x, 1, 2)", /"where" needs real values/],
    ["i*x & 1", /"&" needs real values/],
    ["rand(3)", /takes no arguments/],
    ["randn", /randn\(\)/],
    ["normalize(x)", /belongs under \[initial\]/],
    ["2|x|", /abs/],
    ["2|x| - 1", /abs/],
    ["2|x|^2", /abs/],
    ["2*|x|", /abs/],
  ])("%s is refused", ([text, message]) => expect(() => formula(text)).toThrow(message));
});
