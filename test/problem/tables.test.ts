import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/problem/formula/evaluate.js";
import { check } from "../../src/run/check.js";
import { compiledValues, meshAt } from "../fields/support.js";
import { maxDifference, solve } from "../support/solve.js";
import { evenly, npy, startOf, tableOf } from "./data.js";
import { problemWith, refusal, save } from "./problems.js";

const { spline } = JSON.parse(readFileSync(new URL("../fixtures/scipy-functions.json", import.meta.url), "utf8"));

async function valuesOf(table, xs) {
  const { initial, warnings } = await problemWith({ tables: { f: table }, "initial.u": "f(x)" });
  const scalar = xs.map((x) => evaluate(initial.u.tree, { x }).re);
  expect(compiledValues(initial.u, meshAt({ x: xs }))[0].map(([re]) => re)).toEqual(scalar);
  expect(warnings).toEqual([]);
  return scalar;
}

describe("a table", () => {
  test.for(Object.entries(spline.byKnots))(
    "of %s lines is SciPy's not-a-knot spline",
    async ([count, { at, values }]) => {
      const knots = spline.knots.slice(0, Number(count));
      const file = tableOf(`knots-${count}.csv`, knots, (knot) => spline.values[knots.indexOf(knot)]);
      expect(await valuesOf({ file }, at)).toEqual(values.map((value) => expect.closeTo(value, 13)));
    },
  );

  test.for([
    ["with a header", () => save("a.csv", "r (um),n\n0,0\n1,1\n2,8\n4,64\n")],
    ["in whole numbers", () => save("b.csv", "0,0\n1,1\n2,8\n4,64\n")],
    ["out of order", () => save("c.txt", "4 64\n0 0\n2 8\n1 1\n")],
    ["in two rows", () => save("d.txt", "0 1 2 4\n0 1 8 64\n")],
    ["from pandas", () => save("e.csv", ",0,1\n0,0.0,0.0\n1,1.0,1.0\n2,2.0,8.0\n3,4.0,64.0\n")],
    ["from pandas, without its index", () => save("f.csv", "0,1\n0.0,0.0\n1.0,1.0\n2.0,8.0\n4.0,64.0\n")],
    ["among other columns", () => save("g.csv", "r,g,f\n0,5,0\n1,5,1\n2,5,8\n4,5,64\n")],
    ["from NumPy", () => npy("h.npy", [4, 2], [0, 0, 1, 1, 2, 8, 4, 64])],
    ["from NumPy, in rows", () => npy("i.npy", [2, 4], [0, 0, 1, 1, 2, 8, 4, 64], "True")],
  ])("is read %s", async ([, write]) => {
    expect(await valuesOf({ file: write(), outside: "-1/2" }, [-1, 0, 3, 4, 5])).toEqual([
      -0.5,
      0,
      expect.closeTo(27, 12),
      64,
      -0.5,
    ]);
  });

  test.for([
    ["0,1\n1,2\n1,3\n", /the argument 1 comes twice/],
    ["0.5,1\n", /at least two lines/],
    ["1\n2\n3\n", /two columns/],
    ["r,a,b\n0,1,2\n1,2,3\n", /dataset = "a"/],
    ["0 1+2j\n1 2\n", /real numbers/],
    ["0.5,1\n1,nan\n2,3\n", /line 2, column 2/],
  ])("%j is refused", async ([text, message]) => {
    expect(await refusal(problemWith({ tables: { f: { file: save("bad.csv", text) } } }))).toMatch(message);
  });

  const tables = { f: { file: tableOf("line.csv", evenly(-1, 2, 7), (x) => x) } };

  test("serves in constants", async () => {
    const { axes } = await problemWith({ tables, parameters: { L: "3*f(1.5)" }, "grid.x": [0, "L"] });
    expect(axes[0].to).toBeCloseTo(4.5, 14);
  });
});

describe("going past the end of a table", () => {
  const tables = { f: { file: tableOf("short.csv", evenly(-1, 2, 7), (x) => x) } };
  const base = {
    tables,
    grid: { x: [0, 5], intervals: 10 },
    equation: { kinetic: 0 },
    initial: { u: 1 },
    time: { end: 1, steps: 20 },
  };
  const PAST = /^tables\.f: a formula needs its value at .*goes from -1 to 2 only.*outside = 0/;

  test.for([
    { "initial.u": "f(x)" },
    { "initial.u": "normalize(f(x))" },
    { "equation.potential": "f(x) > 1" },
    { "equation.potential": "f(x) ? 1 : 2" },
    { "equation.potential": "f(3*t)" },
    { "equation.kinetic": "f(3) > 0" },
    { "time.end": "f(3)" },
  ])("is refused by check: %j", async (set) => expect(await refusal(check(base, { set }))).toMatch(PAST));

  test.for([
    { "equation.potential": "f(3*sin(pi*t))" },
    { "equation.potential": "x*(f(3*sin(pi*t)) > 0)", method: { scheme: "crank-nicolson" } },
    { "equation.potential": "f(3*sin(pi*t))", "time.tolerance": 1e-6 },
    { "equation.kinetic": "f(3*sin(pi*t))" },
    { "observables.late": "f(3*t)" },
    { "observables.wide": "expect(f(x))" },
    { "equation.potential": "i", "equation.nonlinearity": "f(rho)" },
  ])("is refused during the run: %j", async (set) => expect(await refusal(solve(base, { set }))).toMatch(PAST));

  test("does no harm in a branch that is not chosen, nor by a rounding error", async () => {
    const { re } = await startOf({ ...base, initial: { u: "x <= 2 ? f(x*0.1*3/0.3) : 7" } });
    expect([...re]).toEqual([0, 0.5, 1, 1.5, 2, 7, 7, 7, 7, 7].map((value) => expect.closeTo(value, 14)));
  });
});

describe("a run with a table", () => {
  const cubic = (x) => x - 0.1 * x ** 3;
  const tables = { f: { file: tableOf("cubic.csv", evenly(-9, 9, 12), cubic) } };

  test.for(["split-step", "crank-nicolson"])(
    "in the nonlinearity has the field and the energy of the formula: %s",
    async (scheme) => {
      const base = {
        tables,
        grid: { x: [-6, 6], intervals: 32 },
        initial: { u: "sech(x)" },
        time: { end: 0.2, steps: 10 },
        method: { scheme },
      };
      const [table, formula] = await Promise.all(
        ["f(rho)", "rho - 0.1*rho^3"].map((nonlinearity) =>
          solve({ ...base, equation: { kinetic: 0.5, nonlinearity } }),
        ),
      );
      expect(maxDifference(table.fields.u, formula.fields.u)).toBeLessThan(1e-12);
      expect(table.diagnostics.energy.at(-1)).toBeCloseTo(formula.diagnostics.energy.at(-1), 11);
    },
  );

  test("of t does not step over a short pulse in it", async () => {
    const knots = [0, 20, 40, 50, ...evenly(57, 57.6, 121), 65, 80, 100];
    const file = tableOf(
      "pulse.csv",
      knots,
      (t) => Math.exp(-(((t - 57.3) / 0.03) ** 2)) / (0.03 * Math.sqrt(Math.PI)),
    );
    const { fields } = await solve({
      tables: { pulse: { file } },
      grid: { x: [0, 1], intervals: 4 },
      equation: { kinetic: 0, potential: "pulse(t)" },
      initial: { u: 1 },
      time: { end: 100, tolerance: 1e-8 },
      output: { snapshots: 1 },
    });
    expect(Math.atan2(fields.u[1], fields.u[0])).toBeCloseTo(-1, 4);
  });
});
