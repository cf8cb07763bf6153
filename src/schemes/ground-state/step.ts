import type { Context } from "../../equation/context.js";
import type { Observation } from "../../equation/invariants.js";
import { complexField, segmentAddress } from "../../fields/field.js";
import { createLocalEnergy } from "../../fields/local-energy.js";
import { forEachSegment } from "../../fields/mesh.js";
import { createPoisson } from "../../operators/poisson/poisson.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Time } from "../../problem/problem.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createAlgebra } from "./algebra.js";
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
  const { team, problem, mesh } = context;
  const { axes, equation } = problem;
  const sign = Math.sign(equation.kinetic);
  const { interleave } = team.kernels("vector");
  const output = complexField(team, mesh);
  const algebra = createAlgebra(context);
  const trap = createTrap(context, algebra);
  const poisson = createPoisson(context, "spectral");
  const hamiltonian = createHamiltonian(context, algebra, trap, poisson);
  const descent = createDescent(context, algebra, hamiltonian, mass);
  const guess = createGuess(context, algebra, trap, output);
  const spectralInvariants = createSpectralInvariants(
    createSpectral(team, axes),
    context.terms.only("kinetic").frequency,
  );
  const potentialEnergy = createLocalEnergy(team, mesh, { potential: equation.potential });
  const interactionEnergy = createLocalEnergy(team, mesh, { nonlinearity: equation.nonlinearity });
  const { phi } = hamiltonian;
  // Since the last progress.
  const numbers = Object.assign(descent.state.numbers, {
    idle_iterations: 0,
    idle_loss: 0,
    idle_residual: Number.MAX_VALUE,
  });

  function fillOutput(): void {
    forEachSegment(team, mesh, (segment) => {
      interleave(segmentAddress(output, segment), segmentAddress(descent.u, segment), 0, segment.count);
    });
    team.barrier();
  }

  function observe(): Observation {
    const { mu } = descent.evaluation();
    fillOutput();
    const { energy: kineticEnergy, spectralTail } = spectralInvariants([output]);
    const selfEnergy = poisson && phi ? poisson.energy(phi, [output]) : 0;
    const energy = kineticEnergy + potentialEnergy([output], 0) + interactionEnergy([output], 0) + selfEnergy;
    return { invariants: { energy, chemical_potential: sign * (mu + trap.floor) }, spectralTail };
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
    checkCollapse(axes.length, descent.evaluation(), (sign * interactionEnergy([output], 0)) / mass, spectralTail);
    if (residual > tolerance) throw stagnationError(residual, numbers.idle_iterations);
    return residual;
  }

  return {
    state: descent.state,
    outputs: { [equation.components[0]]: output, ...(phi && { poisson_potential: phi }) },
    start() {
      checkCriticalMass(problem, mass);
      guess(descent.u, mass);
      descent.start();
      fillOutput();
      poisson?.checkBackground([output]);
    },
    advance: { kind: "ground-state", iterate },
    observe,
  };
}
