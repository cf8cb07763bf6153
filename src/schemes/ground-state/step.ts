import type { Context } from "../../equation/context.js";
import { createInvariants, type Observation } from "../../equation/invariants.js";
import { density } from "../../fields/algebra.js";
import { complexField, realField } from "../../fields/field.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import { createPoisson } from "../../operators/poisson/poisson.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Time } from "../../problem/problem.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createDescent } from "./descent.js";
import { checkCollapse, checkCriticalMass, ROUNDING_RESIDUAL, stagnationError } from "./failure.js";
import { createGuess } from "./guess.js";
import { createHamiltonian } from "./hamiltonian.js";
import { createTrap } from "./trap.js";

/** Progress is halving the residual, or losing this share of the energy: on the way down from a saddle the residual grows. */
const TELLING_LOSS = 1e-9;
const PATIENCE = 1000;
const PATIENCE_AT_ROUNDING = 50;

export function createGroundStateStepper(
  context: Context,
  { mass, tolerance }: Extract<Time, { kind: "ground-state" }>,
): Stepper {
  const { team, problem, mesh, terms } = context;
  const { axes, equation } = problem;
  const sign = Math.sign(equation.kinetic);
  const [u, Ku, p, Kp, z] = Array.from({ length: 5 }, () => realField(team, mesh));
  const output = complexField(team, mesh);
  const trap = createTrap(context);
  const poisson = createPoisson(context, "spectral");
  const hamiltonian = createHamiltonian(context, { u, Ku, p, Kp, z }, trap, poisson);
  const descent = createDescent(context, { u, Ku, p, Kp, z }, hamiltonian, trap, mass);
  const guess = createGuess(context, trap, u, output);
  const { phi } = hamiltonian;
  const fillOutput = compilePass(context, () => assign(output, u));
  const ofKineticPart = createSpectralInvariants(createSpectral(team, axes), terms.frequency);
  const invariantsAt = createInvariants(
    context,
    { u: [output], poisson: poisson && phi && { ...poisson, phi } },
    ofKineticPart,
  );
  const interaction = compilePass(context, () =>
    integrate(terms.only("nonlinearity").energy({ t: 0, rho: density(u) })),
  );
  // Since the last progress.
  const numbers = Object.assign(descent.state.numbers, {
    idle_iterations: 0,
    idle_loss: 0,
    idle_residual: Number.MAX_VALUE,
  });

  function observe(): Observation {
    const { mu } = descent.evaluation();
    fillOutput();
    const { invariants, spectralTail } = invariantsAt(0);
    return { invariants: { energy: invariants.energy, chemical_potential: sign * (mu + trap.floor) }, spectralTail };
  }

  function isStagnant(residual: number, loss: number): boolean {
    numbers.idle_iterations++;
    numbers.idle_loss += loss;
    if (residual < numbers.idle_residual / 2 || numbers.idle_loss > TELLING_LOSS) {
      Object.assign(numbers, { idle_iterations: 0, idle_loss: 0, idle_residual: residual });
    }
    return numbers.idle_iterations >= (residual < ROUNDING_RESIDUAL ? PATIENCE_AT_ROUNDING : PATIENCE);
  }

  function iterate(): number {
    team.phase("conjugate gradients");
    const loss = descent.step();
    const residual = descent.residual();
    const hasStagnated = isStagnant(residual, loss);
    if (residual > tolerance && !hasStagnated) return residual;
    const { spectralTail = 0 } = observe();
    checkCollapse(axes.length, descent.evaluation(), (sign * interaction()[0]) / mass, spectralTail);
    if (residual > tolerance) throw stagnationError(problem, trap.hasHighWall, residual, numbers.idle_iterations);
    return residual;
  }

  return {
    state: descent.state,
    outputs: { [equation.components[0]]: output, ...(phi && { poisson_potential: phi }) },
    start() {
      checkCriticalMass(problem, mass);
      guess(mass);
      descent.start();
      fillOutput();
      poisson?.checkBackground([output]);
    },
    advance: {
      kind: "ground-state",
      starts: 1,
      iterate: () => ({ residual: iterate(), startsLeft: 0 }),
      report: () => ({ residual: descent.residual(), findings: {} }),
    },
    observe,
  };
}
