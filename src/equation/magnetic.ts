// What rotation and a vector potential add to the symbol:
//
//   a (-i grad - A)^2 u - Omega Lz u = -a Lap(u) + i (B . grad(u) + div(B u)) + a A^2 u,   B = a A + (Omega/2) (-y, x, 0).
//
// With both orders of B and the derivative, the operator is Hermitian on the grid too.
import { I, plus, type Real, square, times, type Values } from "../fields/algebra.js";
import { createLevel } from "../fields/domain.js";
import type { Level } from "../fields/field.js";
import { coordinate, equal, select } from "../fields/formulas/graph.js";
import { type Bindings, lower } from "../fields/formulas/lower.js";
import { assign, compilePass } from "../fields/pass.js";
import { spectralDerivative } from "../operators/spectral/image.js";
import { createSpectral, type Spectral } from "../operators/spectral/spectral.js";
import { isZero } from "../problem/formula/nodes.js";
import type { Equation } from "../problem/problem.js";
import type { Context } from "./context.js";

/** What an operator that may change with time makes of given fields. */
export interface TimedImage {
  /** Collective. Comes before a pass that reads the values, whenever the fields or t have changed. */
  update(t: number): void;
  values(t: Real): Values;
}

/** The key of a term that gives B a part along the axis. */
export function driftAlong({ rotation, vectorPotential }: Equation, axis: number): string | undefined {
  if (vectorPotential && !isZero(vectorPotential[axis].tree)) return "equation.vector_potential";
  return rotation && axis < 2 ? "equation.rotation" : undefined;
}

/** B along an axis and a A^2, each by component. `noises` are for a kinetic coefficient that has one. */
export function magneticCoefficients(
  { rotation, vectorPotential = [], byComponent }: Equation,
  noises: Bindings = {},
): { B(t: Real, axis: number): Real[]; shift(t: Real): Real[] } {
  const a = (t: Real): Real[] => byComponent.map(({ kinetic }) => lower(kinetic, { ...noises, t }).re);
  const A = (t: Real, axis: number): Real => lower(vectorPotential[axis], { t }).re;
  const halfArm = [times(-1 / 2, coordinate("y")), times(1 / 2, coordinate("x")), 0];
  return {
    B: (t, axis) => a(t).map((each) => plus(times(each, A(t, axis)), times(lower(rotation, { t }).re, halfArm[axis]))),
    shift: (t) => a(t).map((each) => times(each, plus(0, ...vectorPotential.map((_, axis) => square(A(t, axis)))))),
  };
}

/** B u' + (B u)' along one axis. `B` has a value for each component. */
function createDrift(context: Context, spectral: Spectral, u: Level, axis: number, B: (t: Real) => Values): TimedImage {
  const { team, problem, mesh } = context;
  const { name, boundary } = problem.axes[axis];
  const derivative = spectralDerivative(spectral, Infinity, axis);
  const slope = createLevel(context);
  const differentiate = (): void => spectral.pass(slope, u, derivative);
  const isPeriodic = boundary === "periodic";
  if (isPeriodic && !problem.equation.vectorPotential?.[axis].variables.includes(name))
    return { update: differentiate, values: (t) => times(times(2, B(t)), slope) };

  // Between zero walls u' is a cosine series. The adjoint of that derivative takes a cosine series to a sine series.
  const mirrored = problem.axes.map((each) => (each.name === name ? { ...each, boundary: "neumann" as const } : each));
  const outer = isPeriodic ? spectral : createSpectral(team, mirrored);
  const outerDerivative = isPeriodic ? derivative : spectralDerivative(outer, Infinity, axis);
  const walls = isPeriodic ? [] : [0, mesh.axes[axis].count - 1].map(mesh.axes[axis].coordinate);
  const inside = walls.reduce<Real>((mask, wall) => select(equal(coordinate(name), wall), 0, mask), 1);
  const flux = createLevel(context);
  const setFlux = compilePass(context, (t) => assign(flux, times(B(t), u)));
  return {
    update(t) {
      differentiate();
      setFlux(t);
      outer.pass(flux, flux, outerDerivative);
    },
    values: (t) => plus(times(times(inside, B(t)), slope), flux),
  };
}

/** A factory, which gives nothing for an equation with neither term. */
export function createMagneticPart(
  context: Context,
  spectral: Spectral,
  u: Level,
  noises: Bindings = {},
): TimedImage | undefined {
  const { axes, equation } = context.problem;
  if (!equation.rotation && !equation.vectorPotential) return undefined;
  const { B, shift } = magneticCoefficients(equation, noises);
  const drifts = axes.flatMap((_, axis) =>
    driftAlong(equation, axis) ? [createDrift(context, spectral, u, axis, (t) => B(t, axis))] : [],
  );
  return {
    update(t) {
      for (const drift of drifts) drift.update(t);
    },
    values: (t) => plus(times(shift(t), u), ...drifts.map((drift) => times(I, drift.values(t)))),
  };
}
