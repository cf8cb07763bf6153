import { describe, expect, it } from "vitest";
import { nonlinearTerm } from "../../../src/equation/terms.js";
import { real } from "../../../src/fields/algebra.js";
import { realField, rowValues } from "../../../src/fields/field.js";
import { polynomialOf } from "../../../src/fields/formulas/powers.js";
import { assign, compilePass } from "../../../src/fields/pass.js";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { testTeam } from "../../support/team.js";
import { formula, meshAt, spaced } from "../support.js";

const T = 0.5;

const METHODS = {
  antiderivative: (term, t, rho) => term.energy({ t, rho }),
  quotient: (term, t, p, q) => term.meanPotential(p, q, { t }),
};

function apply(text, method, ...rows) {
  const team = testTeam();
  const mesh = meshAt({ x: rows[0].map(() => 3) });
  const [result, ...fields] = [0, ...rows].map(() => realField(team, mesh));
  const term = nonlinearTerm(formula(text));
  const pass = compilePass({ team, mesh }, (t) => assign(result, METHODS[method](term, t, ...fields.map(real))));
  team.start();
  for (const [index, values] of rows.entries()) rowValues(team, fields[index], 0).set(values);
  pass(T);
  return [...rowValues(team, result, 0)];
}

const CASES = [
  ["2 - rho + 3*rho^2", (r) => 2 * r - r ** 2 / 2 + r ** 3],
  ["x*t*(rho - 1)/2", (r) => 0.75 * (r ** 2 / 2 - r)],
  ["rho^1.5 - sqrt(rho) + rho", (r) => r ** 2.5 / 2.5 - r ** 1.5 / 1.5 + r ** 2 / 2],
  ["rho^(2/3)", (r) => 0.6 * r ** (5 / 3)],
  ["(8*rho)^(1/3)", (r) => 1.5 * r ** (4 / 3)],
  ["rho^0.01", (r) => r ** 1.01 / 1.01],
  ["4*rho/(1 + rho)", (r) => 4 * (r - Math.log1p(r))],
  ["-log(1 + rho)", (r) => r - (1 + r) * Math.log1p(r)],
  ["log(rho)", (r) => r * Math.log(r) - r],
  ["rho*log(rho)", (r) => (r * r * (Math.log(r) - 0.5)) / 2],
  ["log(rho^2)", (r) => 2 * (r * Math.log(r) - r)],
  ["1 - exp(-x*rho)", (r) => r + Math.expm1(-3 * r) / 3],
  ["min(rho, 1)", (r) => (r < 1 ? r ** 2 / 2 : r - 0.5)],
  ["rho > 2 ? 1 : 0", (r) => Math.max(r - 2, 0)],
];
const densities = spaced(-12, 4, 41).map((power) => 1.1 * 10 ** power);

describe.each(CASES)("g = %s", (text, G) => {
  it("has its antiderivative to rounding level", () => {
    const [atZero, ...values] = apply(text, "antiderivative", [0, ...densities]);
    expect(Math.abs(atZero)).toBe(0);
    for (const [index, rho] of densities.entries()) {
      expect(Math.abs(values[index] - G(rho)), `rho = ${rho}`).toBeLessThan(1e-13 * (rho + Math.abs(G(rho))));
    }
  });

  it("has the quotient of G between distant densities", () => {
    const others = densities.map((rho, index) => rho * [0.2, 3, 1e-9][index % 3]);
    for (const [index, value] of apply(text, "quotient", densities, others).entries()) {
      const expected = (G(others[index]) - G(densities[index])) / (others[index] - densities[index]);
      expect(Math.abs(value - expected)).toBeLessThan(1e-13 * (1 + Math.abs(expected)));
    }
  });

  it.each([0, 1e-15, 1e-9])("has a quotient that does not cancel at a relative distance of %d", (distance) => {
    const others = densities.map((rho) => rho * (1 + distance));
    for (const [index, value] of apply(text, "quotient", densities, others).entries()) {
      const expected = evaluate(formula(text).tree, { x: 3, t: T, rho: (densities[index] + others[index]) / 2 }).re;
      expect(Math.abs(value - expected)).toBeLessThan(1e-14 * (1 + Math.abs(expected)));
    }
  });
});

it("offers the coefficients of a polynomial, and of nothing else", () => {
  const polynomial = (text) => polynomialOf(formula(text));
  expect(polynomial("(rho - 1)/4 + 2*rho^3")).toEqual([-0.25, 0.25, 0, 2]);
  for (const text of ["x*rho", "sqrt(rho)", "1/(1 + rho)"]) expect(polynomial(text)).toBeUndefined();
});
