// Two approximations P to (H - mu + scale)^-1. Both see W only through its excess over mu.
import type { Context } from "../../equation/context.js";
import { minus, over, plus, type Real, times } from "../../fields/algebra.js";
import type { RealField } from "../../fields/field.js";
import { max, sqrt } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import type { createRealSymbol } from "../../operators/spectral/real-symbol.js";
import { openness, type Trap } from "./trap.js";

/** Collective. Sets z = P r, and gives <r, z>. */
export type Preconditioner = (mu: number, scale: number) => number;

type RealSymbol = ReturnType<typeof createRealSymbol>;

/** `symbol` is K. `work` is overwritten. */
export type PreconditionerInputs = Record<"W" | "r" | "z" | "work", RealField> & { symbol: RealSymbol };

const excess = (W: RealField, mu: Real): Real => max(minus(W, mu), 0);

/**
 * For smooth traps, that of Antoine, Levitt and Tang (2017): S (K + scale)^-1 S. The middle factor tames the short waves,
 * and the outer ones the high ground. Short waves on high ground are tamed twice, and a step in V is full of them.
 */
export function combinedPreconditioner(context: Context, { symbol, W, r, z }: PreconditionerInputs): Preconditioner {
  const outerFactor = (mu: Real, scale: Real): Real => sqrt(over(scale, plus(scale, excess(W, mu))));
  const open = compilePass(context, (mu, scale) => assign(z, times(r, outerFactor(mu, scale))));
  const close = compilePass(context, (mu, scale) => [
    assign(z, times(z, outerFactor(mu, scale))),
    integrate(times(r, z)),
  ]);
  return (mu, scale) => {
    symbol.solve(z, z, scale, { before: open.work(mu, scale) });
    return close(mu, scale)[0];
  };
}

/** From one shift to the next. */
const SHIFT_RATIO = 30;

/**
 * For steps and walls: the sum of S (K + shift)^-1 S over shifts from the top of the trap down to the scale, where each
 * S keeps what lies below its shift. Where V exceeds all kinetic energies of the grid, H is taken for its diagonal.
 */
export function layeredPreconditioner(
  context: Context,
  { symbol, W, r, z, work }: PreconditionerInputs,
  trap: Trap,
): Preconditioner {
  const { topKinetic } = trap;
  const divide = compilePass(context, (mu) => {
    const height = excess(W, mu);
    return assign(z, over(times(r, minus(1, openness(topKinetic, height))), plus(height, topKinetic / 3)));
  });
  const open = compilePass(context, (mu, shift) => assign(work, times(r, openness(shift, excess(W, mu)))));
  const close = compilePass(context, (mu, shift) => [
    assign(z, plus(z, times(work, openness(shift, excess(W, mu))))),
    integrate(times(r, z)),
  ]);
  function addLayer(mu: number, shift: number): number {
    symbol.solve(work, work, shift, { before: open.work(mu, shift) });
    return close(mu, shift)[0];
  }

  return (mu, scale) => {
    divide(mu);
    const lowest = scale * Math.sqrt(SHIFT_RATIO);
    for (let shift = Math.min(trap.top, topKinetic); shift > lowest; shift /= SHIFT_RATIO) addLayer(mu, shift);
    return addLayer(mu, scale);
  };
}
