// Two approximations P to (H - mu + scale)^-1. Both see W only through its excess over mu.
import { minus, over, overlap, plus, type Real, times } from "../../fields/algebra.js";
import type { RealField } from "../../fields/field.js";
import { max, sqrt } from "../../fields/formulas/graph.js";
import { assign, integrate, type Statements } from "../../fields/pass.js";
import type { Kinetic, Solve } from "./kinetic.js";
import { compileOnLists, type Fields, type Numbers, type Search, total } from "./lists.js";
import { openness, type Trap } from "./trap.js";

/** Collective. Sets z = P r, and gives <r, z>. Each mu counts from the floor of its component's trap. */
type Approximation = (mu: Numbers, scale: Numbers, solve: Solve) => number;

/** `work` is overwritten. */
interface Inputs extends Record<"r" | "z" | "work", Fields> {
  kinetic: Kinetic;
  traps: readonly Trap[];
  W: readonly RealField[];
}

const excessOf = (W: readonly RealField[], mu: Real[]): Real[] => W.map((own, m) => max(minus(own, mu[m]), 0));
const overlaps = (r: Fields, z: Fields): Statements => r.map((own, m) => integrate(overlap(own, z[m])));

/**
 * For smooth traps, that of Antoine, Levitt and Tang (2017): S (K + scale)^-1 S. The middle factor tames the short waves,
 * and the outer ones the high ground. Short waves on high ground are tamed twice, and a step in V is full of them.
 */
function combined(search: Search, { W, r, z }: Inputs): Approximation {
  const outerFactor = (mu: Real[], scale: Real[]): Real[] =>
    excessOf(W, mu).map((excess, m) => sqrt(over(scale[m], plus(scale[m], excess))));
  const open = compileOnLists(search, (mu, scale) => assign(z, times(r, outerFactor(mu, scale))));
  const close = compileOnLists(search, (mu, scale) => [assign(z, times(z, outerFactor(mu, scale))), overlaps(r, z)]);
  return (mu, scale, solve) => {
    solve(z, scale, open.work(mu, scale));
    return total(close(mu, scale)[0]);
  };
}

/** From one shift to the next. */
const SHIFT_RATIO = 30;

const topOf = (traps: readonly Trap[]): number => Math.max(...traps.map(({ top }) => top));

/**
 * For steps and walls: the sum of S (K + shift)^-1 S over shifts from the top of the trap down to the scale, where each
 * S keeps what lies below its shift. Where V exceeds all kinetic energies of the grid, H is taken for its diagonal.
 */
function layered(search: Search, { kinetic, traps, W, r, z, work }: Inputs): Approximation {
  const { topKinetic } = search.bands;
  const divide = compileOnLists(search, (mu) =>
    excessOf(W, mu).map((height, m) =>
      assign(z[m], over(times(r[m], minus(1, openness(topKinetic, height))), plus(height, topKinetic / 3))),
    ),
  );
  const below = (mu: Real[], shift: Real[]): Real[] => excessOf(W, mu).map((height, m) => openness(shift[m], height));
  const open = compileOnLists(search, (mu, shift) => assign(work, times(r, below(mu, shift))));
  const close = compileOnLists(search, (mu, shift) => [
    assign(z, plus(z, times(work, below(mu, shift)))),
    overlaps(r, z),
  ]);
  function addLayer(mu: Numbers, shift: Numbers, solve = kinetic.solve): number {
    solve(work, shift, open.work(mu, shift));
    return total(close(mu, shift)[0]);
  }

  return (mu, scale, solve) => {
    divide(mu);
    const lowest = Math.min(...scale) * Math.sqrt(SHIFT_RATIO);
    for (let shift = Math.min(topOf(traps), topKinetic); shift > lowest; shift /= SHIFT_RATIO)
      addLayer(
        mu,
        scale.map((own) => Math.max(own, shift)),
      );
    return addLayer(mu, scale, solve);
  };
}

/** A smooth trap takes fewer iterations. A search that takes more, in a trap so many scales high, has met a step in V. */
const SMOOTH_ITERATIONS = 100;
const STEEP = 30;

/** The solve in the gauge takes longer, and overdamps the grid's shortest waves. It pays in a search that is not over by then. */
const GAUGE_ITERATIONS = 30;
/** It leaves less of the interaction to the shift. */
const GAUGE_SHIFT = 0.5;

/** Numbers of a checkpoint. `is_layered` is 1 once that preconditioner has taken over. */
export const FIRST_STAGE = { iterations: 0, is_layered: 0 };
export type Stage = typeof FIRST_STAGE;

export interface Preconditioner {
  /** Counts an iteration, and tells whether P changes its kind with it. */
  advance(stage: Stage, scale: number): boolean;
  apply(stage: Stage, mu: Numbers, scale: Numbers): number;
}

export function createPreconditioner(search: Search, inputs: Inputs): Preconditioner {
  const { traps, kinetic } = inputs;
  const [forSmooth, forSteps] = [combined(search, inputs), layered(search, inputs)];
  return {
    advance(stage, scale) {
      const isSlow = stage.iterations++ >= SMOOTH_ITERATIONS && topOf(traps) > STEEP * scale;
      const takesLayers = !stage.is_layered && (isSlow || traps.some(({ hasHighWall }) => hasHighWall));
      if (takesLayers) stage.is_layered = 1;
      return takesLayers || (kinetic.solveInGauge !== undefined && stage.iterations === GAUGE_ITERATIONS);
    },
    apply({ iterations, is_layered }, mu, scale) {
      const approximation = is_layered ? forSteps : forSmooth;
      if (!kinetic.solveInGauge || iterations < GAUGE_ITERATIONS) return approximation(mu, scale, kinetic.solve);
      return approximation(
        mu,
        scale.map((each) => GAUGE_SHIFT * each),
        kinetic.solveInGauge,
      );
    },
  };
}
