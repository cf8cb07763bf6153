import { expect, test } from "vitest";
import { complexField, realField } from "../../../src/fields/field.js";
import { createFastSolver } from "../../../src/operators/galerkin/fast-solver.js";
import { bandOf, createCells } from "../../../src/operators/galerkin/layout.js";
import { onOneThread } from "../../support/team.js";
import { axisOf, distance, noise, setValues, valuesOf } from "../spectral/helpers.js";

/** The form of one axis, assembled term by term from its definition. Unknown (cell, degree) has the index `place`. */
function assemble({ intervals, spacing, boundary }, { degree, penalty, wallPenalty }, place) {
  const degrees = [...Array(degree + 1).keys()];
  const count = intervals * degrees.length;
  const matrix = Array.from({ length: count }, () => new Float64Array(count));
  /** The values and slopes of a cell's basis at its left (-1) or right (1) end. */
  const trace = (cell, end) =>
    degrees.map((m) => {
      const value = end ** m * Math.sqrt(2 * m + 1);
      return { index: place(cell, m), value, slope: end * value * m * (m + 1) };
    });
  function addFace(sides, strength) {
    for (const u of sides) {
      for (const v of sides)
        matrix[u.index][v.index] += (strength * u.jump * v.jump + u.mean * v.jump + u.jump * v.mean) / spacing ** 2;
    }
  }
  const side = (cell, end, share) =>
    trace(cell, end).map(({ index, value, slope }) => ({ index, jump: -end * value, mean: share * slope }));
  for (let cell = 0; cell < intervals; cell++) {
    for (const m of degrees) {
      for (const n of degrees.filter((other) => (m + other) % 2 === 0)) {
        const lower = Math.min(m, n);
        matrix[place(cell, m)][place(cell, n)] +=
          (2 * Math.sqrt((2 * m + 1) * (2 * n + 1)) * lower * (lower + 1)) / spacing ** 2;
      }
    }
    if (cell + 1 < intervals || boundary === "periodic")
      addFace([...side(cell, 1, 0.5), ...side((cell + 1) % intervals, -1, 0.5)], penalty);
  }
  if (boundary === "dirichlet")
    for (const wall of [side(0, -1, 1), side(intervals - 1, 1, 1)]) addFace(wall, wallPenalty);
  return matrix;
}

function applyForm(axes, form, values, parts) {
  const alongX = assemble(axes[0], form, (cell, m) => m * axes[0].intervals + cell);
  const alongY = assemble(axes[1], form, (cell, m) => cell * (form.degree + 1) + m);
  const width = alongX.length;
  return values.map((_, at) => {
    const [part, i, j] = [at % parts, Math.floor(at / parts) % width, Math.floor(at / parts / width)];
    const sumX = alongX[i].reduce((sum, entry, k) => sum + entry * values[(j * width + k) * parts + part], 0);
    return alongY[j].reduce((sum, entry, k) => sum + entry * values[(k * width + i) * parts + part], sumX);
  });
}

const CASES = [
  ["dirichlet", 7, "dirichlet", 8, [20, 10, 500]],
  ["dirichlet", 12, "periodic", 5, [20, 11]],
  ["periodic", 6, "dirichlet", 23, [20, 11]],
  ["neumann", 9, "dirichlet", 4, [20, 30]],
  ["dirichlet", 5, "neumann", 10, [20, 30]],
  ["periodic", 7, "periodic", 4, [20]],
].flatMap(([x, across, y, bands, wallPenalties]) =>
  wallPenalties.flatMap((wallPenalty) => [1, 2, 3].map((degree) => ({ x, across, y, bands, wallPenalty, degree }))),
);

test.each(CASES)(
  "solves match the assembled form: $x $across, $y $bands, degree $degree, wall $wallPenalty",
  (each) => {
    const axes = [axisOf(each.across, each.x, 0), axisOf(each.bands, each.y, 1)];
    const form = { degree: each.degree, penalty: 10, wallPenalty: each.wallPenalty };
    const { team, cells, solver, complex, real } = onOneThread((team) => {
      const cells = createCells(team, axes, form.degree);
      const solver = createFastSolver(team, cells, axes, form, complexField(team, cells));
      return { cells, solver, complex: complexField(team, cells), real: realField(team, cells) };
    });
    function solve(field, rightSide, operator) {
      setValues(team, field, rightSide);
      for (let band = 0; band < cells.bands; band++) solver.load(band, bandOf(cells, field, band));
      solver.solve(operator);
      for (let band = 0; band < cells.bands; band++) solver.unload(bandOf(cells, field, band), band);
      return valuesOf(team, field);
    }

    const u = noise(2 * cells.width * cells.rows);
    const Ku = applyForm(axes, form, u, 2);
    const [shift, scale] = [0.3, -0.05];
    const turned = (at) => shift * u[at] + scale * Ku[at];
    const rightSide = u.map((value, at) => (at % 2 === 0 ? value - turned(at + 1) : value + turned(at - 1)));
    expect(distance(solve(complex, rightSide, { kind: "complex", shift, scale }), u)).toBeLessThan(1e-11);
    const energy = cells.area * u.reduce((sum, value, at) => sum + value * Ku[at], 0);
    expect(solver.gradientEnergy(complex) / energy).toBeCloseTo(1, 11);

    const source = applyForm(axes, form, noise(cells.width * cells.rows, 5), 1);
    const phi = solve(real, source, { kind: "real" });
    expect(distance(applyForm(axes, form, phi, 1), source) / Math.max(...source)).toBeLessThan(1e-13);
  },
);
