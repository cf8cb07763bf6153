import type { Context } from "../../equation/context.js";
import { inputError } from "../../errors.js";
import { density, imaginary, minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import type { ComplexField, RealField } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { coordinate, exp, sqrt } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import { openness, type Trap } from "./trap.js";

/** The bump's width, as a share of the box. */
const BUMP_WIDTH = 1 / 8;
/** The height of the guess far from the bump. */
const BASE = 0.1;
/** A guess whose modulus keeps less of it than this has lost something that its user meant. */
const LEAST_OVERLAP = 0.999;

/**
 * Every low part of the trap gets some mass, since the search would be slow to fill an empty well through a barrier.
 * A bump at the bottom breaks the symmetry of a flat or double trap, whose symmetric state may be a saddle.
 */
function defaultGuess({ problem: { axes, equation } }: Context, heights: RealField, bottom: readonly Real[]): Real {
  const longest = Math.max(...axes.map(({ from, to }) => to - from));
  const depth = Math.abs(equation.kinetic) * (Math.PI / (BUMP_WIDTH * longest)) ** 2;
  let bump: Real = 1;
  let envelope = square(over(depth, plus(depth, heights)));
  for (const [axis, { name, from, to, boundary }] of axes.entries()) {
    const offset = over(minus(coordinate(name), bottom[axis]), BUMP_WIDTH * (to - from));
    bump = times(bump, exp(times(-1, square(offset))));
    const fromWall = over(minus(coordinate(name), from), to - from);
    // A parabola, because it is exactly zero on both walls.
    if (boundary === "dirichlet") envelope = times(envelope, times(fromWall, minus(1, fromWall)));
  }
  return equation.nonlinearity || equation.poisson ? times(envelope, plus(BASE, bump)) : envelope;
}

/** Gives a collective that warns if the field differs from its modulus by more than a constant phase. */
function createPhaseCheck(context: Context, field: ComplexField, key: string): () => void {
  const [re, im, modulus] = [real(field), imaginary(field), sqrt(density(field))];
  const integrands = [
    density(field),
    times(re, modulus),
    times(im, modulus),
    minus(square(re), square(im)),
    times(2, re, im),
  ];
  const measure = compilePass(context, () => integrands.map(integrate), { once: true });
  return () => {
    const [mass, ...parts] = measure();
    const [withModulus, withConjugate] = [Math.hypot(parts[0], parts[1]), Math.hypot(parts[2], parts[3])];
    if (!(withModulus < LEAST_OVERLAP * mass)) return;
    const [lost, feature] = withConjugate < LEAST_OVERLAP * mass ? ["phase", "vortex or current"] : ["sign", "node"];
    context.warn(
      "guess",
      `The ${lost} of ${key} was dropped: the search starts from its modulus, and finds the state of least energy, which has no ${feature}. To follow a field with its ${lost}, start a run from it.`,
    );
  };
}

/** Gives a collective that fills u with a first guess of the given mass. */
export function createGuess(context: Context, trap: Trap, u: RealField, work: ComplexField): (mass: number) => void {
  const { team, mesh, problem } = context;
  const [name] = problem.equation.components;
  const load = createInitialLoader(team, mesh, problem, { [name]: work });
  const fill = compilePass(
    context,
    (x, y, z) => {
      // The modulus, because a ground state has neither nodes nor a phase, and a search would keep those that it began with.
      const guess = Object.hasOwn(problem.initial, name)
        ? sqrt(density(work))
        : defaultGuess(context, trap.heights, [x, y, z]);
      return [assign(u, guess), integrate(density(u))];
    },
    { once: true },
  );
  const given = Object.hasOwn(problem.initial, name) ? problem.initial[name] : undefined;
  const checkPhase = given && createPhaseCheck(context, work, given.key);
  // Mass in a high wall would swamp the residual, and take the search long to remove.
  const clearWalls = compilePass(
    context,
    () => [assign(u, times(u, openness(trap.topKinetic, real(trap.heights)))), integrate(density(u))],
    { once: true },
  );
  const rescale = compilePass(context, (factor) => assign(u, times(factor, u)));

  return (mass) => {
    load(0);
    const [x, y = 0, z = 0] = trap.bottom;
    checkPhase?.();
    const [filled] = fill(x, y, z);
    const factor = Math.sqrt(mass / (given && trap.hasHighWall ? clearWalls()[0] : filled));
    if (!(factor > 0 && factor < Infinity)) {
      throw inputError(
        `initial.${name}`,
        "its mass is zero or out of range, so it cannot be scaled to ground_state.mass. Give another field, or none.",
      );
    }
    rescale(factor);
  };
}
