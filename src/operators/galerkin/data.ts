// The user's formulas and arrays, on Gauss points.

import { type Coefficient, createCoefficient } from "../../fields/coefficient.js";
import { COMPLEX_BYTES, type Field, realField, rowValues, segmentAddress } from "../../fields/field.js";
import { type Interpolation, interpolationOnAxis } from "../../fields/interpolation.js";
import { type Mesh, rowWeight } from "../../fields/mesh.js";
import { createSums } from "../../parallel/sums.js";
import type { Team } from "../../parallel/team.js";
import { partReader } from "../../problem/input/array-values.js";
import type { Axis, FieldSource, InputArray } from "../../problem/problem.js";
import { bandOf, type Cells, forEachPiece, gaussMesh, scratchField } from "./layout.js";
import { basisAt, gaussRule } from "./legendre.js";

/** Arrays hold values at the cells' corners. Interpolation through six of them is of higher order than any degree. */
const STENCIL_POINTS = 6;
/** Per cell and axis. With these the projection of smooth data has no error of its own to speak of. */
const PROJECTION_POINTS = 8;

function interpolate(team: Team, axes: readonly Axis[], mesh: Mesh, array: InputArray): Coefficient {
  const { complex } = array;
  const parts = (complex ? [0, 1] : [0]).map(() => realField(team, mesh));
  const width = axes[0].points;
  const apply = ({ indices, weights }: Interpolation, valueAt: (index: number) => number): number =>
    indices.reduce((sum, index, term) => sum + weights[term] * valueAt(index), 0);
  team.setUp(() => {
    const [alongX, alongY] = mesh.axes.map(({ count, coordinate }, axis) =>
      Array.from({ length: count }, (_, node) => interpolationOnAxis(axes[axis], coordinate(node), STENCIL_POINTS)),
    );
    const { from, to } = team.strip(mesh.rows);
    for (let row = from; row < to; row++) {
      for (const [part, field] of parts.entries()) {
        const valueAt = partReader(array, part);
        const line = new Float64Array(width).map((_, i) => apply(alongY[row], (j) => valueAt(j * width + i)));
        rowValues(team, field, row).set(alongX.map((stencil) => apply(stencil, (i) => line[i])));
      }
    }
  });
  return {
    complex,
    dependsOnTime: false,
    values: (segment) => ({
      re: segmentAddress(parts[0], segment),
      im: complex ? segmentAddress(parts[1], segment) : 0,
    }),
  };
}

export function createGaussCoefficient(
  team: Team,
  { axes }: Cells,
  mesh: Mesh,
  source: FieldSource,
  once = false,
): Coefficient {
  return source.kind === "array"
    ? interpolate(team, axes, mesh, source)
    : createCoefficient(team, mesh, source, { once });
}

/** Gives a collective that sets a field to the L2 projection of the source, and returns the mass of the source itself. */
export function createProjection(team: Team, cells: Cells, source: FieldSource): (field: Field, t: number) => number {
  const { clear, combine, dot, interleave } = team.kernels("vector");
  const points = source.kind === "array" ? cells.degree + 2 : PROJECTION_POINTS;
  const mesh = gaussMesh(cells, points, "runs");
  const data = createGaussCoefficient(team, cells, mesh, source, true);
  const values = scratchField(team, mesh.width, 1, COMPLEX_BYTES).address;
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
    forEachPiece(mesh, row, (segment) => {
      const { re, im } = data.values(segment, t);
      interleave(values + segment.start * COMPLEX_BYTES, re, im, segment.count);
    });
    let mass = 0;
    for (let point = 0; point < points; point++) {
      const run = values + point * runBytes;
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
