import { minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import { type RealField, realField } from "../../fields/field.js";
import { coordinate, floor, max as larger, less, select } from "../../fields/formulas/graph.js";
import { assign, compilePass, max, type Statements } from "../../fields/pass.js";
import { trappedPart } from "./kinetic.js";
import type { Search } from "./lists.js";

/** A component's potential at t = 0, times the sign, with no self-made field in it. All of it is known after the set-up. */
export interface Trap {
  floor: number;
  /** Above the floor. Taking that off first keeps a large constant in V from swamping the rest in rounding errors. */
  heights: RealField;
  /** The greatest of them. */
  top: number;
  /** Whether V rises so far above the kinetic energy of the grid's shortest wave as to act as a wall. */
  hasHighWall: boolean;
  /** The coordinates of the lowest point: of several, the first of those nearest to the middle of the box. */
  bottom: number[];
}

/** In units of that energy. A smooth trap on a coarse grid stays below it. */
const HIGH_WALL = 30;
/** Heights that only rounding may set apart tie for the lowest: shares of the floor, and of the box's lowest mode. */
const [FLOOR_ROUNDING, NEGLIGIBLE] = [1e-12, 1e-8];

/** 1 up to a level, and then falling as 1/height, as the ground state does in a wall. */
export const openness = (level: Real, height: Real): Real => over(level, larger(level, height));

/** V of a component, where the fields with a kernel vanish. */
export function bareTrap({ problem, terms }: Search, m: number): Real {
  const named = Object.fromEntries((problem.equation.kernels ?? []).map(({ name }) => [name, 0]));
  return terms.component(m).only("potential").potential({ t: 0, named }).re;
}

function createTrap(context: Search, m: number): Trap {
  const { team, problem, mesh, bands } = context;
  const { axes } = problem;
  const heights = realField(team, mesh);
  const trap: Trap = { floor: 0, heights, top: 0, hasHighWall: false, bottom: [] };
  const potential = plus(times(bands.sign, bareTrap(context, m)), trappedPart(context, m));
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
    const tie = FLOOR_ROUNDING * Math.abs(trap.floor) + NEGLIGIBLE * bands.lowestMode;
    const [minusNearest, top] = findNearest(trap.floor, tie);
    trap.top = top;
    trap.hasHighWall = top > HIGH_WALL * bands.topKinetic;
    const first = -findFirst(-minusNearest, tie)[0];
    trap.bottom = axes.map(({ points }, axis) =>
      mesh.axes[axis].coordinate(Math.floor(first / strides[axis]) % points),
    );
  });
  return trap;
}

/** A factory, by component. Those with the same trap share one. */
export function createTraps(search: Search): Trap[] {
  const { byComponent } = search.problem.equation;
  const traps: Trap[] = [];
  for (const [m, { potential, kinetic }] of byComponent.entries()) {
    const first = byComponent.findIndex(
      (other, n) =>
        other.potential === potential && other.kinetic === kinetic && search.bands.floors[n] === search.bands.floors[m],
    );
    traps.push(traps[first] ?? createTrap(search, m));
  }
  return traps;
}
