import { holds, partOf, type Strip } from "../parallel/strips.js";
import type { Team } from "../parallel/team.js";
import type { Formula } from "../problem/formula/expression.js";
import type { Axis, Problem } from "../problem/problem.js";
import { type Field, pointAddress } from "./field.js";
import { lower } from "./formulas/lower.js";
import { compile } from "./formulas/program.js";
import { gridMesh, indexOfRow, type Mesh, meshOf, type Nodes, SEGMENT_POINTS, uniformNodes } from "./mesh.js";
import { slabOf } from "./slab.js";

/** One Dirichlet wall, as a mesh of its own whose last axis has a single point. */
interface Wall {
  mesh: Mesh;
  /** The grid's axis for each of the mesh's. */
  gridAxes: number[];
  /** Where the wall lies on the last of them. */
  index: number;
}

export function dirichletWalls(axes: readonly Axis[]): Wall[] {
  const nodes = axes.map(uniformNodes);
  return axes.flatMap(({ boundary, intervals }, across) => {
    const along = [...axes.keys()].filter((axis) => axis !== across);
    return (boundary === "dirichlet" ? [0, intervals] : []).map((index) => {
      const point: Nodes = { ...nodes[across], count: 1, coordinate: () => nodes[across].coordinate(index) };
      return { mesh: meshOf([...along.map((axis) => nodes[axis]), point]), gridAxes: [...along, across], index };
    });
  });
}

const ONE: Strip = { from: 0, to: 1 };

/** Gives a collective that writes the wall data at time t, or zeros, to the Dirichlet walls of a complex field. */
export function createWalls(
  team: Team,
  axes: readonly Axis[],
  data: Formula | undefined,
): (field: Field, t: number) => void {
  const { scatter } = team.kernels("formula");
  const { re, im } = lower(data);
  const walls = dirichletWalls(axes).map((wall) => ({ ...wall, program: compile(team, wall.mesh, [re, im]) }));

  const grid = gridMesh(axes);
  const [last, slab] = [axes.length - 1, slabOf(team, grid)];
  const rowsPerLayer = last === 2 ? axes[1].points : 1;
  /** The points along an axis that this rank holds. */
  const heldAlong = (axis: number): Strip =>
    axis > 0 && axis === last
      ? { from: slab.from / rowsPerLayer, to: slab.to / rowsPerLayer }
      : { from: 0, to: axes[axis].points };

  return (field, t) => {
    const strides = [field.pointBytes, field.stride, field.stride * (axes[1]?.points ?? 1)];
    for (const { mesh, gridAxes, index, program } of walls) {
      if (!holds(heldAlong(gridAxes[last]), index)) continue;
      const corner = pointAddress(field, 0) + index * strides[gridAxes[last]];
      const step = strides[gridAxes[0]];
      // Two walls write their common edge, but with the same values.
      const { from, to } = partOf(last > 0 ? heldAlong(gridAxes[0]) : ONE, team.thread, team.size);
      const rows = last === 2 ? heldAlong(gridAxes[1]) : ONE;
      for (let row = rows.from; row < rows.to; row++) {
        const first = corner + (mesh.rows > 1 ? indexOfRow(mesh, row, 1) * strides[gridAxes[1]] : 0);
        for (let start = from; start < to; start += SEGMENT_POINTS) {
          const count = Math.min(SEGMENT_POINTS, to - start);
          const [real, imaginary] = program.run({ row, start, count }, t);
          scatter(first + start * step, step, real, imaginary, count);
        }
      }
    }
    team.barrier();
  };
}

/** A component's Dirichlet values, unless they are zero. */
export function wallDataOf({ walls }: Problem, component: string): Formula | undefined {
  return Object.hasOwn(walls, component) ? walls[component] : undefined;
}
