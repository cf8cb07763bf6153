// The derivatives of the explicit 1D schemes: centred stencils, or Fourier multipliers.

import { dispersionOf } from "../equation/dispersion.js";
import { inputError } from "../errors.js";
import { type Field, segmentAddress } from "../fields/field.js";
import { forEachSegment, type Segment } from "../fields/mesh.js";
import { createCentredDerivatives } from "../operators/differences/derivatives.js";
import type { CentredStencil } from "../operators/differences/weights.js";
import type { Ends } from "../operators/differences/window.js";
import { SHARED_LENGTH } from "../operators/spectral/choose-fft.js";
import type { Multiplier, Spectral } from "../operators/spectral/spectral.js";
import type { Problem } from "../problem/problem.js";
import type { Context, Plan } from "../schemes/scheme.js";

/** Collective. Applies an operator to each source, and calls `finish` on each segment once the targets hold it. */
export type Operator = (
  targets: readonly Field[],
  sources: readonly Field[],
  finish?: (segment: Segment) => void,
) => void;

/** The invariants of the linear part. */
export interface LinearInvariants {
  energy: number;
  momentum: number[];
  spectralTail?: number;
}

/** i a u_xx and u_x. */
export function createStencilOperators(
  { team, problem, mesh }: Context,
  stencil: CentredStencil,
  ends: Ends,
): { free: Operator; gradient: Operator } {
  const { curvature, gradient } = createCentredDerivatives(team, stencil, ends);
  const { kinetic } = problem.equation;
  const operator =
    (derivative: typeof gradient): Operator =>
    (targets, sources, finish) => {
      forEachSegment(team, mesh, (segment) => {
        for (let m = 0; m < sources.length; m++) derivative(segmentAddress(targets[m], segment), sources[m], segment);
        finish?.(segment);
      });
      team.barrier();
    };
  return {
    free: operator((target, u, segment) => curvature(target, kinetic, u, segment)),
    gradient: operator(gradient),
  };
}

export function fourierOperator(spectral: Spectral, multiplier: Multiplier): Operator {
  return (targets, sources, after) => spectral.pass(targets, sources, multiplier, { after });
}

/** w(k) = a k^2 + D(k) */
export function frequencyOf(problem: Problem): (k: number) => number {
  const dispersion = dispersionOf(problem.equation);
  return (k) => problem.equation.kinetic * k * k + (dispersion?.(k) ?? 0);
}

const SAMPLED_MODES = 256;

/** The wavenumber of the highest mode on the grid, or of mode `limit` if that is lower. */
export function topWavenumber({ axes: [{ from, to, spacing, boundary }] }: Problem, limit = Infinity): number {
  return Math.min(Math.PI / spacing, (limit * (boundary === "periodic" ? 2 : 1) * Math.PI) / (to - from));
}

/** The largest |w(k)| up to |k| = `top`. */
export function topFrequency(problem: Problem, top: number): number {
  const frequency = frequencyOf(problem);
  let largest = 0;
  for (let at = -SAMPLED_MODES; at <= SAMPLED_MODES; at++) {
    largest = Math.max(largest, Math.abs(frequency((top * at) / SAMPLED_MODES)));
  }
  return largest;
}

/** Refuses the terms that this way of taking derivatives cannot serve. `other` is the `method.space` that serves walls. */
export function checkSpace({ axes: [axis], equation, walls }: Problem, space: string, other: string): void {
  for (const term of ["dispersion", "raman"] as const) {
    if (!equation[term]) continue;
    if (axis.boundary !== "periodic") throw inputError(`equation.${term}`, 'it needs grid.boundary = "periodic".');
    if (space !== "fourier") {
      throw inputError(`equation.${term}`, `method.space = "${space}" cannot serve it. Use "fourier".`);
    }
  }
  if (space === "fourier" && Object.keys(walls).length > 0) {
    throw inputError("walls", `method.space = "fourier" holds the walls at zero. Use "${other}".`);
  }
}

/** The order of Fourier derivatives. A sine or cosine series converges slowly if a term breaks its symmetry at a wall. */
export function fourierOrder({ axes: [{ boundary }], equation }: Problem): number {
  return boundary === "dirichlet" && equation.source ? 2 : Number.POSITIVE_INFINITY;
}

export function fourierThreads({ axes: [{ points }] }: Problem): Pick<Plan, "mostThreads"> {
  return points < SHARED_LENGTH ? { mostThreads: 1 } : {};
}
