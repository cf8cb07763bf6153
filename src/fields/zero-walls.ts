import type { ZeroWall } from "../problem/formula/expression.js";
import type { Domain } from "./domain.js";
import { COMPLEX_BYTES, type ComplexField, type Level, pointAddress, rowValues } from "./field.js";

/** The weights of the points 1, 2, ... in the value at 0 of the polynomial through them. */
const CUBIC = [4, -6, 4, -1];
const QUADRATIC = [3, -3, 1];

function extrapolate(values: Float64Array, target: number, step: number, weights: readonly number[]): void {
  let sum = 0;
  for (let at = 0; at < weights.length; at++) sum += weights[at] * values[target + (at + 1) * step];
  values[target] = sum;
}

/** Gives a collective that continues fields from the inside onto these walls, to fourth order. For 1D and 2D. */
export function createContinuation(
  { team, mesh, problem }: Domain,
  walls: readonly ZeroWall[],
): (fields: Level) => void {
  const { combine } = team.kernels("vector");
  const [alongX, alongY] = problem.axes.map(({ intervals }) => (intervals > CUBIC.length ? CUBIC : QUADRATIC));
  const [ends, sides] = ["x", "y"].map((axis) => walls.filter(({ name }) => name === axis));

  /** This thread's rows, by the field's address. Making a view costs more than the work on it. */
  const views = new Map<number, Float64Array[]>();
  function rowsOf(field: ComplexField): Float64Array[] {
    let rows = views.get(field.address);
    if (!rows) {
      const { from, to } = team.strip(mesh.rows);
      rows = Array.from({ length: to - from }, (_, row) => rowValues(team, field, from + row));
      views.set(field.address, rows);
    }
    return rows;
  }

  /** In JavaScript, since a kernel's call would cost more than its one point. */
  function continueRows(field: ComplexField): void {
    const rows = rowsOf(field);
    for (const { index, inward } of ends) {
      for (let row = 0; row < rows.length; row++) {
        extrapolate(rows[row], 2 * index, 2 * inward, alongX);
        extrapolate(rows[row], 2 * index + 1, 2 * inward, alongX);
      }
    }
  }

  function continueColumns(field: ComplexField): void {
    const { from, to } = team.strip(mesh.width);
    const bytes = (to - from) * COMPLEX_BYTES;
    for (const { index, inward } of sides) {
      const [wall, step] = [pointAddress(field, index, from), inward * field.stride];
      combine(wall, alongY[0], wall + step, alongY[1], wall + 2 * step, bytes);
      for (let at = 2; at < alongY.length; at++) combine(wall, 1, wall, alongY[at], wall + (at + 1) * step, bytes);
    }
  }

  const stages = [...(ends.length > 0 ? [continueRows] : []), ...(sides.length > 0 ? [continueColumns] : [])];
  return (fields) => {
    for (const stage of stages) {
      for (const field of fields) stage(field);
      team.barrier();
    }
  };
}
