// From the arrays of a binary file to a field on the grid, whatever the format.
import { findAxisOrder } from "./axis-order.js";
import { chooseArray } from "./choose-array.js";
import { Coordinates } from "./coordinates.js";
import { gather, type Source } from "./gather.js";
import { refuseMatlabSize, warnOfMatlabOrder } from "./matlab-order.js";
import { unpacked } from "./packing.js";
import {
  type ArrayRequest,
  type ArrayValues,
  describeEnds,
  directionOf,
  fitsGrid,
  formatShape,
  gridEnds,
  product,
  refuse,
  requireGridShape,
  warn,
} from "./request.js";
import type { Container, Selection, StoredArray } from "./stored-array.js";

const TIME_NAME = /^(t|time)$/i;
/** netCDF has no complex type, so its writers add a last dimension of two. */
const PARTS_NAME = /^(_pfnc_complex|complex|ri|re_?im|real_?imag)$/i;

function dimensionNamed(array: StoredArray, pattern: RegExp): number {
  return (array.dimensions?.() ?? []).findIndex(({ names }) => names.some((name) => pattern.test(name)));
}

/** Nothing for a snapshot that was taken out of its result and saved again. */
function lastSnapshot(request: ArrayRequest, { arrays, result }: Container, field: StoredArray): Selection | undefined {
  if (!result) return undefined;
  const isNamed = dimensionNamed(field, /./) >= 0;
  const dimension = isNamed ? dimensionNamed(field, TIME_NAME) : field.shape.length > request.axes.length ? 0 : -1;
  if (dimension < 0) return undefined;
  const times = arrays.find(({ name }) => name === "t")?.shape[0];
  const count = Math.min(times ?? Infinity, field.shape[dimension]);
  if (count === 0) refuse(request, "this result holds no finished snapshot.");
  const { status = "completed" } = result;
  if (status !== "completed") warn(request, `its last snapshot is used, but that run is ${status}, not completed.`);
  return { dimension, index: count - 1 };
}

function refuseShape(request: ArrayRequest, container: Container, array: StoredArray, shape: readonly number[]): void {
  if (container.isMatlab) refuseMatlabSize(request, array);
  const time = dimensionNamed(array, TIME_NAME);
  if (!container.result && time >= 0 && shape.length > request.axes.length && shape[time] > 1) {
    refuse(request, `${array.name} holds ${shape[time]} times. Save one of them, as with xarray's isel.`);
  }
  const name = array.name || "the array";
  if (container.result?.stride) {
    const cause = `this result was thinned by output.stride = ${container.result.stride}, to ${formatShape(shape)} points.`;
    refuse(request, `${cause} Write it again without the stride, or add resample = true to interpolate.`);
  }
  requireGridShape(request, shape, container.result ? `a snapshot of ${name}` : name);
}

/** Values are never interpolated, so those saved on other points would be silently stretched or shifted. */
async function directionsAlong(
  request: ArrayRequest,
  { result }: Container,
  coordinates: Coordinates,
  dimensions: readonly number[],
): Promise<number[]> {
  const directions: number[] = [];
  for (const [index, axis] of request.axes.entries()) {
    const stored = await coordinates.along(axis, dimensions[index]);
    const direction = stored && directionOf(stored, axis);
    directions.push(direction ?? 1);
    if (!stored || direction) continue;
    const [theirs, ours] = [describeEnds(stored), describeEnds(gridEnds(axis))];
    const cause = `its ${axis.name} coordinates, from ${theirs}, are not the grid's, from ${ours}.`;
    if (result) refuse(request, `${cause} Give [grid] as in the run that wrote it.`);
    warn(request, `${cause} The values are used point for point.`);
  }
  return directions;
}

/** Nothing if the file has the grid's own order. */
function placement(
  { axes }: ArrayRequest,
  { fortranOrder }: StoredArray,
  dimensions: readonly number[],
  directions: readonly number[],
): Source["place"] {
  const lengths = axes.map(({ points }) => points);
  const fastestFirst = [...axes.keys()].sort((a, b) => (fortranOrder ? 1 : -1) * (dimensions[a] - dimensions[b]));
  if (fastestFirst.every((axis, rank) => axis === rank && directions[axis] > 0)) return undefined;
  const strides = lengths.map((_, axis) => product(lengths.slice(0, axis)));
  return (position) => {
    let [rest, point] = [position, 0];
    for (const axis of fastestFirst) {
      const slower = Math.floor(rest / lengths[axis]);
      const index = rest - slower * lengths[axis];
      point += strides[axis] * (directions[axis] > 0 ? index : lengths[axis] - 1 - index);
      rest = slower;
    }
    return point;
  };
}

function warnOfThinning(request: ArrayRequest, { result }: Container): void {
  if (result?.precision === "single")
    warn(request, 'it has only 7 digits, since it was written with output.precision = "single".');
  if (result?.stride)
    warn(
      request,
      `it was thinned by output.stride = ${result.stride}, so what its run had between these points is lost.`,
    );
}

export async function readContainer(request: ArrayRequest, container: Container): Promise<ArrayValues> {
  const array = chooseArray(request, container);
  const snapshot = lastSnapshot(request, container, array);
  const source = unpacked(request, array, snapshot);
  const last = array.shape.length - 1;
  const hasParts = !source.complex && array.shape[last] === 2 && dimensionNamed(array, PARTS_NAME) === last;
  const own = [...array.shape.keys()].filter((one) => one !== snapshot?.dimension && !(hasParts && one === last));
  const lengthsOf = (dimensions: readonly number[]): number[] => dimensions.map((dimension) => array.shape[dimension]);
  const spatial = own.filter((dimension) => array.shape[dimension] !== 1);
  if (spatial.length !== request.axes.length) refuseShape(request, container, array, lengthsOf(own));

  const coordinates = new Coordinates(request, container, array);
  const { dimensions, isStated } = await findAxisOrder(request, container, array, spatial, coordinates);
  const lengths = lengthsOf(dimensions);
  if (!fitsGrid(request, lengths.toReversed())) {
    const isSwapped = String(lengths.toSorted()) === String(request.axes.map(({ points }) => points).toSorted());
    if (isStated && isSwapped) {
      const counts = `${formatShape(lengths)} points along ${formatShape(request.axes.map(({ name }) => name))}`;
      refuse(request, `${array.name} has ${counts}, by the file's own account. Change grid.intervals to suit.`);
    }
    refuseShape(request, container, array, lengths.toReversed());
  }
  const place = placement(
    request,
    array,
    dimensions,
    await directionsAlong(request, container, coordinates, dimensions),
  );
  const values = await gather(request, { ...source, complex: source.complex || hasParts, place });
  if (container.isMatlab && !isStated) warnOfMatlabOrder(request, array, values);
  warnOfThinning(request, container);
  return values;
}
