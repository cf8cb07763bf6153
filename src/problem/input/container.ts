// From the arrays of a binary file to a field on the grid, whatever the format.
import { findAxisOrder } from "./axis-order.js";
import { chooseArray } from "./choose-array.js";
import { Coordinates } from "./coordinates.js";
import { gather, type Source } from "./gather.js";
import { refuseMatlabSize, warnOfMatlabOrder } from "./matlab-order.js";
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
  runsOneWay,
  warn,
} from "./request.js";
import { readResampled } from "./resample.js";
import { chooseSnapshot, snapshotOf, TIME_NAME } from "./snapshots.js";
import { type Container, dimensionNamed, type StoredArray } from "./stored-array.js";
import { tableInContainer } from "./table-file.js";

/** netCDF has no complex type, so its writers add a last dimension of two. */
const PARTS_NAME = /^(_pfnc_complex|complex|ri|re_?im|real_?imag)$/i;

function refuseShape(request: ArrayRequest, container: Container, array: StoredArray, shape: readonly number[]): void {
  if (container.isMatlab) refuseMatlabSize(request, array);
  const time = dimensionNamed(array, TIME_NAME);
  if (shape.length === array.shape.length && time >= 0 && shape.length > request.axes.length && shape[time] > 1) {
    refuse(request, `${array.name} holds ${shape[time]} times. Choose one, as in time = 0.5 or index = -1.`);
  }
  const name = array.name || "the array";
  if (container.result?.stride) {
    const cause = `this result was thinned by output.stride = ${container.result.stride}, to ${formatShape(shape)} points.`;
    refuse(request, `${cause} Write it again without the stride, or add resample = true to interpolate.`);
  }
  requireGridShape(request, shape, container.result ? `a snapshot of ${name}` : name);
}

/** Unless they are resampled, values saved on other points would be silently stretched or shifted. */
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
    if (result) refuse(request, `${cause} Give [grid] as in the run that wrote it, or add resample = true.`);
    warn(request, `${cause} The values are used point for point. To interpolate them, add resample = true.`);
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

async function ownCoordinates(
  request: ArrayRequest,
  coordinates: Coordinates,
  dimensions: readonly number[],
  lengths: readonly number[],
): Promise<Float64Array[]> {
  const lines: Float64Array[] = [];
  for (const [index, axis] of request.axes.entries()) {
    const { name } = axis;
    const line = await coordinates.along({ ...axis, points: lengths[index] }, dimensions[index]);
    if (!line) {
      const order = request.axes.length > 1 ? " Unless the file says otherwise, x runs along the last dimension." : "";
      const fix = `Save them beside the array as ${name}, in a format such as .npz or HDF5.${order}`;
      refuse(request, `resample needs the coordinates of its ${lengths[index]} points along ${name}. ${fix}`);
    }
    if (!runsOneWay(line)) refuse(request, `its ${name} coordinates must rise or fall throughout.`);
    lines.push(line);
  }
  return lines;
}

export async function readContainer(request: ArrayRequest, container: Container): Promise<ArrayValues> {
  const array = chooseArray(request, container);
  if (request.isTable) return tableInContainer(request, container, array);
  const snapshot = await chooseSnapshot(request, container, array);
  const source = snapshotOf(request, array, snapshot);
  const last = array.shape.length - 1;
  const hasParts = !source.complex && array.shape[last] === 2 && dimensionNamed(array, PARTS_NAME) === last;
  const own = [...array.shape.keys()].filter((one) => one !== snapshot?.dimension && !(hasParts && one === last));
  const lengthsOf = (dimensions: readonly number[]): number[] => dimensions.map((dimension) => array.shape[dimension]);
  const spatial = own.filter((dimension) => array.shape[dimension] !== 1);
  if (spatial.length !== request.axes.length) refuseShape(request, container, array, lengthsOf(own));

  const coordinates = new Coordinates(request, container, array);
  const { dimensions, isStated } = await findAxisOrder(request, container, array, spatial, coordinates);
  const lengths = lengthsOf(dimensions);
  async function readOn(grid: ArrayRequest): Promise<ArrayValues> {
    const directions = await directionsAlong(grid, container, coordinates, dimensions);
    const place = placement(grid, array, dimensions, directions);
    const values = await gather(grid, { ...source, complex: source.complex || hasParts, place });
    warnOfThinning(grid, container);
    if (container.isMatlab && !isStated) warnOfMatlabOrder(grid, array, values);
    return values;
  }
  if (request.resample)
    return readResampled(request, await ownCoordinates(request, coordinates, dimensions, lengths), readOn);
  if (!fitsGrid(request, lengths.toReversed())) {
    const isSwapped = String(lengths.toSorted()) === String(request.axes.map(({ points }) => points).toSorted());
    if (isStated && isSwapped) {
      const counts = `${formatShape(lengths)} points along ${formatShape(request.axes.map(({ name }) => name))}`;
      refuse(request, `${array.name} has ${counts}, by the file's own account. Change grid.intervals to suit.`);
    }
    refuseShape(request, container, array, lengths.toReversed());
  }
  return readOn(request);
}
