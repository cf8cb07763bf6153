import { inputError } from "../../errors.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Problem } from "../../problem/problem.js";

/** Their only passes across the last axis are transforms. */
const SCHEMES = ["split-step", "interaction-picture"];

/** Refuses what cannot be divided among so many ranks. */
export function checkDivisible({ axes, equation, time }: Problem, scheme: string, ranks: number): void {
  const instead = "or use threads on one machine, without --mpi.";
  if (time.kind === "ground-state")
    throw inputError(
      "--mpi",
      "a ground state is found on one machine only. Leave it out, or follow time.imaginary with run.",
    );
  if (axes.length === 1)
    throw inputError(
      "grid",
      "--mpi divides 2D and 3D grids, and this one is 1D. Use threads on one machine, without --mpi.",
    );
  if (!SCHEMES.includes(scheme))
    throw inputError(
      "method.scheme",
      `--mpi supports ${SCHEMES.join(" and ")}, not ${scheme}. Choose one of those, ${instead}`,
    );
  const { poisson } = equation;
  const boundaries = [...(poisson?.boundary ?? []), ...axes.map(({ boundary }) => boundary)];
  if (poisson && (poisson.isFree || boundaries.some((boundary) => boundary !== "periodic")))
    throw inputError(
      "equation.poisson",
      `--mpi supports this term only where it and the grid are periodic. Make them so, ${instead}`,
    );
  const { rows, rowsTogether = 1 } = gridMesh(axes);
  const most = Math.ceil(rows / rowsTogether);
  if (ranks <= most) return;
  const { name, points } = axes[axes.length - 1];
  throw inputError(
    "grid.intervals",
    `the ${points} points along ${name} can be divided among ${most} ranks at most, not ${ranks}. Use fewer ranks, with more threads each.`,
  );
}
