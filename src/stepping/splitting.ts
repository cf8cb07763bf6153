// The sequence of flows that makes up a step.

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

/** `rows` is the pass along x of a rotating frame, and `drift` its rotation between walls. */
export type FlowName =
  "nonlinear" | "longWave" | "damping" | "coupling" | "steepening" | "drift" | "dispersion" | "rows" | "linear";

/** A part of the equation, as a step follows it. */
export interface Part {
  flow: FlowName;
  isExact: boolean;
}

export interface Stage {
  flow: FlowName;
  /** Its length, in units of dt. */
  weight: number;
  /** How much of that the last step left over. */
  leftOver?: number;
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

/** These wait until the next pass has each row in the cache. */
const RIDERS: readonly FlowName[] = ["nonlinear", "longWave", "damping", "coupling", "rows"];

/** How many stages at the end of a step are left to the next one. Checkpoints depend on it. */
function closingLength(stages: readonly Stage[], isExact: (flow: FlowName) => boolean): number {
  const riders = stages.slice(1 + stages.findLastIndex(({ flow }) => !RIDERS.includes(flow)));
  if (riders.some(({ flow }) => flow === "coupling" || flow === "rows")) return riders.length;
  // A pointwise stage can ride on the next step's transform even where it cannot merge.
  const { flow } = stages[stages.length - 1];
  return Number(stages.length > 1 && (flow === "nonlinear" || (flow === stages[0].flow && isExact(flow))));
}

/** `parts` run from the nonlinear flow to the linear one. With `isWhole`, no step leaves anything to the next. */
export function splittingOf(parts: readonly Part[], settings: Settings, isWhole: boolean): Splitting {
  const isExact = (name: FlowName): boolean => parts.some(({ flow, isExact }) => flow === name && isExact);

  /** Two stages of an exact flow are one longer stage. */
  function append(stages: Stage[], stage: Stage, mayMerge = isExact(stage.flow)): void {
    const last = stages.at(-1);
    if (mayMerge && last?.flow === stage.flow)
      stages[stages.length - 1] = { ...last, weight: last.weight + stage.weight };
    else stages.push(stage);
  }

  const flows = parts.map(({ flow }) => flow);
  if (settings.first === "linear") flows.reverse();
  const stages: Stage[] = [];
  for (const [sweep, weight] of sweepWeights(settings).entries()) {
    const isBackwards = sweep % 2 === 1;
    // The middle of a symmetric step of order 2 is one stage by definition, and the triple jump is three such steps.
    const isMiddle = isBackwards && (settings.composition ?? "triple-jump") === "triple-jump";
    for (const flow of isBackwards ? flows.toReversed() : flows)
      append(stages, { flow, weight }, isExact(flow) || isMiddle);
  }

  const opening = stages.slice(0, stages.length - (isWhole ? 0 : closingLength(stages, isExact)));
  const closing = stages.slice(opening.length);
  const continuing: Stage[] = closing.map((stage) => ({ ...stage, leftOver: stage.weight }));
  append(continuing, opening[0]);
  return { opening, continuing: [...continuing, ...opening.slice(1)], closing };
}
