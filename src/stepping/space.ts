// What the explicit 1D schemes know of their derivatives before they run: the limits of `method.space`.
import { Terms } from "../equation/terms.js";
import { inputError } from "../errors.js";
import { SHARED_LENGTH } from "../operators/spectral/choose-fft.js";
import type { Problem } from "../problem/problem.js";

const SAMPLED_MODES = 256;

/** The wavenumber of the highest mode on the grid, or of mode `limit` if that is lower. */
export function topWavenumber({ axes: [{ from, to, spacing, boundary }] }: Problem, limit = Infinity): number {
  return Math.min(Math.PI / spacing, (limit * (boundary === "periodic" ? 2 : 1) * Math.PI) / (to - from));
}

/** The largest |w(k)| up to |k| = `top`. */
export function topFrequency(problem: Problem, top: number): number {
  const { frequency } = Terms.of(problem);
  let largest = 0;
  for (let at = -SAMPLED_MODES; at <= SAMPLED_MODES; at++) {
    largest = Math.max(largest, Math.abs(frequency((top * at) / SAMPLED_MODES)));
  }
  return largest;
}

/** Refuses the terms that this way of taking derivatives does not support. `other` is the `method.space` that supports walls. */
export function checkSpace({ axes: [axis], equation, walls }: Problem, space: string, other: string): void {
  for (const term of ["dispersion", "raman"] as const) {
    if (!equation[term]) continue;
    if (axis.boundary !== "periodic") throw inputError(`equation.${term}`, 'it needs grid.boundary = "periodic".');
    if (space !== "fourier") {
      throw inputError(`equation.${term}`, `method.space = "${space}" does not support it. Use "fourier".`);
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

export function fourierThreads({ axes: [{ points }] }: Problem): { mostThreads?: number } {
  return points < SHARED_LENGTH ? { mostThreads: 1 } : {};
}
