import { dispersionOf } from "../../equation/dispersion.js";
import { createSteepeningInvariants, spectralDerivative } from "../../equation/steepening.js";
import { complexField, type Field } from "../../fields/field.js";
import { createLocalEnergy } from "../../fields/local-energy.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createLongWaveInvariants } from "../../stepping/long-wave.js";
import type { Observation } from "../scheme.js";
import type { Parts } from "./parts.js";

type Measure<Result> = (components: readonly Field[]) => Result;

function createLinearInvariants(parts: Parts): Measure<{ energy: number; momentum: number[]; spectralTail?: number }> {
  const { team, problem, settings } = parts;
  const { kinetic } = problem.equation;
  if (settings.linear === "fourier") {
    return createSpectralInvariants(parts.spectral(), { kinetic, dispersion: dispersionOf(problem.equation) });
  }
  const measure = createDifferenceInvariants(team, problem.axes, "central");
  return (components) => {
    const { gradient, momentum } = measure(components);
    return { energy: kinetic * gradient, momentum };
  };
}

function createSteepeningShare(parts: Parts): Measure<{ energy: number; momentum: number }> {
  const { team, problem, mesh } = parts;
  const spectral = parts.spectral();
  const derivative = spectralDerivative(spectral);
  const gradients = parts.components.map(() => complexField(team, mesh));
  const measure = createSteepeningInvariants(team, mesh, problem.equation);
  return (components) => {
    spectral.pass(gradients, components, derivative);
    return measure(components, gradients);
  };
}

/** Gives a collective that measures the fields at the end of a whole step. It leaves their Poisson potential in `phi`. */
export function createInvariants(
  parts: Parts,
): (components: readonly Field[], longWave: Field | undefined, t: number) => Observation {
  const { team, problem, mesh, poisson } = parts;
  const { equation, axes } = problem;
  const linear = createLinearInvariants(parts);
  const localEnergy = createLocalEnergy(team, mesh, equation);
  const steepening = equation.steepening && createSteepeningShare(parts);
  const withLongWave = equation.longWave && createLongWaveInvariants(parts);

  return (components, longWave, t) => {
    const { energy, momentum, spectralTail } = linear(components);
    const invariants: Record<string, number> = { energy: energy + localEnergy(components, t) };
    for (const [axis, { name }] of axes.entries()) invariants[`momentum_${name}`] = momentum[axis];
    if (steepening) {
      const share = steepening(components);
      invariants.energy += share.energy;
      invariants.momentum_x += share.momentum;
    }
    if (poisson) {
      poisson.solve(poisson.phi, components);
      invariants.energy += poisson.energy(poisson.phi, components);
    }
    return {
      invariants: withLongWave && longWave ? withLongWave(invariants, longWave, components) : invariants,
      spectralTail,
    };
  };
}
