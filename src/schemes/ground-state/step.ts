import { createInvariants, type Observation } from "../../equation/invariants.js";
import { createLinearInvariants } from "../../equation/linear-invariants.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import type { Level } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Advance, State, Stepper } from "../../stepping/stepper.js";
import { checkRotation } from "./failure.js";
import { createGaugeSolve } from "./gauge-solve.js";
import { createKinetic, type Kinetic } from "./kinetic.js";
import { createLevels } from "./levels.js";
import { createFields, type Fields, type Search } from "./lists.js";
import { createMinimiser } from "./minimiser.js";
import { createPointwise, type Pointwise } from "./pointwise.js";
import { createTraps } from "./trap.js";

/** What the two methods share. */
export interface Parts {
  kinetic: Kinetic;
  pointwise: Pointwise;
  u: Fields;
  /** The outputs, which are free for other use between observations. */
  spare: Level;
  /** Collective. Brings u to the outputs. */
  measure(): Observation;
}

/** The methods are collective. */
export interface Finder extends Omit<Extract<Advance, { kind: "ground-state" }>, "kind"> {
  state: State;
  start(): void;
  /** Leaves the state to be shown in u, and gives its chemical potential, for the equation times the sign. */
  show(): number;
}

export function createGroundStateStepper(search: Search): Stepper {
  const { team, problem, goal, bands } = search;
  const spectral = createSpectral(team, problem.axes);
  const [u, outputs] = [createFields(search), createLevel(search)];
  const pointwise = createPointwise(search, createTraps(search), u);
  const { poisson, fields: kernelFields, outputs: nonlocalOutputs } = pointwise.nonlocal;
  const fillOutputs = compilePass(search, () => assign(outputs, u));
  const ofLinearPart = createLinearInvariants(search, spectral, outputs);
  const invariantsAt = createInvariants(search, { u: outputs, poisson, kernelFields }, ofLinearPart);

  function measure(): Observation {
    fillOutputs();
    if (problem.equation.kernels) pointwise.follow(u);
    return invariantsAt(0);
  }

  const kinetic = {
    ...createKinetic(search, spectral),
    solveInGauge: createGaugeSolve(search, spectral, pointwise, u),
  };
  const parts = { kinetic, pointwise, u, spare: outputs, measure };
  const { state, start, show, ...advance } = ((goal.states ?? 1) > 1 ? createLevels : createMinimiser)(search, parts);

  return {
    state,
    outputs: { ...byComponent(search, outputs), ...nonlocalOutputs },
    start() {
      if (goal.initial !== "alone") checkRotation(problem, pointwise.traps);
      start();
      fillOutputs();
      poisson?.checkBackground(outputs);
    },
    advance: { kind: "ground-state", ...advance },
    observe() {
      const chemical_potential = bands.sign * show();
      const { invariants, spectralTail } = measure();
      const { energy, angular_momentum } = invariants;
      const turns = search.isComplex && angular_momentum !== undefined;
      return { invariants: { energy, chemical_potential, ...(turns && { angular_momentum }) }, spectralTail };
    },
  };
}
