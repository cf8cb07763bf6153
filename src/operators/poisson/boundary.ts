import { inputError } from "../../errors.js";
import { type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { forEachSegment, gridMesh, indexOfRow } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Axis, Problem } from "../../problem/problem.js";

/** The grid's axes, with the boundaries of the Poisson potential. */
export function poissonAxes({ axes, equation }: Problem): Axis[] {
  return axes.map((axis, index) => {
    const boundary = equation.poisson?.boundary[index] ?? axis.boundary;
    return { ...axis, boundary, points: axis.intervals + (boundary === "periodic" ? 0 : 1) };
  });
}

/** Refuses a boundary that would make the potential, or the density that it sees, jump across a periodic seam. */
export function checkPoisson(problem: Problem): void {
  const key = "equation.poisson.boundary";
  for (const [index, { name, boundary }] of poissonAxes(problem).entries()) {
    const grid = problem.axes[index].boundary;
    if (grid === "periodic" && boundary === "neumann") {
      throw inputError(
        key,
        `${name} is periodic, but a "neumann" potential differs at its two ends. Use "periodic" or "dirichlet".`,
      );
    }
    if (
      boundary === "periodic" &&
      (grid === "neumann" || (grid === "dirichlet" && Object.keys(problem.walls).length > 0))
    ) {
      throw inputError(
        key,
        `the density can differ at the two walls of ${name}, so it is not periodic. Use "dirichlet" or "neumann".`,
      );
    }
  }
}

/** Collective. Copies between real fields whose axes are periodic in one and walled in the other. The last wall repeats the first. */
export function copyAcross(
  team: Team,
  target: Field,
  targetAxes: readonly Axis[],
  source: Field,
  sourceAxes: readonly Axis[],
): void {
  const { copy } = team.kernels("vector");
  const mesh = gridMesh(targetAxes);
  forEachSegment(team, mesh, ({ row, start, count }) => {
    let sourceRow = 0;
    for (let axis = sourceAxes.length - 1; axis > 0; axis--) {
      sourceRow = sourceRow * sourceAxes[axis].points + (indexOfRow(mesh, row, axis) % sourceAxes[axis].points);
    }
    copy(pointAddress(target, row, start), pointAddress(source, sourceRow, start), count * REAL_BYTES);
    if (start + count > source.width)
      copy(pointAddress(target, row, source.width), pointAddress(source, sourceRow), REAL_BYTES);
  });
  team.barrier();
}
