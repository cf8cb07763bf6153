import type { Context } from "../../equation/context.js";
import { createInvariants } from "../../equation/invariants.js";
import { createLinearInvariants } from "../../equation/linear-invariants.js";
import { createNoise } from "../../equation/noise.js";
import { realField } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createModes } from "../../operators/spectral/modes.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import { createMassKeeper } from "../../stepping/keep-mass.js";
import { distinctNodesOf, lawsonSums } from "../../stepping/lawson.js";
import { createRungeKutta } from "../../stepping/runge-kutta.js";
import type { Advance, Stepper } from "../../stepping/stepper.js";
import { ERROR_ORDER, type Tableau } from "../../stepping/tableaux.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import { createLinearFlow, GAUSS_POINTS } from "./linear-flow.js";
import { partTerms } from "./parts.js";
import { createSlope, type Slope } from "./slope.js";
import { createStabilityCheck } from "./stability.js";

/** With du/dt = L u + N(u), the symbols L are followed exactly, and N by Runge-Kutta in their frame (Lawson 1967). */
export function createInteractionPicture(context: Context, tableau: Tableau): Stepper {
  const { team, mesh, problem } = context;
  const { equation } = problem;
  const unknowns = createUnknowns(context, { isStaggered: false, space: "spectral" });
  const { u, longWave, poisson } = unknowns;
  const rates = Object.fromEntries((equation.rates ?? []).map(({ name }) => [name, realField(team, mesh)]));
  const loadRates = createInitialLoader(team, mesh, problem, rates);
  const numbers = {};
  const massKeeper = createMassKeeper(context, u, numbers);

  const noise = createNoise(context);
  const spectral = createSpectral(team, problem.axes);
  const modes = createModes(spectral);
  const parts = partTerms(context, noise.bindings);
  const flow = createLinearFlow(context, modes, parts, noise.bindings, distinctNodesOf(tableau));
  const setting = { ...context, spectral, modes, parts, noises: noise.bindings };

  const y = { u, longWave, rates: Object.values(rates) };
  let slope!: Slope;
  const method = createRungeKutta(
    context,
    y,
    tableau,
    (slopes, values) => {
      slope = createSlope(setting, slopes, values, poisson);
      return slope.update;
    },
    (stages) => lawsonSums(context, stages, { modes, flow, grossRates: slope.grossRates }),
  );

  const fixed: Advance = {
    kind: "fixed",
    step(t, dt, index) {
      noise.draw(index, dt);
      method.step(t, dt);
      massKeeper?.restore();
    },
  };
  const adaptive: Advance = {
    kind: "adaptive",
    errorOrder: ERROR_ORDER,
    // It tabulates the flow of a steady symbol for each.
    prefersEqualSteps: parts.blocks.some(({ isSteady }) => isSteady),
    attempt: method.attempt,
    accept() {
      method.accept();
      if (!massKeeper) return;
      massKeeper.restore();
      method.forget();
    },
  };

  const checkStability =
    problem.time.kind === "fixed" ? createStabilityCheck(context, parts, tableau, slope, y) : undefined;
  const gradient = equation.steepening && spectralImage(spectral, spectralDerivative(spectral), u);
  const invariantsAt = createInvariants(
    context,
    { u, longWave, poisson, gradient, kernelFields: slope.kernelFields },
    createLinearInvariants(context, spectral, u),
  );

  return {
    state: { fields: { ...unknowns.state, ...rates }, numbers },
    outputs: { ...unknowns.outputs, ...rates, ...slope.kernelFields },
    start(t) {
      unknowns.start(t);
      loadRates(t);
      massKeeper?.start();
      checkStability?.(t);
    },
    advance: problem.time.kind === "adaptive" ? adaptive : fixed,
    accuracy: {
      u,
      symbolSamples: 2 * GAUSS_POINTS,
      lookAhead: (t, length) => (length === 0 ? y : method.preview(t, length)),
    },
    observe(t) {
      if (equation.kernels) slope.lookAt(y, t);
      return invariantsAt(t);
    },
  };
}
