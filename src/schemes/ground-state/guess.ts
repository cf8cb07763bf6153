import type { Context } from "../../equation/context.js";
import { inputError } from "../../errors.js";
import { type Field, segmentAddress } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { add, divide, exp, multiply, type Real, sqrt, square, subtract } from "../../fields/formulas/graph.js";
import { forEachSegment } from "../../fields/mesh.js";
import type { Axis } from "../../problem/problem.js";
import type { Algebra } from "./algebra.js";
import type { Trap } from "./trap.js";

/** The bump's width, as a share of the box. */
const BUMP_WIDTH = 1 / 8;
/** The height of the guess far from the bump. */
const BASE = 0.1;

const coordinate = ({ name }: Axis): Real => ({ kind: "coordinate", name });

/**
 * Every low part of the trap gets some mass, since the search would be slow to fill an empty well through a barrier.
 * A bump at the bottom breaks the symmetry of a flat or double trap, whose symmetric state may be a saddle.
 */
function createDefault(
  { problem: { axes, equation } }: Context,
  { assignment }: Algebra,
  trap: Trap,
): (u: Field) => void {
  const isLinear = !equation.nonlinearity && !equation.poisson;
  const longest = Math.max(...axes.map(({ from, to }) => to - from));
  const depth = Math.abs(equation.kinetic) * (Math.PI / (BUMP_WIDTH * longest)) ** 2;
  const setGuess = assignment(([heights], bottom) => {
    let bump: Real = 1;
    let envelope: Real = square(divide(depth, add(depth, heights)));
    for (const [index, axis] of axes.entries()) {
      const length = axis.to - axis.from;
      const offset = divide(subtract(coordinate(axis), bottom[index]), BUMP_WIDTH * length);
      bump = multiply(bump, exp(multiply(-1, square(offset))));
      if (axis.boundary !== "dirichlet") continue;
      const fromWall = divide(subtract(coordinate(axis), axis.from), length);
      // A parabola, because it is exactly zero on both walls.
      envelope = multiply(envelope, multiply(fromWall, subtract(1, fromWall)));
    }
    return isLinear ? envelope : multiply(envelope, add(BASE, bump));
  });
  return (u) => setGuess(u, [trap.heights], trap.bottom);
}

/** The modulus, because a ground state has neither nodes nor a phase, and a search would keep those that it began with. */
function createFromInitial({ team, problem, mesh }: Context, { assignment }: Algebra, work: Field): (u: Field) => void {
  const { density } = team.kernels("vector");
  const load = createInitialLoader(team, mesh, problem, { [problem.equation.components[0]]: work });
  const setRoot = assignment(([rho]) => sqrt(rho));
  return (u) => {
    load(0);
    forEachSegment(team, mesh, (segment) =>
      density(segmentAddress(u, segment), segmentAddress(work, segment), segment.count, false),
    );
    setRoot(u, [u]);
  };
}

/** Gives a collective that fills a real field with a first guess of the given mass. `work` is a complex field. */
export function createGuess(
  context: Context,
  algebra: Algebra,
  trap: Trap,
  work: Field,
): (u: Field, mass: number) => void {
  const [name] = context.problem.equation.components;
  const isGiven = Object.hasOwn(context.problem.initial, name);
  const fill = isGiven ? createFromInitial(context, algebra, work) : createDefault(context, algebra, trap);
  return (u, mass) => {
    fill(u);
    const factor = Math.sqrt(mass / algebra.dot(u, u));
    if (!(factor > 0 && factor < Infinity)) {
      throw inputError(
        `initial.${name}`,
        "its mass is zero or out of range, so it cannot be scaled to ground_state.mass. Give another field, or none.",
      );
    }
    algebra.combine(u, factor, u, 0, u);
  };
}
