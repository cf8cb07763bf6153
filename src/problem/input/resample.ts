// From a file's own points to the grid's, one axis after the other.
import { formatNumber } from "../../units.js";
import { coordinatesAlong } from "../coordinates.js";
import { knotBefore, slopeSolver } from "../formula/spline.js";
import type { Axis } from "../problem.js";
import { allocate } from "./gather.js";
import { type ArrayRequest, type ArrayValues, describeEnds, gridEnds, product, refuse } from "./request.js";

/** Gives the values at the grid's points from those at the file's. Both are interleaved complex numbers. */
export type LineMap = (target: Float64Array, source: Float64Array) => void;

/** Fourier interpolation from `from` points of a period to `to`, of which the first lies `shift` periods further on. */
export type PeriodicInterpolator = (from: number, to: number, shift: number) => LineMap;

/** In spacings: how far coordinates that were saved with few digits may be off. */
const ROUNDING = 1e-3;

const isEven = (knots: Float64Array, first: number, spacing: number): boolean =>
  knots.every((knot, index) => Math.abs(knot - first - index * spacing) <= ROUNDING * spacing);

function cubicMap(request: ArrayRequest, knots: Float64Array, axis: Axis): LineMap {
  const last = knots.length - 1;
  const [from, to] = gridEnds(axis);
  if (
    from < knots[0] - ROUNDING * (knots[1] - knots[0]) ||
    to > knots[last] + ROUNDING * (knots[last] - knots[last - 1])
  ) {
    const cause = `its ${axis.name} goes from ${describeEnds(knots)}, but the grid's from ${describeEnds([from, to])}, and resample never extrapolates.`;
    const period = `, or give the axis the file's own period, ${formatNumber(((knots[last] - knots[0]) * knots.length) / last, 8)}`;
    const mayRepeat = axis.boundary === "periodic" && isEven(knots, knots[0], (knots[last] - knots[0]) / last);
    refuse(request, `${cause} Shrink the box, or extend the file${mayRepeat ? period : ""}.`);
  }
  const coordinate = coordinatesAlong(axis);
  const places = Float64Array.from({ length: axis.points }, (_, point) =>
    Math.min(Math.max(coordinate(point), knots[0]), knots[last]),
  );
  const pieces = places.map((place) => knotBefore((knot) => knots[knot], last, place));
  const [slopesOf, values] = [slopeSolver(knots), new Float64Array(knots.length)];
  return (target, source) => {
    for (const part of [0, 1]) {
      for (let knot = 0; knot <= last; knot++) values[knot] = source[2 * knot + part];
      const slopes = slopesOf(values);
      for (let point = 0; point < places.length; point++) {
        const at = pieces[point];
        const h = knots[at + 1] - knots[at];
        const [s, rise] = [(places[point] - knots[at]) / h, values[at + 1] - values[at]];
        const bulge = (1 - s) * (h * slopes[at] - rise) + s * (rise - h * slopes[at + 1]);
        target[2 * point + part] = (1 - s) * values[at] + s * values[at + 1] + s * (1 - s) * bulge;
      }
    }
  };
}

/** Nothing if the file's points are the grid's. */
function lineMapFor(request: ArrayRequest, knots: Float64Array, axis: Axis): LineMap | undefined {
  if (knots.length === axis.points && isEven(knots, axis.from, axis.spacing)) return undefined;
  const length = axis.to - axis.from;
  const spacing = length / knots.length;
  const first = isEven(knots, axis.from, spacing) ? axis.from : knots[0];
  if (axis.boundary !== "periodic" || !isEven(knots, first, spacing)) return cubicMap(request, knots, axis);
  if (!request.periodicInterpolator) throw new Error("resampling needs a Fourier transform");
  return request.periodicInterpolator(knots.length, axis.points, (axis.from - first) / length);
}

/** `knots` are the rising coordinates of the values, for x, y and z. */
export function resampled(request: ArrayRequest, values: ArrayValues, knots: readonly Float64Array[]): ArrayValues {
  const { complex } = values;
  const parts = complex ? 2 : 1;
  const lengths = knots.map(({ length }) => length);
  const maps = request.axes.map((axis, index) => lineMapFor(request, knots[index], axis));
  let { buffer } = values;
  for (const [index, map] of maps.entries()) {
    if (!map) continue;
    const [from, to] = [lengths[index], request.axes[index].points];
    const [stride, layers] = [product(lengths.slice(0, index)), product(lengths.slice(index + 1))];
    const source = new Float64Array(buffer);
    buffer = allocate(request, stride * to * layers * parts * Float64Array.BYTES_PER_ELEMENT);
    const target = new Float64Array(buffer);
    const [given, found] = [from, to].map((count) => new Float64Array(2 * count));
    for (let line = 0; line < stride * layers; line++) {
      const [layer, offset] = [Math.floor(line / stride), line % stride];
      for (let part = 0; part < parts; part++)
        for (let at = 0; at < from; at++)
          given[2 * at + part] = source[((layer * from + at) * stride + offset) * parts + part];
      map(found, given);
      for (let part = 0; part < parts; part++)
        for (let at = 0; at < to; at++)
          target[((layer * to + at) * stride + offset) * parts + part] = found[2 * at + part];
    }
    lengths[index] = to;
  }
  return { complex, buffer };
}

/** Reads the values on the points that the file gives them, in any order, and resamples them. */
export async function readResampled(
  request: ArrayRequest,
  coordinates: readonly Float64Array[],
  read: (own: ArrayRequest) => Promise<ArrayValues>,
): Promise<ArrayValues> {
  const knots = coordinates.map((line) => line.toSorted());
  const axes = request.axes.map((axis, index) => {
    const own = knots[index];
    const points = own.length;
    if (points < 2 || !own.every((knot, at) => Number.isFinite(knot) && knot !== own[at - 1]))
      refuse(request, `its ${axis.name} coordinates must be two or more finite numbers that all differ.`);
    const [from, to] = [own[0], own[points - 1]];
    return { ...axis, from, to, points, intervals: points - 1, spacing: (to - from) / (points - 1), knots: own };
  });
  return resampled(request, await read({ ...request, axes, resample: false, isUnused: undefined }), knots);
}
