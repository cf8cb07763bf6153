import type { ZeroWall } from "../problem/formula/expression.js";
import type { Domain } from "./domain.js";
import { COMPLEX_BYTES, type Level, pointAddress } from "./field.js";

/** The weights of the points 1, 2, ... in the value at 0 of the polynomial through them. */
const CUBIC = [4, -6, 4, -1];
const QUADRATIC = [3, -3, 1];

/** Gives a collective that continues fields from the inside onto these walls, to fourth order. For 1D and 2D. */
export function createContinuation(
  { team, mesh, problem }: Domain,
  walls: readonly ZeroWall[],
): (fields: Level) => void {
  const { combine } = team.kernels("vector");
  const sides = problem.axes.map(({ name, intervals }, across) => ({
    across,
    weights: intervals > CUBIC.length ? CUBIC : QUADRATIC,
    walls: walls.filter((wall) => wall.name === name),
  }));

  function extrapolate(target: number, step: number, weights: readonly number[], bytes: number): void {
    combine(target, weights[0], target + step, weights[1], target + 2 * step, bytes);
    for (let at = 2; at < weights.length; at++)
      combine(target, 1, target, weights[at], target + (at + 1) * step, bytes);
  }

  return (fields) => {
    for (const { across, weights, walls } of sides) {
      if (walls.length === 0) continue;
      const { from, to } = team.strip(across === 0 ? mesh.rows : mesh.width);
      for (const field of to > from ? fields : []) {
        for (const { index, inward } of walls) {
          if (across === 1)
            extrapolate(pointAddress(field, index, from), inward * field.stride, weights, (to - from) * COMPLEX_BYTES);
          else
            for (let row = from; row < to; row++)
              extrapolate(pointAddress(field, row, index), inward * COMPLEX_BYTES, weights, COMPLEX_BYTES);
        }
      }
      team.barrier();
    }
  };
}
