import { describe, expect, test } from "vitest";
import { complexField, realField, rowValues } from "../../../src/fields/field.js";
import { createColumnSolver } from "../../../src/solvers/tridiagonal/columns.js";
import { createDirectSolver } from "../../../src/solvers/tridiagonal/direct.js";
import { rowsOf } from "../../../src/solvers/tridiagonal/layout.js";
import { createRowSolver } from "../../../src/solvers/tridiagonal/rows.js";
import { lineOperator, stencilOf } from "../../../src/solvers/tridiagonal/stencil.js";
import { testTeam } from "../../support/team.js";

const BOUNDARIES = ["dirichlet", "neumann", "periodic"] as const;
const noise = (seed) => Math.sin(1e4 * Math.sin(12.9898 * seed + 1));
const value = (line, point) => ({ re: noise(point + 0.37 * line), im: noise(0.5 - point - 0.11 * line) });

function axisOf(intervals, boundary) {
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { name: "x" as const, from: 0, to: intervals / 10, intervals, points, spacing: 0.1, boundary };
}

/** The matrix times x at one point, straight from the definition. */
function applied({ points, boundary }, stencilAt, x, point) {
  const inside = (j) =>
    boundary === "periodic" ? (j + points) % points : points - 1 - Math.abs(points - 1 - Math.abs(j));
  const sum = [0, 0];
  for (const offset of [-1, 0, 1]) {
    const j = inside(point + offset);
    const factor = stencilAt(j)[offset === 0 ? "centre" : "side"];
    sum[0] += factor.re * x(j).re - factor.im * x(j).im;
    sum[1] += factor.re * x(j).im + factor.im * x(j).re;
  }
  return sum;
}

/** Fills a line with the right side of a known solution, and its Dirichlet walls with that solution. */
function pose(axis, stencilAt, line, write) {
  for (let point = 0; point < axis.points; point++) {
    const isWall = axis.boundary === "dirichlet" && point % axis.intervals === 0;
    write(point, isWall ? Object.values(value(line, point)) : applied(axis, stencilAt, (j) => value(line, j), point));
  }
}

function largestError(axis, line, read) {
  let largest = 0;
  for (let point = 0; point < axis.points; point++) {
    const [re, im] = read(point);
    largest = Math.max(largest, Math.hypot(re - value(line, point).re, im - value(line, point).im));
  }
  return largest;
}

const potentialAt = (line, point) => ({ re: 300 * noise(line + point / 7), im: -5 * noise(point - line / 3) ** 2 });

function directError(axis, space, kinetic, varies) {
  const team = testTeam();
  const shape = { width: axis.points, rows: 1 };
  const [field, re, im] = [complexField(team, shape), realField(team, shape), realField(team, shape)];
  const potential = varies ? { kind: "field" as const, re, im } : { kind: "constant" as const, ...potentialAt(0, 0) };
  const solver = createDirectSolver(team, { axes: [axis], space, kinetic, weight: 0.05, potential, tolerance: 0 });
  team.start();
  const values = rowValues(team, field, 0);
  const operator = lineOperator(space, kinetic, 0.05, axis.spacing);
  rowValues(team, re, 0).set(Array.from({ length: axis.points }, (_, j) => potentialAt(0, j).re));
  rowValues(team, im, 0).set(Array.from({ length: axis.points }, (_, j) => potentialAt(0, j).im));
  solver.update();
  // The second round uses stored pivots.
  for (let round = 0; round < 2; round++) {
    pose(
      axis,
      (j) => stencilOf(operator, potentialAt(0, varies ? j : 0)),
      0,
      (j, pair) => values.set(pair, 2 * j),
    );
    solver.solve(field, field);
  }
  return largestError(axis, 0, (j) => values.subarray(2 * j));
}

describe.each(BOUNDARIES)("%s lines", (boundary) => {
  test.each([4, 5, 53, 54, 107, 333, 1000, 16411])("one line of %i intervals", (intervals) => {
    for (const space of ["central", "compact"]) {
      for (const kinetic of [1, -0.5, 0]) {
        expect(directError(axisOf(intervals, boundary), space, kinetic, true)).toBeLessThan(1e-12);
        expect(directError(axisOf(intervals, boundary), space, kinetic, false)).toBeLessThan(1e-12);
        if (intervals > 1000) break;
      }
    }
  });

  test.each([
    [4, 3],
    [23, 4],
    [24, 6],
    [71, 21],
    [300, 5],
    // More than one tile.
    [40, 263],
  ])("columns of %i intervals, %i of them", (intervals, count) => {
    for (const kind of ["shared", "per-column", "potential"]) {
      const axis = axisOf(intervals, boundary);
      const team = testTeam();
      const shape = { width: count + 2, rows: axis.points };
      const [field, re, im] = [complexField(team, shape), realField(team, shape), realField(team, shape)];
      const operator = lineOperator("compact", -1, 0.05, axis.spacing);
      const stencil = (column = 0, row = 0) => stencilOf(operator, potentialAt(column, row));
      const solver = createColumnSolver(team, axis, { from: 1, to: count + 1 }, {
        kind,
        stencil,
        operator,
        re,
        im,
      } as never);
      team.start();
      for (let column = 1; column <= count; column++) {
        const stencilAt = (row) => stencil(kind === "shared" ? 0 : column, kind === "potential" ? row : 0);
        pose(axis, stencilAt, column, (row, pair) => {
          rowValues(team, field, row).set(pair, 2 * column);
          rowValues(team, re, row)[column] = potentialAt(column, row).re;
          rowValues(team, im, row)[column] = potentialAt(column, row).im;
        });
      }
      solver.update();
      solver.solve(field, field);
      for (let column = 1; column <= count; column++) {
        expect(largestError(axis, column, (row) => rowValues(team, field, row).subarray(2 * column))).toBeLessThan(
          1e-12,
        );
      }
    }
  });

  test.each([1, 2, 3, 5, 8, 14, 16])("%i rows", (rows) => {
    const axis = axisOf(37, boundary);
    const team = testTeam(3e9);
    if (rows === 3) team.allocate(2 ** 31);
    const field = complexField(team, { width: axis.points, rows });
    const stencil = stencilOf(lineOperator("compact", 1, 0.05, axis.spacing), { re: 0, im: 0 });
    const solve = createRowSolver(team, axis, stencil);
    team.start();
    for (let row = 0; row < rows; row++) {
      pose(
        axis,
        () => stencil,
        row,
        (j, pair) => rowValues(team, field, row).set(pair, 2 * j),
      );
    }
    const layout = rowsOf(field, 0);
    solve({ solution: layout, rightSide: layout }, rows, { ...layout, point: axis.intervals * layout.point });
    for (let row = 0; row < rows; row++) {
      expect(largestError(axis, row, (j) => rowValues(team, field, row).subarray(2 * j))).toBeLessThan(1e-12);
    }
  });
});

test("each column can blend its solution with its right side in its own way", () => {
  const axis = axisOf(50, "neumann");
  const team = testTeam(3e9);
  // Addresses past 2 GiB must work too.
  team.allocate(2 ** 31);
  const field = complexField(team, { width: 3, rows: axis.points });
  // A constant b gives z = b/8 here, so these blends give (1 + column) b.
  const stencil = (column) => ({
    side: { re: 1, im: 0 },
    centre: { re: 6, im: 0 },
    blend: { scale: { re: 8, im: 8 * column }, keep: { re: column, im: -column } },
  });
  const solver = createColumnSolver(team, axis, { from: 0, to: 3 }, { kind: "per-column", stencil });
  team.start();
  for (let row = 0; row < axis.points; row++) rowValues(team, field, row).fill(1);
  solver.update();
  solver.solve(field, field);
  for (let row = 0; row < axis.points; row++) {
    for (const [at, part] of rowValues(team, field, row).entries())
      expect(part).toBeCloseTo(1 + Math.floor(at / 2), 12);
  }
});

function constantLine(axis, potential) {
  const team = testTeam();
  const field = complexField(team, { width: axis.points, rows: 1 });
  const system = { axes: [axis], space: "central" as const, kinetic: 1, weight: 0.05, tolerance: 0 };
  const solver = createDirectSolver(team, { ...system, potential: { kind: "constant", ...potential } });
  team.start();
  return { field, solver, values: rowValues(team, field, 0) };
}

test("a tail over a region of zeros ends in zeros, not in subnormal numbers", () => {
  const { field, solver, values } = constantLine(axisOf(20000, "dirichlet"), { re: 0, im: 0 });
  values[20000] = 1;
  solver.update();
  solver.solve(field, field);
  expect(values.filter((x) => x !== 0).length).toBeGreaterThan(1000);
  expect(values.filter((x) => x !== 0 && Math.abs(x) < 2.3e-308).length).toBeLessThan(20);
});

test("a singular matrix is reported", () => {
  const { solver } = constantLine(axisOf(100, "periodic"), { re: 0, im: 20 });
  expect(() => solver.update()).toThrow(/singular/);
});
