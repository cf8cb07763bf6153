import { fromOperator, plus, type Value, type Values } from "../../fields/algebra.js";
import { COMPLEX_BYTES, type Field, type Level, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/places.js";
import type { Segment } from "../../fields/mesh.js";
import type { Axis } from "../../problem/problem.js";

/** Points of a segment whose two neighbours along an axis lie at the same distances, in bytes. */
export interface PointRun extends Segment {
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
export function runsOf(field: Field, segment: Segment, axis: Axis): PointRun[] {
  const alongX = axis.name === "x";
  const stride = alongX ? COMPLEX_BYTES : field.stride;
  const last = axis.points - 1;
  const run = (index: number, start: number, count: number): PointRun => ({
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

/** For a pass: the sum of u over a point's neighbours, which are two in 1D and four in 2D. */
export function neighbourSum(u: Level, axes: readonly Axis[]): Values {
  const sumOf = (field: Field, axis: Axis): Value =>
    fromOperator({
      isComplex: true,
      reaches: [field],
      create(team, mesh) {
        const { combine } = team.kernels("vector");
        const sum = scratchRow(team, mesh, COMPLEX_BYTES);
        return (segment) => {
          for (const run of runsOf(field, segment, axis)) {
            const [target, here] = [sum + (run.start - segment.start) * COMPLEX_BYTES, segmentAddress(field, run)];
            combine(target, 1, here + run.before, 1, here + run.after, run.count * COMPLEX_BYTES);
          }
          return sum;
        };
      },
    });
  return u.map((field) => plus(...axes.map((axis) => sumOf(field, axis))));
}
