import type { Context } from "../../equation/context.js";
import { createInvariants, type Observation, type Observed } from "../../equation/invariants.js";
import { createLinearInvariants } from "../../equation/linear-invariants.js";
import { createNonlocal } from "../../equation/nonlocal.js";
import { minus } from "../../fields/algebra.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import { type Field, realField, swapFields } from "../../fields/field.js";
import { assign, compilePass, maxSquare } from "../../fields/pass.js";
import { createPendingWork } from "../../fields/pending.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createModes, type Modes } from "../../operators/spectral/modes.js";
import { createSpectral, type Spectral } from "../../operators/spectral/spectral.js";
import { fixedStepOf } from "../../solvers/linear-step.js";
import type { Accuracy } from "../../stepping/accuracy.js";
import { createMassKeeper, type MassKeeper } from "../../stepping/keep-mass.js";
import { fieldsOf, type Waves } from "../../stepping/runge-kutta.js";
import type { Settings, Splitting } from "../../stepping/splitting.js";
import type { Advance, Stepper } from "../../stepping/stepper.js";
import { createUnknowns, type Unknowns } from "../../stepping/unknowns.js";
import { accuracyOf } from "./accuracy.js";
import type { Division } from "./division.js";
import type { FlowContext } from "./flow.js";
import { createFollower } from "./follow.js";
import { createNoises } from "./noises.js";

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
function createAdaptiveAdvance(context: FlowContext, splitting: Splitting, keeper?: MassKeeper): Advance {
  const { opening, continuing, closing } = splitting;
  const chain = createFollower(context, splitting);
  const { settings, unknowns } = context;
  const [coarse, fine] = [createCopy(context, unknowns), createCopy(context, unknowns)];
  const compare = compilePass(context, () => [maxSquare(minus(fine.u, coarse.u)), maxSquare(fine.u)]);
  const oneStep = chain([...opening, ...closing]);
  const twoSteps = chain([...opening, ...continuing, ...closing]);

  return {
    kind: "adaptive",
    errorOrder: settings.order + 1,
    attempt(t, dt) {
      coarse.from(() => oneStep(t, dt));
      fine.from(() => twoSteps(t, dt / 2));
      const [distance, size] = compare();
      return distance === 0 ? 0 : Math.sqrt(distance / size) / (2 ** settings.order - 1);
    },
    accept() {
      swapFields(fine.fields, fieldsOf(unknowns));
      keeper?.restore();
    },
  };
}

interface FixedSteps {
  advance: Advance;
  /** Collective. Takes the unknowns through the stages that the last step left over. It ended at the time t. */
  close(t: number): void;
  /** Collective. Takes closed unknowns through one whole step. */
  wholeStep(t: number, dt: number): void;
}

/** `numbers` are the state's. */
function createFixedSteps(
  context: FlowContext,
  splitting: Splitting,
  numbers: Record<string, number>,
  keeper?: MassKeeper,
): FixedSteps {
  const { problem, unknowns, noises } = context;
  const { opening, continuing, closing } = splitting;
  const chain = createFollower(context, splitting);
  const [open, proceed, close] = [chain(opening), chain(continuing, closing), chain(closing, closing)];
  const whole = chain([...opening, ...closing]);
  const hasNoise = problem.equation.noises !== undefined;
  if (hasNoise) numbers.lastStep = 0;

  function step(t: number, dt: number, index: number): void {
    unknowns.staggered?.advance();
    if (hasNoise) {
      noises.enter(index, dt);
      numbers.lastStep = index;
    }
    (numbers.isOpen ? proceed : open)(t, dt);
    keeper?.restore();
    numbers.isOpen = Number(closing.length > 0);
  }

  return {
    advance: { kind: "fixed", step },
    close(t) {
      if (!numbers.isOpen) return;
      const dt = fixedStepOf(problem);
      if (hasNoise) noises.enter(numbers.lastStep, dt);
      close(t, dt);
    },
    wholeStep(t, dt) {
      whole(t, dt);
      keeper?.restore();
    },
  };
}

function createObserver(context: FlowContext, shown: Observed): (t: number) => Observation {
  const { problem, settings, nonlocal, spectral } = context;
  const gradient = problem.equation.steepening && spectralImage(spectral(), spectralDerivative(spectral()), shown.u);
  const ofLinearPart =
    settings.linear === "fourier"
      ? createLinearInvariants(context, spectral(), shown.u)
      : createDifferenceInvariants(context, "central");
  return createInvariants(context, { ...shown, kernelFields: nonlocal.fields, gradient }, ofLinearPart);
}

export function createSplitStepper(
  given: Context,
  settings: Settings,
  division: Division,
  splitting: Splitting,
): Stepper {
  const { team, problem } = given;
  const unknowns = createUnknowns(given, { isStaggered: settings.long_wave === "staggered", space: "spectral" });
  let transforms: Spectral | undefined;
  let wholeTransform: Modes | undefined;
  const spectral = (): Spectral => (transforms ??= createSpectral(team, problem.axes));
  const context: FlowContext = {
    ...given,
    settings,
    division,
    unknowns,
    nonlocal: createNonlocal(given, unknowns.u, { poisson: unknowns.poisson }),
    noises: createNoises(given, splitting),
    pending: createPendingWork(given),
    spectral,
    modes: () => (wholeTransform ??= createModes(spectral())),
  };
  const numbers = { isOpen: 0 };
  const keeper = createMassKeeper(context, unknowns.u, numbers);
  const fixed = problem.time.kind === "fixed" ? createFixedSteps(context, splitting, numbers, keeper) : undefined;

  // With fixed steps the state lacks its closing stages, which `observe` gives to a copy. So output never changes a result.
  const closed = fixed && splitting.closing.length > 0 ? createCopy(context, unknowns) : undefined;
  const shown = { ...unknowns, ...closed };
  const invariantsAt = createObserver(context, shown);

  function createLookAhead({ close, wholeStep }: FixedSteps): Accuracy["lookAhead"] {
    const copy = closed ?? createCopy(context, unknowns);
    return (t, length) => {
      copy.from(() => {
        close(t);
        if (length !== 0) wholeStep(t, length);
      });
      return copy;
    };
  }

  function finish(t: number): void {
    fixed?.close(t);
    if (problem.equation.kernels) context.nonlocal.update(t);
  }

  return {
    state: { fields: unknowns.state, numbers },
    outputs: {
      ...unknowns.outputs,
      ...byComponent(context, shown.u),
      ...(shown.longWave && { long_wave: shown.longWave }),
      ...context.nonlocal.fields,
    },
    advance: fixed?.advance ?? createAdaptiveAdvance(context, splitting, keeper),
    accuracy: accuracyOf(context, fixed && (() => createLookAhead(fixed))),
    start(t) {
      unknowns.start(t);
      keeper?.start();
    },
    observe(t) {
      if (closed) closed.from(() => finish(t));
      else finish(t);
      unknowns.staggered?.centre();
      return invariantsAt(t);
    },
  };
}
