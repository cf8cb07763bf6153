// The linear flow by transforms: mode k is multiplied by exp(-i times the integral of w(k) over the flow's time).
//
// Rotation adds Omega y kx - Omega x ky. Each of the two is a symbol along one axis, which varies from line to line, so the
// passes along x and y take them. Those then do not commute, and that along x becomes a flow of its own.
// `weights` are the lengths that a flow will be asked for.
import type { Complex } from "../../complex.js";
import { dependsOnTime } from "../../equation/features.js";
import { plus, type Real, times } from "../../fields/algebra.js";
import { exp } from "../../fields/formulas/complex-functions.js";
import { divide } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { assign, compilePass } from "../../fields/pass.js";
import { gaussRule } from "../../operators/galerkin/legendre.js";
import {
  createPropagator,
  createShearedPropagator,
  type Exponent,
  type Propagator,
} from "../../operators/spectral/propagators.js";
import { isShared } from "../../problem/components.js";
import type { Equation } from "../../problem/problem.js";
import { hasFlow } from "./division.js";
import { type Flow, type FlowContext, rateOf } from "./flow.js";
import { MIXED, symbolOf } from "./symbol.js";

export const GAUSS = gaussRule(3).map(({ place, weight }) => ({ node: (1 + place) / 2, weight }));

export const isTimed = ({ byComponent, rotation }: Equation): boolean =>
  dependsOnTime(rotation) || byComponent.some((own) => dependsOnTime(own.kinetic) || dependsOnTime(own.dispersion));

/** Symbols at different times commute, so their integral gives the exact flow. Three Gauss points take it to order 6. */
function exponentOf({ problem, division }: FlowContext, w: (t: Real) => Complex<Real>): Exponent {
  const mean: Exponent = (t, s) =>
    isTimed(problem.equation)
      ? plus(...GAUSS.map(({ node, weight }) => times(weight, w(plus(t, times(node, s))))))
      : w(t);
  return (t, s) => times(s, rateOf(division, mean(t, s)));
}

/** A component's terms at a place, or all. */
const exponentAt = (context: FlowContext, m: number, place?: number): Exponent =>
  exponentOf(context, (t) => symbolOf(context.terms.component(m), context.problem.axes, t, place));

function createForComponent(context: FlowContext, axis: number, m: number): Propagator {
  const [spectral, modes, exponent] = [context.spectral(), context.modes(), exponentAt(context, m, axis)];
  if (axis > 1 || !hasFlow(context.division, "rows")) return createPropagator(spectral, modes, axis, exponent);
  const k = times(axis === 0 ? 1 : -1, modes.derivatives[axis] as Real);
  const shear = exponentOf(context, (t) => times(lower(context.problem.equation.rotation, { t }), k));
  return createShearedPropagator(spectral, modes, axis, exponent, shear);
}

/**
 * A factory for a collective that gives each component's propagator along an axis, set for a stage. The last `inUse` that
 * it gave stay as they are.
 */
function createAlongAxis(
  context: FlowContext,
  axis: number,
  weights: readonly number[],
  inUse = 1,
): (t: number, weight: number, dt: number) => Propagator[] {
  const { equation } = context.problem;
  const areAlike = isShared(equation.byComponent, "kinetic") && isShared(equation.byComponent, "dispersion");
  const timed = isTimed(equation);
  const sets = Array.from({ length: timed ? inUse : weights.length }, () => {
    const first = createForComponent(context, axis, 0);
    return equation.components.map((_, m) => (areAlike || m === 0 ? first : createForComponent(context, axis, m)));
  });
  let turn = 0;
  return (t, weight, dt) => {
    turn = timed ? (turn + 1) % inUse : weights.indexOf(weight);
    for (const propagator of sets[turn]) propagator.set(timed ? t : 0, weight * dt);
    return sets[turn];
  };
}

/** For a real symbol that all components share, that is fixed in time, and that is the same along each axis. */
function createPlainFlow(context: FlowContext, weights: readonly number[]): Flow {
  const { problem, terms, unknowns, pending } = context;
  const spectral = context.spectral();
  const propagators = weights.map(() => problem.axes.map((_, axis) => spectral.propagator(axis, terms.frequency)));
  return (_, weight, dt) => {
    const byAxis = propagators[weights.indexOf(weight)];
    for (const propagator of byAxis) propagator.setTime(weight * dt);
    spectral.passAll(unknowns.u, byAxis, { before: pending.take() });
  };
}

/** A sum over the axes gives a product, so each axis takes one pass. */
function createFlowByAxes(context: FlowContext, weights: readonly number[]): Flow {
  const { problem, division, unknowns, pending } = context;
  const spectral = context.spectral();
  const byAxis = problem.axes.map((_, axis) =>
    axis === 0 && hasFlow(division, "rows") ? undefined : createAlongAxis(context, axis, weights),
  );
  return (t, weight, dt) => {
    const propagators = byAxis.map((along) => along?.(t, weight, dt));
    spectral.passAll(unknowns.u, propagators, { before: pending.take() });
  };
}

/** By the transform of the whole grid. */
function createFlowByModes(context: FlowContext, place?: number): Flow {
  const { team, pending } = context;
  const { u } = context.unknowns;
  const { mesh, gain, filter } = context.modes();
  const multiply = compilePass({ team, mesh }, (t, s) =>
    u.map((field, m) => {
      const { re, im } = exp(exponentAt(context, m, place)(t, s));
      return assign(field, times({ re: divide(re, gain), im: divide(im, gain) }, field));
    }),
  );
  return (t, weight, dt) => {
    team.phase("linear flow");
    filter({ before: pending.take(), sources: u, work: multiply.work(t, weight * dt) });
  };
}

/** The terms of D that mix the axes, in a rotating frame. */
export const createDispersionFlow = (context: FlowContext): Flow => createFlowByModes(context, MIXED);

/** The pass along x of a rotating frame. Those on either side of the pointwise flows share one visit to each row. */
export function createRowFlow(context: FlowContext, weights: readonly number[]): Flow {
  const { unknowns, pending } = context;
  const [spectral, along] = [context.spectral(), createAlongAxis(context, 0, weights, 2)];
  return (t, weight, dt) => pending.addForRows(spectral.rowPass(unknowns.u, along(t, weight, dt)));
}

export function createFourierFlow(context: FlowContext, weights: readonly number[]): Flow {
  const { terms, division } = context;
  if (hasFlow(division, "rows")) return createFlowByAxes(context, weights);
  if (division.mixesAxes) return createFlowByModes(context);
  return (terms.hasFrequency && division.factor.re === 0 ? createPlainFlow : createFlowByAxes)(context, weights);
}
