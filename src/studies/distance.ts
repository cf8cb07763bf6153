// The distance between two solutions of one problem, on the same or on different grids.
import { type Interpolation, interpolationOnAxis, lagrangeWeights } from "../problem/interpolation.js";
import type { Axis } from "../problem/problem.js";
import type { Solution } from "../run/solve.js";

/** Points of the local polynomial on an even grid: its error is far below that of any scheme that we compare. */
const STENCIL_POINTS = 12;

/** How to read a field that is given at `coordinates` along `axis` at another point. */
function stencilAt(axis: Axis, coordinates: Float64Array, at: number): Interpolation {
  const position = (at - axis.from) / axis.spacing;
  if (coordinates.length !== axis.points) {
    // Several points per cell: they define that cell's polynomial.
    const perCell = coordinates.length / axis.intervals;
    const first = Math.min(Math.floor(position), axis.intervals - 1) * perCell;
    const nodes = [...coordinates.subarray(first, first + perCell)];
    return { indices: nodes.map((_, offset) => first + offset), weights: lagrangeWeights(nodes, at) };
  }
  const nearest = Math.round(position);
  if (Math.abs(position - nearest) < 1e-9) return { indices: [nearest % axis.points], weights: [1] };
  return interpolationOnAxis(axis, at, STENCIL_POINTS);
}

/** Interpolates the middle index of an array of shape (any, count, inner). */
function interpolate(
  values: Float64Array,
  count: number,
  inner: number,
  stencils: readonly Interpolation[],
): Float64Array {
  const outer = values.length / (count * inner);
  const result = new Float64Array(outer * stencils.length * inner);
  for (let block = 0; block < outer; block++) {
    for (const [point, { indices, weights }] of stencils.entries()) {
      const to = (block * stencils.length + point) * inner;
      for (let term = 0; term < indices.length; term++) {
        const from = (block * count + indices[term]) * inner;
        for (let offset = 0; offset < inner; offset++) result[to + offset] += weights[term] * values[from + offset];
      }
    }
  }
  return result;
}

/** The largest modulus of the difference of the last snapshots, over the components and the points of `coarse`. */
export function distance(coarse: Solution, fine: Solution): number {
  const stencils = fine.axes.map((axis, index) =>
    Array.from(coarse.layout.axes[index].coordinates, (at) => stencilAt(axis, fine.layout.axes[index].coordinates, at)),
  );
  let largest = 0;
  for (const { name } of coarse.layout.fields.filter((field) => field.complex)) {
    let reference = fine.fields[name];
    let inner = 2;
    for (const [index, alongAxis] of stencils.entries()) {
      reference = interpolate(reference, fine.layout.axes[index].coordinates.length, inner, alongAxis);
      inner *= alongAxis.length;
    }
    const values = coarse.fields[name];
    for (let at = 0; at < values.length; at += 2) {
      largest = Math.max(largest, (values[at] - reference[at]) ** 2 + (values[at + 1] - reference[at + 1]) ** 2);
    }
  }
  return Math.sqrt(largest);
}

/** The largest error of a component against the exact solution, if every component has one. */
export function exactError({ summary, layout }: Solution): number | undefined {
  const errors = layout.fields.filter((field) => field.complex).map(({ name }) => summary.error?.[name]?.max);
  return errors.every((error) => error !== undefined) ? Math.max(...errors) : undefined;
}
