import type { Domain } from "../fields/domain.js";
import { type ComplexField, pointAddress, REAL_BYTES } from "../fields/field.js";

/** A map of the grid onto itself. Along each axis, a point's image has the index `offset + sign * j`, modulo the points. */
export type GridMap = readonly {
  /** The axis along which the point has the index j. */
  from: number;
  sign: number;
  offset: number;
}[];

/** A factory. Gives a collective that sets each point of the target to the source's value at its image. */
export function createMirror({
  team,
  mesh,
}: Domain): (target: ComplexField, source: ComplexField, map: GridMap) => void {
  const counts = mesh.axes.map(({ count }) => count);
  return (target, source, map) => {
    const strides = [source.pointBytes, source.stride, source.stride * (counts[1] ?? 1)].map(
      (bytes) => bytes / REAL_BYTES,
    );
    // What the index along each axis adds to the place of the image.
    const places = counts.map(() => new Float64Array(1));
    for (const [axis, { from, sign, offset }] of map.entries()) {
      const count = counts[axis];
      places[from] = new Float64Array(count).map(
        (_, j) => strides[axis] * ((((offset + sign * j) % count) + count) % count),
      );
    }
    const [alongX, alongY = [0], alongZ = [0]] = places;
    const values = team.doubles(source.address, mesh.rows * strides[1]);
    const { from, to } = team.strip(mesh.rows);
    for (let row = from; row < to; row++) {
      const own = team.doubles(pointAddress(target, row), 2 * mesh.width);
      const first = alongY[row % alongY.length] + alongZ[Math.floor(row / alongY.length)];
      for (let column = 0; column < mesh.width; column++) {
        own[2 * column] = values[first + alongX[column]];
        own[2 * column + 1] = values[first + alongX[column] + 1];
      }
    }
    team.barrier();
  };
}
