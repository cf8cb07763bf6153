// The sequence of flows that makes up a step.

import { isComplex } from "../equation/features.js";
import type { Equation } from "../problem/problem.js";

/** The options in effect. */
export interface Settings {
  order: 1 | 2 | 4;
  composition?: "triple-jump" | keyof typeof FLOW_WEIGHTS;
  first: "nonlinear" | "linear";
  linear: "fourier" | "crank-nicolson" | "runge-kutta";
  stencil?: 3 | 5;
  derivative_modes?: number;
  long_wave?: "exact" | "staggered";
}

export type FlowName = "nonlinear" | "damping" | "steepening" | "linear";

export interface Stage {
  flow: FlowName;
  /** Its length, in units of dt. */
  weight: number;
}

/**
 * A step is `opening` and then `closing`. Where it saves work, a run leaves each closing stage to the next step, which then
 * is `continuing`. Otherwise `closing` is empty.
 */
export interface Splitting {
  opening: Stage[];
  continuing: Stage[];
  closing: Stage[];
}

const JUMP = 1 / (2 - Math.cbrt(2));

/** Symmetric methods of order 4, by the weights a1, b1, a2, b2, ... of the two flows in turn, up to the middle. */
const FLOW_WEIGHTS = {
  // Six stages, by Blanes and Moan (2002).
  "blanes-moan": [
    0.0792036964311957, 0.209515106613362, 0.353172906049774, -0.143851773179818, -0.0420650803577195,
    0.434336666566456,
  ],
  // Eight stages, by Blanes et al. (2013). Its error terms of first and second degree in the second flow have orders 10 and 6.
  aba1064: [
    0.0380944974224122, 0.09585888083707521, 0.14529871611691375, 0.20444615314299877, 0.20762769572554124,
    0.2170703479789911, 0.43590970365152615, -0.017375381959065093,
  ],
};

/** Roughly, the error over that of order 2 and (omega dt)^2. A harmonic trap, the mildest case, gives 1.6, 3e-4 and 6e-4. */
export const ERROR_CONSTANTS = { "triple-jump": 1.6, "blanes-moan": 0.002, aba1064: 0.002 };

/**
 * Every method is a row of sweeps through all the flows, forwards and backwards in turn. That form holds for any number
 * of flows, and for two it gives the familiar weights once neighbours are merged.
 */
function sweepWeights({ order, composition = "triple-jump" }: Settings): number[] {
  const mirrored = (half: number[]): number[] => [...half, ...half.toReversed()];
  if (order === 1) return [1];
  if (order === 2) return mirrored([1 / 2]);
  if (composition === "triple-jump") return mirrored([JUMP / 2, JUMP / 2, 1 / 2 - JUMP]);
  const half: number[] = [];
  for (const merged of FLOW_WEIGHTS[composition]) half.push(merged - (half.at(-1) ?? 0));
  return mirrored(half);
}

/** Raman, Poisson and long-wave terms take rho as fixed during the nonlinear flow, so Im V then has a flow of its own. */
export function dampsApart({ potential, raman, poisson, longWave }: Equation): boolean {
  return isComplex(potential) && Boolean(raman || poisson || longWave);
}

function flowsOf(equation: Equation, { first, linear }: Settings): FlowName[] {
  const { potential, nonlinearity, poisson, longWave, steepening } = equation;
  const flows: FlowName[] = [];
  if (potential || nonlinearity || poisson || longWave || linear !== "fourier") flows.push("nonlinear");
  if (dampsApart(equation)) flows.push("damping");
  if (steepening) flows.push("steepening");
  flows.push("linear");
  return first === "linear" ? flows.reverse() : flows;
}

export function splittingOf(equation: Equation, settings: Settings): Splitting {
  const isStaggered = settings.long_wave === "staggered";
  const isExact: Record<FlowName, boolean> = {
    nonlinear: !(isComplex(equation.potential) && equation.nonlinearity) || dampsApart(equation),
    damping: true,
    steepening: false,
    linear: settings.linear === "fourier",
  };

  /** Two stages of an exact flow are one longer stage. */
  function append(stages: Stage[], stage: Stage, mayMerge = isExact[stage.flow]): void {
    const last = stages.at(-1);
    if (mayMerge && last?.flow === stage.flow)
      stages[stages.length - 1] = { ...last, weight: last.weight + stage.weight };
    else stages.push(stage);
  }

  const flows = flowsOf(equation, settings);
  const stages: Stage[] = [];
  for (const [sweep, weight] of sweepWeights(settings).entries()) {
    const isBackwards = sweep % 2 === 1;
    // The middle of a symmetric step of order 2 is one stage by definition, and the triple jump is three such steps.
    const isMiddle = isBackwards && (settings.composition ?? "triple-jump") === "triple-jump";
    for (const flow of isBackwards ? flows.toReversed() : flows)
      append(stages, { flow, weight }, isExact[flow] || isMiddle);
  }

  // A pointwise stage can ride on the next step's transform even where it cannot merge. A staggered wave needs whole steps.
  const last = stages[stages.length - 1];
  const isWorthLeaving = last.flow === "nonlinear" || (last.flow === stages[0].flow && isExact[last.flow]);
  if (isStaggered || stages.length === 1 || !isWorthLeaving)
    return { opening: stages, continuing: stages, closing: [] };
  const opening = stages.slice(0, -1);
  const continuing = [last];
  append(continuing, opening[0]);
  return { opening, continuing: [...continuing, ...opening.slice(1)], closing: [last] };
}
