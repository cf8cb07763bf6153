import type { Axis } from "../../problem/problem.js";

/**
 * A centred stencil, by its weights for m = 1..reach:
 *   u_x = sum first_m (u[j+m] - u[j-m]),   u_xx = sum second_m (u[j+m] - 2 u[j] + u[j-m]).
 */
export interface CentredStencil {
  reach: number;
  first: readonly number[];
  second: readonly number[];
}

/** Differentiates the interpolant whose factors are `sine(x - x_m)`. `cotangent` is sine'/sine. */
function lagrangeStencil(
  points: number,
  spacing: number,
  sine: (x: number) => number,
  cotangent: (x: number) => number,
): CentredStencil {
  const reach = (points - 1) / 2;
  const first: number[] = [];
  const second: number[] = [];
  // The two products of the Lagrange formula overflow on a wide stencil. Their ratio follows from the one before.
  let ratio = -1;
  for (let m = 1; m <= reach; m++) {
    ratio *= -sine((reach - m + 1) * spacing) / sine((reach + m) * spacing);
    first.push(ratio / sine(m * spacing));
    second.push(2 * first[m - 1] * cotangent(m * spacing));
  }
  return { reach, first, second };
}

/** The usual differences on an odd number of points, of order `points - 1`. */
export function polynomialStencil({ spacing }: Axis, points: number): CentredStencil {
  return lagrangeStencil(
    points,
    spacing,
    (x) => x,
    (x) => 1 / x,
  );
}

/** Local Fourier differential quadrature (Panmei and Thoudam 2024), of order `points - 1`. */
export function quadratureStencil({ from, to, spacing }: Axis, points: number): CentredStencil {
  const q = Math.PI / (2 * (to - from));
  return lagrangeStencil(
    points,
    spacing,
    (x) => Math.sin(q * x) / q,
    (x) => q / Math.tan(q * x),
  );
}

/** The largest k^2 that the stencil knows: that of the sawtooth mode. */
export function largestCurvature({ second }: CentredStencil): number {
  return second.reduce((sum, weight, index) => (index % 2 === 0 ? sum + 4 * weight : sum), 0);
}
