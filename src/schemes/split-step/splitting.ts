// The sequence of flows that makes up a step.
import type { Equation } from "../../problem/problem.js";
import { isComplex } from "../features.js";

/** The options in effect. */
export interface Settings {
  order: 1 | 2 | 4;
  composition?: "blanes-moan" | "triple-jump";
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

/** The six-stage method of Blanes and Moan (2002): the weights a1, b1, a2, b2, a3, b3 of the two flows in turn. */
const BLANES_MOAN = [
  0.0792036964311957, 0.209515106613362, 0.353172906049774, -0.143851773179818, -0.0420650803577195, 0.434336666566456,
];

/**
 * Every method is a row of sweeps through all the flows, forwards and backwards in turn. That form holds for any number
 * of flows, and for two it gives the familiar weights once neighbours are merged.
 */
function sweepWeights({ order, composition }: Settings): number[] {
  const mirrored = (half: number[]): number[] => [...half, ...half.toReversed()];
  if (order === 1) return [1];
  if (order === 2) return mirrored([1 / 2]);
  if (composition === "triple-jump") return mirrored([JUMP / 2, JUMP / 2, 1 / 2 - JUMP]);
  const half: number[] = [];
  for (const merged of BLANES_MOAN) half.push(merged - (half.at(-1) ?? 0));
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
    const isMiddle = isBackwards && settings.composition !== "blanes-moan";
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
