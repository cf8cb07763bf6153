// The planes through a 3D field.
import type { Result } from "../../storage/read-result.js";
import { nearestIndex } from "./raster.js";
import type { Picture, View } from "./request.js";
import { densityOf } from "./sample.js";

/** The points per axis of the coarse look that places the slices. */
const SURVEY_POINTS = 64;
/** Planes with less than this share of the peak density would miss the field. */
const FAINT = 0.05;

/** The indices of the centre of mass of a 3D snapshot, or of its peak if the planes through the centre are empty. */
function centreOf(result: Result, components: readonly string[], snapshot: number): number[] {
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

/** The picture's one line or plane. Of a whole 3D field, the slices asked for, or else xy, xz and yz. */
export function viewsOf({ result, view, slice, fields, kind, quantity }: Picture, snapshot: number): View[] {
  if (view.length < 3 || view.some((each) => each !== undefined)) return [view];
  const normals = [2, 1, 0];
  if (quantity === "spectrum") return normals.map((axis) => view.with(axis, "sum"));
  const asked = normals.filter((axis) => slice[result.axes[axis].name] !== undefined);
  const centre = asked.length > 0 ? [] : centreOf(result, kind === "component" ? fields : result.components, snapshot);
  return (asked.length > 0 ? asked : normals).map((axis) => {
    const { name, coordinates } = result.axes[axis];
    return view.with(axis, centre[axis] ?? nearestIndex(coordinates, slice[name] ?? 0));
  });
}
