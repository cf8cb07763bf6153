import type { Context } from "../../equation/context.js";
import { minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import { type RealField, realField } from "../../fields/field.js";
import { coordinate, floor, max as larger, less, select } from "../../fields/formulas/graph.js";
import { assign, compilePass, max, type Statements } from "../../fields/pass.js";
import type { Problem } from "../../problem/problem.js";

/** The potential at t = 0, times the sign of a. All of it is known after the set-up. */
export interface Trap {
  floor: number;
  /** Above the floor. Taking that off first keeps a large constant in V from swamping the rest in rounding errors. */
  heights: RealField;
  /** The greatest of them. */
  top: number;
  /** The kinetic energy of the grid's shortest wave. */
  topKinetic: number;
  /** Whether V rises so far above that as to act as a wall. */
  hasHighWall: boolean;
  /** The coordinates of the lowest point: of several, the first of those nearest to the middle of the box. */
  bottom: number[];
}

/** In units of `topKinetic`. A smooth trap on a coarse grid stays below it. */
const HIGH_WALL = 30;
/** Heights that only rounding may set apart tie for the lowest: shares of the floor, and of the box's lowest mode. */
const [FLOOR_ROUNDING, NEGLIGIBLE] = [1e-12, 1e-8];

/** 1 up to a level, and then falling as 1/height, as the ground state does in a wall. */
export const openness = (level: Real, height: Real): Real => over(level, larger(level, height));

/** The kinetic energy of half a wave along the longest side. */
export function lowestModeOf({ axes, equation }: Problem): number {
  return Math.abs(equation.kinetic) * (Math.PI / Math.max(...axes.map(({ from, to }) => to - from))) ** 2;
}

export function createTrap(context: Context): Trap {
  const { team, problem, mesh, terms } = context;
  const { axes, equation } = problem;
  const heights = realField(team, mesh);
  const topKinetic = Math.abs(equation.kinetic) * axes.reduce((sum, { spacing }) => sum + (Math.PI / spacing) ** 2, 0);
  const trap: Trap = { floor: 0, heights, top: 0, topKinetic, hasHighWall: false, bottom: [] };
  const potential = times(Math.sign(equation.kinetic), terms.only("potential").potential({ t: 0 }).re);
  // In whole grid points, so that ties are exact.
  const indices = axes.map(({ name, from, spacing }) => floor(plus(over(minus(coordinate(name), from), spacing), 0.5)));
  const distance = plus(0, ...indices.map((index, axis) => square(minus(index, axes[axis].intervals / 2))));
  const strides = axes.map((_, axis) => axes.slice(0, axis).reduce((stride, { points }) => stride * points, 1));
  const position = plus(0, ...indices.map((index, axis) => times(strides[axis], index)));
  /** Minus the least value at the points where `miss` is zero. */
  const least = (value: Real, miss: Real = 0): Statements => max(select(miss, -Infinity, minus(0, value)));

  const once = { once: true };
  const findFloor = compilePass(context, () => [assign(heights, potential), least(real(heights))], once);
  const findNearest = compilePass(
    context,
    (floor, tie) => [assign(heights, minus(heights, floor)), least(distance, less(tie, real(heights))), max(heights)],
    once,
  );
  const findFirst = compilePass(
    context,
    (nearest, tie) => least(position, select(less(tie, real(heights)), 1, minus(distance, nearest))),
    once,
  );

  team.setUp(() => {
    trap.floor = -findFloor()[0];
    const tie = FLOOR_ROUNDING * Math.abs(trap.floor) + NEGLIGIBLE * lowestModeOf(problem);
    const [minusNearest, top] = findNearest(trap.floor, tie);
    trap.top = top;
    trap.hasHighWall = top > HIGH_WALL * topKinetic;
    const first = -findFirst(-minusNearest, tie)[0];
    trap.bottom = axes.map(({ points }, axis) =>
      mesh.axes[axis].coordinate(Math.floor(first / strides[axis]) % points),
    );
  });
  return trap;
}
