import {
  COMPLEX_BYTES,
  complexField,
  copyField,
  type Field,
  realField,
  segmentAddress,
  swapFields,
} from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { forEachSegment } from "../../fields/mesh.js";
import type { FlowName, Settings, Splitting, Stage } from "../../stepping/splitting.js";
import type { Advance, Context, Stepper } from "../scheme.js";
import { createInvariants } from "./invariants.js";
import { createLinearFlow } from "./linear.js";
import { createDampingFlow, createNonlinearFlow, createSteepeningFlow } from "./nonlinear.js";
import { createParts, type Flow, type Parts } from "./parts.js";

/** Collective. Takes the evolving fields through the stages, starting at time t. */
type Follow = (stages: readonly Stage[], t: number, dt: number) => void;

function createFollow(parts: Parts, { opening, continuing, closing }: Splitting): Follow {
  const all = [...opening, ...continuing, ...closing];
  const linearWeights = [...new Set(all.filter(({ flow }) => flow === "linear").map(({ weight }) => weight))];
  const factories: Record<FlowName, (parts: Parts) => Flow> = {
    linear: () => createLinearFlow(parts, linearWeights),
    nonlinear: createNonlinearFlow,
    damping: createDampingFlow,
    steepening: createSteepeningFlow,
  };
  const names = [...new Set(all.map(({ flow }) => flow))];
  const flows = Object.fromEntries(names.map((name) => [name, factories[name](parts)]));

  return (stages, t, dt) => {
    // Time advances with the linear flow, which keeps the order when V or g depends on it.
    let elapsed = 0;
    for (const { flow, weight } of stages) {
      flows[flow](t + elapsed * dt, weight, dt);
      if (flow === "linear") elapsed += weight;
    }
    parts.pointwise.flush();
  };
}

/** Spare fields, to be evolved in place of the state. */
interface Copy {
  fields: Field[];
  /** Collective. Copies the state, and runs `evolve` on the copy. */
  from(evolve: () => void): void;
}

function createCopy({ team, mesh }: Context, evolving: readonly Field[]): Copy {
  const fields = evolving.map(({ pointBytes }) =>
    (pointBytes === COMPLEX_BYTES ? complexField : realField)(team, mesh),
  );
  return {
    fields,
    from(evolve) {
      for (const [index, field] of fields.entries()) copyField(team, field, evolving[index]);
      swapAll(fields, evolving);
      evolve();
      swapAll(fields, evolving);
    },
  };
}

function swapAll(some: readonly Field[], others: readonly Field[]): void {
  for (const [index, field] of some.entries()) swapFields(field, others[index]);
}

/** Step doubling: two half steps are kept, and their distance from one whole step gives their error. */
function createAdaptiveAdvance(
  parts: Parts,
  evolving: readonly Field[],
  { opening, continuing, closing }: Splitting,
  follow: Follow,
): Advance {
  const { team, mesh, settings, components } = parts;
  const { maxSquared } = team.kernels("vector");
  const [coarse, fine] = [createCopy(parts, evolving), createCopy(parts, evolving)];
  const oneStep = [...opening, ...closing];
  const twoSteps = [...opening, ...continuing, ...closing];

  return {
    kind: "adaptive",
    errorOrder: settings.order + 1,
    attempt(t, dt) {
      coarse.from(() => follow(oneStep, t, dt));
      fine.from(() => follow(twoSteps, t, dt / 2));
      let distance = 0;
      let size = 0;
      forEachSegment(team, mesh, (segment) => {
        for (const index of components.keys()) {
          const kept = segmentAddress(fine.fields[index], segment);
          distance = Math.max(distance, maxSquared(kept, segmentAddress(coarse.fields[index], segment), segment.count));
          size = Math.max(size, maxSquared(kept, 0, segment.count));
        }
      });
      distance = team.max(distance);
      size = team.max(size);
      return distance === 0 ? 0 : Math.sqrt(distance / size) / (2 ** settings.order - 1);
    },
    accept: () => swapAll(fine.fields, evolving),
  };
}

export function createSplitStepper(context: Context, settings: Settings, splitting: Splitting): Stepper {
  const { team, problem, mesh } = context;
  const parts = createParts(context, settings);
  const { components, poisson, exactWave, staggeredWave } = parts;
  const wave = exactWave ?? staggeredWave;
  const evolving = wave ? [...components, wave.field] : components;
  const names = [...problem.equation.components, "long_wave"];
  const named = (fields: readonly Field[]): Record<string, Field> =>
    Object.fromEntries(fields.map((field, index) => [names[index], field]));
  const loadInitial = createInitialLoader(team, mesh, problem, named(evolving));
  const follow = createFollow(parts, splitting);
  const measure = createInvariants(parts);

  // With fixed steps the state lacks its closing stage, which `observe` gives to a copy. So output never changes a result.
  const fixedStep = problem.time.kind === "fixed" ? problem.time.dt : undefined;
  const closed = fixedStep && splitting.closing.length > 0 ? createCopy(context, evolving) : undefined;
  const numbers = { isOpen: 0 };
  const lag = splitting.closing.find(({ flow }) => flow === "linear")?.weight ?? 0;
  const shown = staggeredWave ? [...components, staggeredWave.output] : (closed?.fields ?? evolving);

  function step(t: number, dt: number): void {
    staggeredWave?.advance(components);
    if (numbers.isOpen) follow(splitting.continuing, t - lag * dt, dt);
    else follow(splitting.opening, t, dt);
    numbers.isOpen = closed ? 1 : 0;
  }

  return {
    state: { fields: named(evolving), numbers },
    outputs: { ...named(shown), ...(poisson && { poisson_potential: poisson.phi }) },
    advance: fixedStep ? { kind: "fixed", step } : createAdaptiveAdvance(parts, evolving, splitting, follow),
    start(t) {
      loadInitial(t);
      staggeredWave?.start(components);
      poisson?.checkBackground(components);
    },
    observe(t) {
      closed?.from(() => follow(numbers.isOpen ? splitting.closing : [], t, fixedStep ?? 0));
      staggeredWave?.centre(components);
      return measure(shown.slice(0, components.length), shown[components.length], t);
    },
  };
}
