import type { Context } from "../../equation/context.js";
import { density, imaginary, minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import type { ComplexField, Level, RealField } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { coordinate, exp, sqrt } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import type { Axis } from "../../problem/problem.js";
import type { Fields, Search } from "./lists.js";
import { openness, type Trap } from "./trap.js";

/** The bump's width, as a share of the box. */
const BUMP_WIDTH = 1 / 8;
/** The height of the guess far from the bump. */
const BASE = 0.1;
/** A guess whose modulus keeps less of it than this has lost something that its user meant. */
const LEAST_OVERLAP = 0.999;

/** The value, times a parabola along each Dirichlet axis, because that is exactly zero on both walls. */
export function betweenWalls(axes: readonly Axis[], value: Real): Real {
  return axes.reduce((product, { name, from, to, boundary }) => {
    const fromWall = over(minus(coordinate(name), from), to - from);
    return boundary === "dirichlet" ? times(product, times(fromWall, minus(1, fromWall))) : product;
  }, value);
}

/**
 * Every low part of the trap gets some mass, since the search would be slow to fill an empty well through a barrier.
 * A bump at the bottom breaks the symmetry of a flat or double trap, whose symmetric state may be a saddle.
 */
function defaultGuess(
  { problem: { axes, equation }, bands }: Search,
  heights: RealField,
  bottom: readonly Real[],
): Real {
  const depth = bands.lowestMode / BUMP_WIDTH ** 2;
  let bump: Real = 1;
  const envelope = betweenWalls(axes, square(over(depth, plus(depth, heights))));
  for (const [axis, { name, from, to }] of axes.entries()) {
    const offset = over(minus(coordinate(name), bottom[axis]), BUMP_WIDTH * (to - from));
    bump = times(bump, exp(times(-1, square(offset))));
  }
  const interacts =
    equation.poisson || equation.kernels || equation.byComponent.some((terms) => terms.nonlinearity || terms.coupling);
  return interacts ? times(envelope, plus(BASE, bump)) : envelope;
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
      `The ${lost} of ${key} was dropped: the search starts from its modulus, and finds the state of least energy, which has no ${feature}. To keep its ${lost}, set ground_state.guess = "as-given".`,
    );
  };
}

/** Collectives that fill u, with any mass. */
interface Guesses {
  plain(): void;
  /** From `[initial]`, and plain for a component that it lacks. */
  given(): void;
}

/** `work` is overwritten. */
export function createGuesses(search: Search, traps: readonly Trap[], u: Fields, work: Level): Guesses {
  const { team, mesh, problem, bands, isComplex } = search;
  const { components } = problem.equation;
  const load = createInitialLoader(
    team,
    mesh,
    problem,
    Object.fromEntries(components.map((name, m) => [name, work[m]])),
  );
  const once = { once: true };
  const guesses = components.map((name, m) => {
    const trap = traps[m];
    const fill = compilePass(search, (x, y, z) => assign(u[m], defaultGuess(search, trap.heights, [x, y, z])), once);
    const plain = (): void => void fill(trap.bottom[0], trap.bottom[1] ?? 0, trap.bottom[2] ?? 0);
    if (!Object.hasOwn(problem.initial, name)) return { plain, given: plain };
    // A real ground state has neither nodes nor a phase, and a search would keep those that it began with.
    const take = compilePass(search, () => assign(u[m], isComplex ? work[m] : sqrt(density(work[m]))), once);
    const checkPhase = isComplex ? undefined : createPhaseCheck(search, work[m], problem.initial[name].key);
    // Mass in a high wall would swamp the residual, and take the search long to remove.
    const clearWalls = compilePass(
      search,
      () => assign(u[m], times(u[m], openness(bands.topKinetic, real(trap.heights)))),
      once,
    );
    function given(): void {
      checkPhase?.();
      take();
      if (trap.hasHighWall) clearWalls();
    }
    return { plain, given };
  });

  return {
    plain() {
      for (const { plain } of guesses) plain();
    },
    given() {
      load(0);
      for (const { given } of guesses) given();
    },
  };
}
