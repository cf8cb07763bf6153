// Points on edges. What is expected comes from whole numbers: the point (i, j) lies at (i/10, j/10).
import { describe, expect, test } from "vitest";
import { lower } from "../../../src/fields/formulas/lower.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { Scope } from "../../../src/problem/formula/scope.js";
import { compiledValues } from "../../fields/support.js";
import { BACKENDS_HERE } from "../../support/backends.js";
import { maxDifference, sameBits, solve } from "../../support/solve.js";
import { switched } from "./switched.js";

const axis = (name, from, to, intervals) => ({ name, from, to, intervals, points: intervals + 1, boundary: "neumann" });

describe.each([1, 7.3e-15, 0.37e15])("in units of %d", (L) => {
  const mesh = gridMesh([axis("x", -2.3 * L, 1.4 * L, 37), axis("y", -0.9 * L, 0.9 * L, 18)]);
  const scope = new Scope({ L, a: "0.1*L", far: "100.3*L - 100*L" });

  // biome-ignore format: a table
  test.each([
    ["x < 0.5*L", (i) => i < 5], ["x/L <= 0.3", (i) => i <= 3], ["x >= -0.7*L", (i) => i >= -7], ["y > 3*a", (_, j) => j > 3],
    ["abs(x - 0.3*L) <= 0.1*L", (i) => Math.abs(i - 3) <= 1], ["x^2 + y^2 < (0.5*L)^2", (i, j) => i * i + j * j < 25],
    ["sqrt((x + a)^2 + y^2) <= 1.3*L", (i, j) => (i + 1) ** 2 + j * j <= 169], ["abs(x + i*y) < L", (i, j) => i * i + j * j < 100],
    ["x == 0.3*L", (i) => i === 3], ["x != far", (i) => i !== 3], ["x + y > 0.3*L", (i, j) => i + j > 3],
    ["x + i*y == (0.3 + 0.7*i)*L", (i, j) => i === 3 && j === 7], ["x - 0.3*L ? 1 : 0", (i) => i !== 3],
    ["sign(x - 0.3*L)", (i) => Math.sign(i - 3)], ["floor(x/a)", (i) => i], ["floor((x - y)/(3*a))", (i, j) => Math.floor((i - j) / 3)],
    ["x - 3*a*floor(x/(3*a)) < a", (i) => i % 3 === 0], ["sin(pi*x/(2*a)) > 0", (i) => (i + 40) % 4 === 1],
    ["sign(real(exp(i*pi*x/(2*a))))", (i) => [1, 0, -1, 0][(i + 40) % 4]], ["max(abs(x), abs(y)) < 0.7*L", (i, j) => i * i < 49 && j * j < 49],
    ["exp(-(x/a)^2) >= exp(-9)", (i) => i * i <= 9], ["log(abs(x)/(0.3*L)) > 0", (i) => i * i > 9], ["atan2(y, x - a) == pi/4", (i, j) => j === i - 1 && j > 0],
    ["(abs(x)/L)^0.3 < 0.7^0.3", (i) => i * i < 49], ["tan(pi*x/(4*a)) == 1", (i) => (i + 40) % 4 === 1], ["tanh(x/L) < tanh(0.3)", (i) => i < 3],
    // What truly differs.
    ["x > 1e-30*L", (i) => i > 0], ["x < 1e-30*L", (i) => i <= 0], ["abs(x - 0.3*L) < 1e-30*L", (i) => i === 3],
    ["x^2 + y^2 < 1e-200*L^2", (i, j) => i === 0 && j === 0], ["x < 0.3*L*(1 + 1e-14)", (i) => i <= 3], ["exp(-(x/a)^2) > 0", () => true],
    ["L/abs(x) > 5", (i) => i * i < 4], ["exp(709*(x/(2.3*L))^2) > 2", (i) => i !== 0], ["asin(min(abs(x)/L, 1)) > 1", (i) => i * i > 64],
    // A branch that an edge admits is finite there.
    ["x^2 + y^2 <= (0.5*L)^2 ? sqrt((0.5*L)^2 - x^2 - y^2)/a : 0", (i, j) => Math.sqrt(Math.max(25 - i * i - j * j, 0))],
    ["abs(x) <= 0.7*L ? acos(x/(0.7*L)) : 0", (i) => (i * i <= 49 ? Math.acos(i / 7) : 0)],
    ["x >= far ? ((x - far)/a)^1.5 : 0", (i) => Math.max(i - 3, 0) ** 1.5],
  ])("%s", (text, expected) => {
    const formula = scope.formula("key", text, ["x", "y"]);
    const wrong = compiledValues(formula, mesh)[0].flatMap(([value], point) => {
      const [column, row] = [point % mesh.width, Math.floor(point / mesh.width)];
      const [x, y] = [mesh.axes[0].coordinate(column), mesh.axes[1].coordinate(row)];
      const values = row % 3 === 1 ? [value, evaluate(formula.tree, { x, y }).re] : [value];
      const isRight = values.every((each) => Math.abs(each - expected(column - 23, row - 9)) < 1e-10);
      return isRight ? [] : [[column - 23, row - 9, ...values]];
    });
    expect(wrong).toEqual([]);
  });
});

// biome-ignore format: a table
test.each([
  ["0.1*3 == 0.3", 1], ["floor(0.3/0.1)", 3], ["sign(0.1*3 - 0.3)", 0], ["0.1*3 - 0.3 ? 1 : 0", 0], ["1e-300 > 0", 1],
  ["0.1*3 <= 0.3 ? sqrt(0.3 - 0.1*3) : 1", 0], ["1 + 1e-14 > 1", 1], ["floor(1e15 + 1)", 1e15 + 1], ["floor(-1e-30)", -1],
])("the constant %s", (text, value) => expect(new Scope().constant("key", text)).toBe(value));

test("the density is compared as it is", () => {
  const at = (text, rho) => evaluate(new Scope().formula("key", text, ["rho"]).tree, { rho }).re;
  expect([at("rho > 0", Number.MIN_VALUE), at("rho > 0", 0), at("rho > 1", 1 + Number.EPSILON)]).toEqual([1, 0, 1]);
});

test("a formula without an edge is computed as it is written", () => {
  const x = { kind: "coordinate", name: "x" };
  const difference = { kind: "call", primitive: "sum", args: [x, -0.3] };
  const root = lower(new Scope().formula("key", "sqrt(x - 0.3)", ["x"])).re;
  expect(root).toEqual({ kind: "call", primitive: "root", args: [difference] });
});

test("the deepest formula allowed may have an edge", () => {
  const formula = new Scope().formula("key", `${"x+".repeat(490)}x > 491*0.3`, ["x"]);
  const values = compiledValues(formula, gridMesh([axis("x", 0, 0.4, 4)]))[0];
  expect(values.map(([value]) => value)).toEqual([0, 0, 0, 0, 1]);
});

test("a barrier of 10 cells transmits what the formula for a rectangular one gives", async () => {
  const { fields, layout } = await solve({
    parameters: { hbar: 1.054571817e-34, m: 9.1093837e-31, eV: 1.602176634e-19, k0: "sqrt(2*m*eV)/hbar" },
    grid: { x: [-60e-9, 60e-9], intervals: 2400 },
    equation: { kinetic: "hbar/(2*m)", potential: "2*eV/hbar*(x >= 0)*(x < 0.5e-9)" },
    initial: { u: "exp(-(x + 15e-9)^2/(4*(2e-9)^2) + i*k0*x)" },
    time: { end: 60e-15, steps: 3000 },
  });
  const massBeyond = (edge) =>
    fields.u.reduce((sum, part, at) => sum + (layout.axes[0].coordinates[at >> 1] > edge ? part ** 2 : 0), 0);
  // 11 cells give 0.0147.
  expect(Math.abs(massBeyond(0.5e-9) / massBeyond(-1) - 0.02434)).toBeLessThan(2e-4);
});

test("edges in space and time, in a run from before t = 0", async () => {
  const run = (margin) => solve(switched(2, [-0.0002, 0.0007], margin));
  expect(maxDifference((await run(0)).fields.u, (await run(1)).fields.u)).toBe(0);
});

test("every back end puts the edges in the same places", async () => {
  const results = [];
  for (const backend of BACKENDS_HERE) results.push(await solve(switched(3, [-0.0002, 0.0007], 0), { backend }));
  for (const { fields } of results) expect(sameBits(fields.u, results[0].fields.u)).toBe(true);
});
