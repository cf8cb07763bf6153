import { complexField, realField } from "../../fields/field.js";
import { createInitialLoader } from "../../fields/fill.js";
import { createPoisson } from "../../operators/poisson/poisson.js";
import type { Context, Stepper } from "../../schemes/scheme.js";
import type { LinearStepFactory } from "../../solvers/linear-step.js";
import { createLongWaveInvariants, createStaggeredWave } from "../long-wave.js";
import { withHistory, withoutHistory } from "./history.js";
import { createImplicitStep } from "./implicit-step.js";
import { createInvariants } from "./invariants.js";
import type { TreatmentName } from "./treatments.js";

/** The stepper of `crank-nicolson`, and of `adi` in its factored form. */
export function createImplicitStepper(
  context: Context,
  space: "central" | "compact",
  nonlinear: TreatmentName,
  createLinearStep: LinearStepFactory,
): Stepper {
  const { team, mesh, problem } = context;
  const u = problem.equation.components.map(() => complexField(team, mesh));
  const components = Object.fromEntries(problem.equation.components.map((name, m) => [name, u[m]]));
  const wave = createStaggeredWave(context);
  const poisson = createPoisson(context, space);
  const implicit = createImplicitStep(context, { nonlinear, createLinearStep, wave, poisson });
  const history = implicit.needsGuess(1) ? withHistory(context, u) : withoutHistory(context, u, implicit.inPlace);
  const fields = { ...components, ...(wave && { long_wave: wave.field }) };
  const loadInitial = createInitialLoader(team, mesh, problem, fields);
  const invariantsOf = createInvariants(context, space);
  const withLongWave = wave && createLongWaveInvariants(context);
  const phi = poisson && realField(team, mesh);

  return {
    state: { ...history.state, fields: { ...fields, ...history.state.fields, ...implicit.state } },
    start(t) {
      loadInitial(t);
      history.start();
      wave?.start(u);
      poisson?.checkBackground(u);
    },
    advance: {
      kind: "fixed",
      step(t, dt, index) {
        team.phase("potential and source");
        wave?.advance(u);
        if (implicit.needsGuess(index)) history.guess();
        implicit.advance({ u, v: history.next, t, dt, index });
        history.accept();
      },
    },
    outputs: { ...components, ...(wave && { long_wave: wave.output }), ...(phi && { poisson_potential: phi }) },
    observe(t) {
      const invariants = invariantsOf(u, t);
      if (poisson && phi) {
        poisson.solve(phi, u);
        invariants.energy += poisson.energy(phi, u);
      }
      if (!wave || !withLongWave) return { invariants };
      wave.centre(u);
      return { invariants: withLongWave(invariants, wave.output, u) };
    },
  };
}
