import type { Context } from "../../equation/context.js";
import { minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import { type RealField, realField } from "../../fields/field.js";
import { coordinate, floor, select } from "../../fields/formulas/graph.js";
import { assign, compilePass, max, type Statements } from "../../fields/pass.js";

/** The potential at t = 0, times the sign of a. All of it is known after the set-up. */
export interface Trap {
  floor: number;
  /** Above the floor. Taking that off first keeps a large constant in V from swamping the rest in rounding errors. */
  heights: RealField;
  /** The coordinates of the lowest point: of several, the first of those nearest to the middle of the box. */
  bottom: number[];
}

export function createTrap(context: Context): Trap {
  const { team, problem, mesh, terms } = context;
  const { axes, equation } = problem;
  const heights = realField(team, mesh);
  const trap: Trap = { floor: 0, heights, bottom: [] };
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
    (floor) => [assign(heights, minus(heights, floor)), least(distance, real(heights))],
    once,
  );
  const findFirst = compilePass(
    context,
    (nearest) => least(position, select(real(heights), 1, minus(distance, nearest))),
    once,
  );

  team.setUp(() => {
    trap.floor = -findFloor()[0];
    const first = -findFirst(-findNearest(trap.floor)[0])[0];
    trap.bottom = axes.map(({ points }, axis) =>
      mesh.axes[axis].coordinate(Math.floor(first / strides[axis]) % points),
    );
  });
  return trap;
}
