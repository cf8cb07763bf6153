import { type Complex, divide, multiply } from "../../complex.js";

/** The line  side x[j-1] + centre x[j] + side x[j+1]. */
export interface Stencil {
  side: Complex;
  centre: Complex;
  /** If present (for all lines or none), a solve gives  scale z + keep base,  where z = side x, in place of x. */
  blend?: { scale: Complex; keep: Complex };
}

/** The line  M((1 + i s W) x) - i r (x[j-1] - 2 x[j] + x[j+1]),  where M weighs each neighbour by m. */
export interface LineOperator {
  s: number;
  m: number;
  r: number;
}

/** Stands in for a coupling of zero, which the normal form would divide by. No result can tell the difference. */
const WEAKEST_COUPLING = 1e-40;

export function lineOperator(
  space: "central" | "compact",
  kinetic: number,
  weight: number,
  spacing: number,
): LineOperator {
  const r = (kinetic * weight) / spacing ** 2;
  return { s: weight, m: space === "compact" ? 1 / 12 : 0, r: Math.abs(r) < WEAKEST_COUPLING ? WEAKEST_COUPLING : r };
}

export function stencilOf({ s, m, r }: LineOperator, potential: Complex): Stencil {
  const re = 1 - s * potential.im;
  const im = s * potential.re;
  return {
    side: { re: m * re, im: m * im - r },
    centre: { re: (1 - 2 * m) * re, im: (1 - 2 * m) * im + 2 * r },
  };
}

/** M alone, times a factor. */
export function massStencil({ m }: LineOperator, factor: Complex): Stencil {
  return scaled(stencilOf({ s: 0, m, r: 0 }, { re: 0, im: 0 }), factor);
}

export function scaled({ side, centre }: Stencil, factor: Complex): Stencil {
  return { side: multiply(factor, side), centre: multiply(factor, centre) };
}

/** With x = scale z, the line becomes  z[j-1] + q z[j] + z[j+1]. */
export function normalForm({ side, centre }: Stencil): { q: Complex; scale: Complex } {
  const weakest = WEAKEST_COUPLING * Math.hypot(centre.re, centre.im);
  const coupling = Math.hypot(side.re, side.im) < weakest ? { re: weakest, im: 0 } : side;
  return { q: divide(centre, coupling), scale: divide({ re: 1, im: 0 }, coupling) };
}
