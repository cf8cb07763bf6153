import type { Context } from "../../equation/context.js";
import { createInvariants, type Observation, type Observed } from "../../equation/invariants.js";
import { density, minus, type Real } from "../../fields/algebra.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import { type Field, realField, swapFields } from "../../fields/field.js";
import { assign, compilePass, maxSquare } from "../../fields/pass.js";
import { createPendingWork } from "../../fields/pending.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral, type Spectral } from "../../operators/spectral/spectral.js";
import { type Accuracy, splitCrankNicolsonTurn } from "../../stepping/accuracy.js";
import { fieldsOf, type Waves } from "../../stepping/runge-kutta.js";
import { ERROR_CONSTANTS, type FlowName, type Settings, type Splitting, type Stage } from "../../stepping/splitting.js";
import type { Advance, Stepper } from "../../stepping/stepper.js";
import { createUnknowns, type Unknowns } from "../../stepping/unknowns.js";
import type { Flow, FlowContext } from "./flow.js";
import { createLinearFlow } from "./linear.js";
import { createDampingFlow, createNonlinearFlow, createSteepeningFlow } from "./nonlinear.js";

/** Collective. Takes the evolving fields through the stages, starting at time t. */
type Follow = (stages: readonly Stage[], t: number, dt: number) => void;

function createFollow(context: FlowContext, { opening, continuing, closing }: Splitting): Follow {
  const all = [...opening, ...continuing, ...closing];
  const linearWeights = [...new Set(all.filter(({ flow }) => flow === "linear").map(({ weight }) => weight))];
  const factories: Record<FlowName, (context: FlowContext) => Flow> = {
    linear: () => createLinearFlow(context, linearWeights),
    nonlinear: createNonlinearFlow,
    damping: createDampingFlow,
    steepening: createSteepeningFlow,
  };
  const names = [...new Set(all.map(({ flow }) => flow))];
  const flows = Object.fromEntries(names.map((name) => [name, factories[name](context)]));

  return (stages, t, dt) => {
    // Time advances with the linear flow, which keeps the order when V or g depends on it.
    let elapsed = 0;
    for (const { flow, weight } of stages) {
      flows[flow](t + elapsed * dt, weight, dt);
      if (flow === "linear") elapsed += weight;
    }
    context.pending.flush();
  };
}

/** Spare fields, to be evolved in place of the unknowns. */
interface Copy extends Waves {
  fields: Field[];
  /** Collective. Copies the unknowns, and runs `evolve` on the copy. */
  from(evolve: () => void): void;
}

function createCopy(context: Context, { u, longWave }: Unknowns): Copy {
  const copy = { u: createLevel(context), longWave: longWave && realField(context.team, context.mesh) };
  const [fields, originals] = [fieldsOf(copy), fieldsOf({ u, longWave })];
  const fill = compilePass(context, () => assign(fields, originals));
  function from(evolve: () => void): void {
    fill();
    swapFields(fields, originals);
    evolve();
    swapFields(fields, originals);
  }
  return { ...copy, fields, from };
}

/** Step doubling: two half steps are kept, and their distance from one whole step gives their error. */
function createAdaptiveAdvance(
  context: FlowContext,
  { opening, continuing, closing }: Splitting,
  follow: Follow,
): Advance {
  const { settings, unknowns } = context;
  const [coarse, fine] = [createCopy(context, unknowns), createCopy(context, unknowns)];
  const compare = compilePass(context, () => [maxSquare(minus(fine.u, coarse.u)), maxSquare(fine.u)]);
  const oneStep = [...opening, ...closing];
  const twoSteps = [...opening, ...continuing, ...closing];

  return {
    kind: "adaptive",
    errorOrder: settings.order + 1,
    attempt(t, dt) {
      coarse.from(() => follow(oneStep, t, dt));
      fine.from(() => follow(twoSteps, t, dt / 2));
      const [distance, size] = compare();
      return distance === 0 ? 0 : Math.sqrt(distance / size) / (2 ** settings.order - 1);
    },
    accept: () => swapFields(fine.fields, fieldsOf(unknowns)),
  };
}

function createObserver(context: FlowContext, shown: Observed): (t: number) => Observation {
  const { problem, terms, settings, spectral } = context;
  const gradient = problem.equation.steepening && spectralImage(spectral(), spectralDerivative(spectral()), shown.u);
  const ofLinearPart =
    settings.linear === "fourier"
      ? createSpectralInvariants(spectral(), terms.frequency)
      : createDifferenceInvariants(context, "central");
  return createInvariants(context, { ...shown, gradient }, ofLinearPart);
}

function accuracyOf({
  terms,
  settings,
  unknowns: { u, poisson, longWave, staggered },
}: FlowContext): Accuracy | undefined {
  const { order, first, linear, composition } = settings;
  const potential = (t: Real) =>
    terms.potential({ t, rho: density(u), phi: poisson?.phi, longWave: staggered?.field ?? longWave });
  const hasPotential = terms.list.some((term) => term.potential);
  // A composition cancels the error of Crank-Nicolson's flow too.
  const lags = linear === "crank-nicolson" && order < 4;
  if (!hasPotential && !lags) return undefined;
  return {
    u,
    exactTurn: lags ? splitCrankNicolsonTurn(order === 2 && first === "linear" ? 2 : 1) : undefined,
    roughTurn: (ofPotential) => ofPotential,
    splitting: hasPotential ? { potential, constant: composition && ERROR_CONSTANTS[composition] } : undefined,
  };
}

export function createSplitStepper(given: Context, settings: Settings, splitting: Splitting): Stepper {
  const { team, problem } = given;
  const unknowns = createUnknowns(given, { isStaggered: settings.long_wave === "staggered", space: "spectral" });
  let transforms: Spectral | undefined;
  const spectral = (): Spectral => (transforms ??= createSpectral(team, problem.axes));
  const context = { ...given, settings, unknowns, pending: createPendingWork(given), spectral };
  const follow = createFollow(context, splitting);

  // With fixed steps the state lacks its closing stage, which `observe` gives to a copy. So output never changes a result.
  const fixedStep = problem.time.kind === "fixed" ? problem.time.dt : undefined;
  const closed = fixedStep && splitting.closing.length > 0 ? createCopy(context, unknowns) : undefined;
  const numbers = { isOpen: 0 };
  const lag = splitting.closing.find(({ flow }) => flow === "linear")?.weight ?? 0;
  const shown = { ...unknowns, ...closed };
  const invariantsAt = createObserver(context, shown);

  function step(t: number, dt: number): void {
    unknowns.staggered?.advance();
    if (numbers.isOpen) follow(splitting.continuing, t - lag * dt, dt);
    else follow(splitting.opening, t, dt);
    numbers.isOpen = closed ? 1 : 0;
  }

  return {
    state: { fields: unknowns.state, numbers },
    outputs: {
      ...unknowns.outputs,
      ...byComponent(context, shown.u),
      ...(shown.longWave && { long_wave: shown.longWave }),
    },
    advance: fixedStep ? { kind: "fixed", step } : createAdaptiveAdvance(context, splitting, follow),
    accuracy: accuracyOf(context),
    start: unknowns.start,
    observe(t) {
      closed?.from(() => follow(numbers.isOpen ? splitting.closing : [], t, fixedStep ?? 0));
      unknowns.staggered?.centre();
      return invariantsAt(t);
    },
  };
}
