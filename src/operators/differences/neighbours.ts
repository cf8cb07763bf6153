import { COMPLEX_BYTES, type Field } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import type { Axis } from "../../problem/problem.js";

/** Points of a segment whose two neighbours along an axis lie at the same distances, in bytes. */
export interface Run extends Segment {
  before: number;
  after: number;
  onWall: boolean;
}

/** The index one step (1 or -1) away. A periodic axis wraps round, and a wall is a mirror. */
export function neighbourOf({ points, boundary }: Axis, index: number, step: 1 | -1): number {
  const next = index + step;
  if (next >= 0 && next < points) return next;
  return boundary === "periodic" ? next - step * points : index - step;
}

/** Cuts a segment of a complex field in 1D or 2D into runs. */
export function runsOf(field: Field, segment: Segment, axis: Axis): Run[] {
  const alongX = axis.name === "x";
  const stride = alongX ? COMPLEX_BYTES : field.stride;
  const last = axis.points - 1;
  const run = (index: number, start: number, count: number): Run => ({
    row: segment.row,
    start,
    count,
    before: (neighbourOf(axis, index, -1) - index) * stride,
    after: (neighbourOf(axis, index, 1) - index) * stride,
    onWall: axis.boundary !== "periodic" && (index === 0 || index === last),
  });
  if (!alongX) return [run(segment.row, segment.start, segment.count)];
  const end = segment.start + segment.count;
  const cuts = [segment.start, Math.max(segment.start, 1), Math.min(end, last), end];
  return [0, 1, 2].map((k) => run(cuts[k], cuts[k], cuts[k + 1] - cuts[k])).filter(({ count }) => count > 0);
}
