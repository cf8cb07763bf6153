// Takes the unknowns through a row of stages.
import type { FlowName, Splitting, Stage } from "../../stepping/splitting.js";
import { createCouplingFlow } from "./coupling.js";
import { createExponentialFlow } from "./exponential.js";
import type { Flow, FlowContext } from "./flow.js";
import { createDispersionFlow, createRowFlow } from "./fourier.js";
import { createLinearFlow } from "./linear.js";
import {
  createDampingFlow,
  createDriftFlow,
  createLongWaveFlow,
  createNonlinearFlow,
  createSteepeningFlow,
} from "./nonlinear.js";

/** Collective. */
export type Follow = (t: number, dt: number) => void;

/** `weights` are the lengths that the flow will be asked for. */
const FACTORIES: Record<FlowName, (context: FlowContext, weights: readonly number[]) => Flow> = {
  linear: createLinearFlow,
  rows: createRowFlow,
  dispersion: createDispersionFlow,
  drift: createDriftFlow,
  nonlinear: (context) => (context.division.isStepped ? createExponentialFlow : createNonlinearFlow)(context),
  longWave: createLongWaveFlow,
  damping: createDampingFlow,
  coupling: createCouplingFlow,
  steepening: createSteepeningFlow,
};

/** Each of these runs through time by itself. The others stand at the time that the linear flow has reached, which keeps the order. */
const TIMEKEEPERS: readonly FlowName[] = ["linear", "rows", "dispersion", "drift"];

const lengthOf = (stages: readonly Stage[], name: FlowName): number =>
  stages.reduce((sum, { flow, weight }) => (flow === name ? sum + weight : sum), 0);

/**
 * A factory for the flows. It gives a function that chains them. The chain starts at its t, but for the stages that are
 * `overdue`: those with which it opens, and that belong before t.
 */
export function createFollower(
  context: FlowContext,
  { opening, continuing, closing }: Splitting,
): (stages: readonly Stage[], overdue?: readonly Stage[]) => Follow {
  const all = [...opening, ...continuing, ...closing];
  const weightsOf = (name: FlowName): number[] => [
    ...new Set(all.filter(({ flow }) => flow === name).map(({ weight }) => weight)),
  ];
  const names = [...new Set(all.map(({ flow }) => flow))];
  const flows = Object.fromEntries(names.map((name) => [name, FACTORIES[name](context, weightsOf(name))]));

  return (stages, overdue = []) => {
    const chain = stages.map(({ flow, weight, leftOver = 0 }, index) => {
      const clock = TIMEKEEPERS.includes(flow) ? flow : "linear";
      const [lag, elapsed] = [lengthOf(overdue, clock), lengthOf(stages.slice(0, index), clock)];
      return { run: flows[flow], weight, lag, elapsed, share: leftOver / weight };
    });
    return (t, dt) => {
      for (const { run, weight, lag, elapsed, share } of chain) run(t - lag * dt + elapsed * dt, weight, dt, share);
      context.pending.flush();
    };
  };
}
