// The user's formulas and arrays, on Gauss points.

import { interleaved, type Real, real } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import { COMPLEX_BYTES, type Field, type RealField, realField, rowValues } from "../../fields/field.js";
import { bottomUp } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { compileStatements } from "../../fields/formulas/program.js";
import type { Effect, Statement } from "../../fields/formulas/statement.js";
import { type Mesh, rowWeight } from "../../fields/mesh.js";
import { createSums } from "../../parallel/sums.js";
import { STENCIL_POINTS } from "../../problem/formula/lookup.js";
import { partReader } from "../../problem/input/array-values.js";
import { type Interpolation, interpolationOnAxis } from "../../problem/interpolation.js";
import type { FieldSource, InputArray } from "../../problem/problem.js";
import { zeroWallsOf } from "../../problem/zero-walls.js";
import type { Elements } from "./elements.js";
import { bandOf, forEachPiece, gaussMesh, scratchField } from "./layout.js";
import { basisAt, gaussRule } from "./legendre.js";

/** Per cell and axis. With these the projection of smooth data has no error of its own to speak of. */
export const PROJECTION_POINTS = 8;

function interpolate({ team, problem }: Domain, mesh: Mesh, array: InputArray, part: 0 | 1): RealField {
  const { axes } = problem;
  const walls = array.key.startsWith("equation.potential") ? zeroWallsOf(problem) : [];
  const unused = axes.map((axis) => walls.filter(({ name }) => name === axis.name).map(({ index }) => index));
  const field = realField(team, mesh);
  const width = axes[0].points;
  const apply = ({ indices, weights }: Interpolation, valueAt: (index: number) => number): number =>
    indices.reduce((sum, index, term) => sum + weights[term] * valueAt(index), 0);
  team.setUp(() => {
    const [alongX, alongY] = mesh.axes.map(({ count, coordinate }, axis) =>
      Array.from({ length: count }, (_, node) =>
        interpolationOnAxis(axes[axis], coordinate(node), STENCIL_POINTS, unused[axis]),
      ),
    );
    const valueAt = partReader(array, part);
    const { from, to } = team.strip(mesh.rows);
    for (let row = from; row < to; row++) {
      const line = new Float64Array(width).map((_, i) => apply(alongY[row], (j) => valueAt(j * width + i)));
      rowValues(team, field, row).set(alongX.map((stencil) => apply(stencil, (i) => line[i])));
    }
  });
  return field;
}

const interpolants = new WeakMap<Mesh, Map<string, RealField>>();

/** A factory. The same value on a mesh of Gauss points, with each of the user's arrays interpolated to them. */
export function withArraysOn(domain: Domain, mesh: Mesh, value: Real): Real {
  const fields = interpolants.get(mesh) ?? new Map();
  interpolants.set(mesh, fields);
  return bottomUp<Real>((node, args) => {
    if (typeof node === "number") return node;
    if (node.kind !== "array") return node.kind === "call" ? { ...node, args } : node;
    const key = `${node.array.key} ${node.part}`;
    if (!fields.has(key)) fields.set(key, interpolate(domain, mesh, node.array, node.part));
    return real(fields.get(key));
  })(value);
}

/** Computes `count` rows of a value, from `first` on. `numbers` are those of the pass, and `use` gets each row in turn. */
type Rows = (first: number, count: number, numbers: readonly number[], use?: (index: number) => void) => void;

/** A factory. The rows go to the first ones of `target`, or all to the same place if it has only one. */
export function compileRows(
  domain: Domain,
  mesh: Mesh,
  target: Field,
  value: Real,
  { effects = [], once }: { effects?: readonly Effect[]; once?: boolean } = {},
): Rows {
  const onMesh = (node: Real): Real => withArraysOn(domain, mesh, node);
  const field = { ...target, stride: target.rows > 1 ? target.stride : 0 };
  const statements: Statement[] = effects.map((effect) => ({ ...effect, rows: effect.rows?.map(onMesh) }));
  statements.push({ kind: "assignment", field, value: onMesh(value) });
  const { scalars, prepare, visit } = compileStatements(domain.team, mesh, statements, { once });
  return (first, count, numbers, use) => {
    field.address = target.address - first * field.stride;
    for (let index = 0; index < numbers.length; index++) scalars[index] = numbers[index];
    prepare();
    for (let index = 0; index < count; index++) {
      forEachPiece(mesh, first + index, visit);
      use?.(index);
    }
  };
}

/** A factory. Gives a collective that sets a field to the L2 projection of the data, and returns the data's own mass. */
export function createDataProjection(elements: Elements, source: FieldSource): (field: Field, t: number) => number {
  const { team, cells } = elements;
  const { clear, combine, dot } = team.kernels("vector");
  const points = source.kind === "array" ? cells.degree + 2 : PROJECTION_POINTS;
  const mesh = gaussMesh(cells, points, "runs");
  const values = scratchField(team, mesh.width, 1, COMPLEX_BYTES);
  const fill = compileRows(elements, mesh, values, interleaved(lower(source)), { once: true });
  const alongX = scratchField(team, cells.width, 1, COMPLEX_BYTES).address;
  const factors = gaussRule(points).map(({ place, weight }) =>
    basisAt(cells.degree, place).map((value) => weight * value),
  );
  const masses = createSums(team, cells.bands, 1);
  const runBytes = cells.across * COMPLEX_BYTES;
  const rowBytes = cells.width * COMPLEX_BYTES;

  function addPoint(coefficients: number, degreeStride: number, point: number, run: number, bytes: number): void {
    for (const [degree, factor] of factors[point].entries()) {
      const target = coefficients + degree * degreeStride;
      if (point === 0) clear(target, bytes);
      combine(target, 1, target, factor, run, bytes);
    }
  }

  /** Projects one row of points along x, into `alongX`. Returns its share of the mass. */
  function projectRow(row: number, t: number): number {
    fill(row, 1, [t]);
    let mass = 0;
    for (let point = 0; point < points; point++) {
      const run = values.address + point * runBytes;
      addPoint(alongX, runBytes, point, run, runBytes);
      mass += mesh.axes[0].weight(point * cells.across) * dot(run, run, 2 * cells.across);
    }
    return mass * rowWeight(mesh, row);
  }

  return (field, t) => {
    cells.forEachBand((band) => {
      let mass = 0;
      for (let point = 0; point < points; point++) {
        mass += projectRow(band * points + point, t);
        addPoint(bandOf(cells, field, band).address, field.stride, point, alongX, rowBytes);
      }
      masses.set(band, 0, mass);
    });
    return masses.total()[0];
  };
}
