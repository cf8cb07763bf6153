import { expect } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { accepted, METHODS } from "../schemes/methods.js";
import { sameBits, solve } from "../support/solve.js";

/** Each term, and what is done to it on the walls. */
const KINDS = {
  potential: { potential: "-2/(x + 1) + spoilt", nonlinearity: "rho*(1 + spoilt)" },
  cubic: { potential: "(1 - i/9)*x*cos(t) + spoilt", nonlinearity: "rho" },
  logarithm: { nonlinearity: "rho == 0 ? spoilt : log(rho)" },
  source: { source: "cos(x + t) + spoilt", nonlinearity: "-rho" },
  "fixed source": { source: "cos(x) + spoilt" },
};

function runFileOf(dimensions, equation) {
  const names = ["x", "y", "z"].slice(0, dimensions);
  const product = (factor) => names.map(factor).join("*");
  return {
    parameters: { inside: product((name) => `(${name} > 0)*(${name} < 3)`), spoilt: "inside ? 0 : 1" },
    grid: { ...Object.fromEntries(names.map((name) => [name, [0, 3]])), intervals: 8, boundary: "dirichlet" },
    equation: { kinetic: 0.5, ...equation },
    initial: { u: product((name) => `sin(pi*${name}/3)`) },
    time: { end: 0.03, steps: 3 },
  };
}

export async function wallCases(methods = METHODS) {
  const cases = [];
  for (const { scheme, method, name } of methods) {
    for (const dimensions of scheme.dimensions) {
      for (const [kind, equation] of Object.entries(KINDS)) {
        const found = await accepted(runFileOf(dimensions, equation), method);
        if (found)
          cases.push({ ...found, scheme: scheme.name, dimensions, kind, name: `${name}, ${dimensions}D, ${kind}` });
      }
    }
  }
  return cases;
}

/** Neither infinite nor huge values on the walls change a bit of the field, of the diagnostics or of the warnings. */
export async function expectWallsIgnored({ runFile }) {
  const spoiltBy = (value) =>
    solve(withSettings(runFile, { "parameters.spoilt": `inside ? 0 : ${value}` }), { threads: 1 });
  const clean = await spoiltBy("1");
  expect(clean.fields.u.every(Number.isFinite)).toBe(true);
  for (const value of ["1/(x - x)", "-1e30"]) {
    const { fields, diagnostics, summary } = await spoiltBy(value);
    expect(sameBits(fields.u, clean.fields.u)).toBe(true);
    expect(diagnostics).toEqual(clean.diagnostics);
    expect([summary.warnings, summary.iterations]).toEqual([clean.summary.warnings, clean.summary.iterations]);
  }
}

// Radial hydrogen, in Rydberg units.
export const atom = (x, intervals) => ({
  grid: { x, intervals, boundary: "dirichlet" },
  equation: { kinetic: 1, potential: "-2/x" },
});
export const evolving = (from) => ({
  ...atom([from, 30], 300),
  exact: { u: "2*x*exp(-x + i*t)" },
  time: { end: 1, steps: 1000 },
});
