import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type ComplexField, pointAddress, REAL_BYTES } from "../fields/field.js";
import { indexOfRow } from "../fields/mesh.js";
import { INDEX_BYTES } from "../fields/tables.js";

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
  const { pick, gather } = team.kernels("moves");
  const { axes, width } = mesh;
  const column = team.scratch(width * COMPLEX_BYTES);
  const [indices, ones] = [team.scratch(width * INDEX_BYTES), team.scratch(width * REAL_BYTES)];
  team.setUpAlone(() => team.doubles(ones, width).fill(1));

  return (target, source, map) => {
    function imageAlong(axis: number, j: number): number {
      const { count } = axes[axis];
      return (((map[axis].offset + map[axis].sign * j) % count) + count) % count;
    }
    // A row's image runs along x, or along y if the two are exchanged.
    const along = map.findIndex(({ from }) => from === 0);
    const table = new Uint32Array(team.buffer, indices, width);
    for (let j = 0; j < width; j++) table[j] = imageAlong(along, j);
    const { from, to } = team.strip(mesh.rows);
    for (let row = from; row < to; row++) {
      const [i, j = 0, k = 0] = map.map((each, axis) =>
        axis === along ? 0 : imageAlong(axis, indexOfRow(mesh, row, each.from)),
      );
      const first = pointAddress(source, j + k * (axes[1]?.count ?? 1), i);
      if (along > 0) gather(column, width * COMPLEX_BYTES, first, source.stride, 1, width);
      pick(pointAddress(target, row), along > 0 ? column : first, indices, ones, width);
    }
    team.barrier();
  };
}
