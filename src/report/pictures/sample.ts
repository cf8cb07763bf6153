import type { Result, Selection } from "../../storage/read-result.js";
import { firstFrom, type Samples } from "./raster.js";
import { type Picture, visibleRange } from "./request.js";

/** The point of a 3D grid that a plane passes through, along the axis normal to it. */
export interface Cut {
  axis: number;
  index: number;
}

/** The points per axis of the coarse look that places the slices. */
const SURVEY_POINTS = 64;
/** Planes with less than this share of the peak density would miss the field. */
const FAINT = 0.05;

function densityOf(values: Float64Array): Float64Array {
  const density = new Float64Array(values.length / 2);
  for (let point = 0; point < density.length; point++)
    density[point] = values[2 * point] ** 2 + values[2 * point + 1] ** 2;
  return density;
}

/** A periodic axis stops one point short of its end. Where the gap is too small to see, the round end is shown. */
function endsOf(coordinates: Float64Array): [number, number] {
  const [first, last] = [coordinates[0], coordinates[coordinates.length - 1]];
  const unit = 10 ** Math.floor(Math.log10((last - first) / 5));
  const reach = Math.min(1.01 * (coordinates[1] - first), (last - first) / 40);
  const [below, above] = [Math.floor(first / unit) * unit, Math.ceil(last / unit) * unit];
  return [first - below <= reach ? below : first, above - last <= reach ? above : last];
}

/** A line or a plane of one snapshot, thinned to at most `most` points per axis. For a phase it stays complex. */
export function sampleSpace(picture: Picture, field: string, snapshot: number, most: number, cut?: Cut): Samples {
  const { result, quantity, complex } = picture;
  const selection: Selection = {};
  const spans = result.axes.map(({ name, coordinates }, axis) => {
    const [from, to] = visibleRange(picture, name, ...endsOf(coordinates));
    const start = Math.max(0, firstFrom(coordinates, from) - 1);
    const stop = Math.min(coordinates.length, firstFrom(coordinates, to) + 1);
    selection[name] = axis === cut?.axis ? cut.index : { start, stop, step: Math.ceil((stop - start) / most) };
    return { label: name, from, to };
  });
  const read = result.read(field, snapshot, selection);
  const axes = spans.map((span, axis) => ({ ...span, coordinates: read.axes[axis].coordinates }));
  const values = complex && quantity === "density" ? densityOf(read.values) : read.values;
  return { axes: axes.filter((_, axis) => axis !== cut?.axis), parts: quantity === "phase" ? 2 : 1, values };
}

/** The indices of the centre of mass of a 3D snapshot, or of its peak if the planes through the centre are empty. */
export function centreOf(result: Result, components: readonly string[], snapshot: number): number[] {
  const steps = result.axes.map(({ coordinates }) => Math.ceil(coordinates.length / SURVEY_POINTS));
  const [x, y, z] = steps.map((step) => ({ step }));
  const [width, height] = result.axes.map(({ coordinates }, axis) => Math.ceil(coordinates.length / steps[axis]));
  const density = components
    .map((name) => densityOf(result.read(name, snapshot, { x, y, z }).values))
    .reduce((total, one) => total.map((value, point) => value + one[point]));
  const indexAlong = [
    (point: number): number => point % width,
    (point: number): number => Math.floor(point / width) % height,
    (point: number): number => Math.floor(point / (width * height)),
  ];
  const mass = density.reduce((sum, value) => sum + value, 0);
  if (!(mass > 0 && mass < Infinity)) return result.axes.map(({ coordinates }) => Math.floor(coordinates.length / 2));
  const centre = indexAlong.map((index) =>
    density.reduce((sum, value, point) => sum + (value / mass) * index(point), 0),
  );
  const peak = density.reduce((best, value, point) => (value > density[best] ? point : best), 0);
  const seen = indexAlong.some((index, axis) =>
    density.some((value, point) => value > FAINT * density[peak] && index(point) === Math.round(centre[axis])),
  );
  return steps.map((step, axis) => Math.round(step * (seen ? centre[axis] : indexAlong[axis](peak))));
}
