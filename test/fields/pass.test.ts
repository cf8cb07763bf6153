import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as complex from "../../src/complex.js";
import { cross, density, I, imaginary, minus, over, overlap, plus, real, times } from "../../src/fields/algebra.js";
import { complexField, realField, rowValues, swapFields } from "../../src/fields/field.js";
import { coordinate } from "../../src/fields/formulas/graph.js";
import { forEachSegment, gridMesh } from "../../src/fields/mesh.js";
import { assign, compilePass, integrate, max, maxModulus } from "../../src/fields/pass.js";
import { gradient } from "../../src/operators/differences/derivatives.js";
import { polynomialStencil } from "../../src/operators/differences/weights.js";
import { testTeam } from "../support/team.js";

const axis = (name, intervals, boundary = "periodic") => {
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { name, from: 0, to: 1, intervals, points, spacing: 1 / intervals, boundary };
};
const number = (re, im = 0) => ({ re, im });
const START = {
  u: (j) => number(Math.sin(j + 1), Math.cos(3 * j)),
  v: (j) => number(Math.cos(2 * j), Math.sin(5 * j + 2)),
  w: (j) => number(Math.sin(7 * j)),
};

/** Complex fields u, v and `target`, and a real w, with a pass on them. */
function setUp(axes, build) {
  const team = testTeam(2 ** 24);
  const mesh = gridMesh(axes);
  const [u, v, target] = [0, 1, 2].map(() => complexField(team, mesh));
  const fields = { u, v, target, w: realField(team, mesh) };
  const pass = compilePass({ team, mesh }, (s) => build(fields, s));
  team.start();
  const rows = Array.from({ length: mesh.rows }, (_, row) => row);
  const columns = Array.from({ length: mesh.width }, (_, column) => column);
  for (const [name, at] of Object.entries(START)) {
    const parts = ({ re, im }) => (name === "w" ? [re] : [re, im]);
    for (const row of rows)
      rowValues(team, fields[name], row).set(columns.flatMap((j) => parts(at(row * mesh.width + j))));
  }
  const read = (field) =>
    rows.flatMap((row) => {
      const values = rowValues(team, field, row);
      return columns.map((j) => (field === fields.w ? number(values[j]) : number(values[2 * j], values[2 * j + 1])));
    });
  return { team, mesh, pass, read, ...fields };
}

const distance = (values, exact) =>
  Math.max(...values.map((value, j) => complex.abs(complex.subtract(value, exact(j)))));

describe("an assignment", () => {
  // Each is a pair: the expression, and its value at point j for the number s.
  const leaves = [
    ...["u", "v", "w"].map((name) => [(fields) => fields[name], (j) => START[name](j)]),
    ...[0, 1, -1, 2, 0.3].map((value) => [() => value, () => number(value)]),
    [() => I, () => number(0, 1)],
    [(_, s) => s, (_, s) => number(s)],
  ];
  const conjugateTimes = (a, b) => complex.multiply(number(a.re, -a.im), b);
  const operations = [
    [plus, complex.add],
    [minus, complex.subtract],
    [times, complex.multiply],
    [(a, b) => over(a, plus(2, density(b), I)), (a, b) => complex.divide(a, number(2 + complex.abs(b) ** 2, 1))],
    [overlap, (a, b) => number(conjugateTimes(a, b).re)],
    [cross, (a, b) => number(conjugateTimes(a, b).im)],
    [(a, b) => minus(real(a), imaginary(b)), (a, b) => number(a.re - b.im)],
  ];
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      fc.constantFrom(...leaves),
      ...[1, 2].map(() =>
        fc
          .tuple(fc.constantFrom(...operations), tie("expression"), tie("expression"))
          .map((parts) =>
            [0, 1].map((side) => (at, s) => parts[0][side](parts[1][side](at, s), parts[2][side](at, s))),
          ),
      ),
    ),
  }));

  it("agrees with complex arithmetic at each point, in place too", () => {
    const grids = fc.constantFrom([axis("x", 19)], [axis("x", 21), axis("y", 3)]);
    const property = fc.property(expression, grids, fc.constantFrom("target", "u"), ([build, exact], axes, name) => {
      const made = setUp(axes, (fields, s) => assign(fields[name], build(fields, s)));
      made.pass(0.7);
      const size = distance(made.read(made[name]), () => number(0));
      return distance(made.read(made[name]), (j) => exact(j, 0.7)) <= 1e-13 * (1 + size);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("is seen by the statements after it, also through an expression from before", () => {
    const { pass, read, u, target } = setUp([axis("x", 3000)], ({ u, v, target }, s) => {
      const rho = density(u);
      return [assign(target, times(rho, v)), assign(u, times(s, u)), assign(target, plus(target, rho))];
    });
    pass(3);
    const rho = (j) => complex.abs(START.u(j)) ** 2;
    expect(distance(read(u), (j) => complex.scale(START.u(j), 3))).toBe(0);
    expect(
      distance(read(target), (j) => complex.add(complex.scale(START.v(j), rho(j)), number(9 * rho(j)))),
    ).toBeLessThan(1e-13);
  });

  it("follows fields that are swapped, and numbers that change", () => {
    const { pass, read, u, v, target } = setUp([axis("x", 9), axis("y", 2)], ({ u, target }, s) =>
      assign(target, times(plus(s, 1), u)),
    );
    pass(1);
    swapFields([u], [v]);
    pass(3);
    expect(distance(read(target), (j) => complex.scale(START.v(j), 4))).toBe(0);
  });

  it("can ride on an operator, twice with different numbers", () => {
    const { team, mesh, pass, read, u } = setUp([axis("x", 3000)], ({ u }, s) => assign(u, times(s, plus(u, 1))));
    const works = [pass.work(2), pass.work(4)];
    forEachSegment(team, mesh, (segment) => works.map((work) => work(segment)));
    expect(distance(read(u), (j) => complex.add(complex.scale(START.u(j), 8), number(12)))).toBeLessThan(1e-14);
  });
});

describe("a pass that reads neighbours", () => {
  const N = 3000;
  const difference = (field) => gradient([field], polynomialStencil({ spacing: 1 }, 3), "periodic")[0];
  const differenceOf = (at) => (j) => complex.scale(complex.subtract(at((j + 1) % N), at((j + N - 1) % N)), 1 / 2);

  it("finishes writing a field before it reads them, and reading them before it writes", () => {
    const { pass, read, target } = setUp([axis("x", N)], ({ u, v, target }) => [
      assign(u, v),
      assign(target, difference(u)),
      assign(u, 0),
    ]);
    pass(0);
    expect(distance(read(target), differenceOf(START.v))).toBeLessThan(1e-15);
  });

  it.each([
    [1, ({ u, v, target }) => [assign(target, difference(u)), assign(v, plus(target, difference(u)))]],
    [2, ({ u, target }) => [assign(target, difference(u)), assign(u, target)]],
    [3, ({ u, v, target }) => [assign(u, v), assign(target, difference(u)), assign(v, difference(target))]],
  ])("places %i barriers where they are needed", (count, build) => {
    const { team, pass } = setUp([axis("x", N)], build);
    let barriers = 0;
    team.barrier = () => barriers++;
    pass(0);
    expect(barriers).toBe(count);
  });

  it("cannot assign a field from its own", () => {
    expect(() => setUp([axis("x", N)], ({ u }) => assign(u, difference(u)))).toThrow("its own neighbours");
  });
});

describe("reductions", () => {
  it("integrate by the trapezoid rule, and come in their order", () => {
    const [x, y] = [coordinate("x"), coordinate("y")];
    const { pass } = setUp([axis("x", 2000, "neumann"), axis("y", 4, "dirichlet")], (_, s) => [
      max(minus(times(-1, x), y, s)),
      integrate(times(s, x, y, y)),
      integrate(0),
      integrate(1),
    ]);
    // The rule's error for y^2 is h^2/6.
    for (const s of [2, 5])
      expect(pass(s)).toEqual([-s, (s / 2) * (1 / 3 + 1 / 96), 0, 1].map((value) => expect.closeTo(value, 13)));
  });

  it("find the largest modulus of any component, and never hide a NaN", () => {
    const { team, pass, u, w } = setUp([axis("x", 21), axis("y", 3)], ({ u, v, w }) => [
      maxModulus([v, times(2, u)]),
      maxModulus(minus(u, v)),
      max(w),
    ]);
    const largest = (at) => expect.closeTo(Math.max(...Array.from({ length: 63 }, (_, j) => at(j))), 14);
    expect(pass(0)).toEqual([
      largest((j) => 2 * complex.abs(START.u(j))),
      largest((j) => complex.abs(complex.subtract(START.u(j), START.v(j)))),
      largest((j) => START.w(j).re),
    ]);
    rowValues(team, u, 1)[41] = Number.NaN;
    rowValues(team, w, 0)[3] = Number.NaN;
    expect(pass(0)).toEqual([Number.NaN, Number.NaN, Number.NaN]);
  });
});
