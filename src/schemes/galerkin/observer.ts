import type { Context } from "../../equation/context.js";
import { density, minus, plus, type Real, square, times } from "../../fields/algebra.js";
import { type ComplexField, complexField, type RealField, realField } from "../../fields/field.js";
import { polynomialOf } from "../../fields/formulas/powers.js";
import { compilePass, integrate } from "../../fields/pass.js";
import { withArraysOn } from "../../operators/galerkin/data.js";
import type { Elements } from "../../operators/galerkin/elements.js";
import { createHighestDegree } from "../../operators/galerkin/highest-degree.js";
import { gaussMesh } from "../../operators/galerkin/layout.js";
import { createMomentum } from "../../operators/galerkin/momentum.js";
import { sampled } from "../../operators/galerkin/projection.js";
import { createOutputSampler } from "../../operators/galerkin/sampler.js";
import type { SelfPotential } from "../../operators/galerkin/self-potential.js";
import type { Stepper } from "../../stepping/stepper.js";

interface Coefficients {
  u: ComplexField;
  /** The relaxed g, half a step behind u. */
  psi?: RealField;
  poisson?: Pick<SelfPotential, "phi" | "energy">;
}

/**
 * For g = c0 + c1 rho, relaxation conserves the energy in which rho^2 is replaced by the product of its two staggered
 * values. That takes away (g - Psi)^2/(2 c1).
 */
function relaxationDefect({ problem, terms }: Context, t: Real, rho: Real, psi: Real): Real {
  const [, slope = 0, ...higher] = polynomialOf(problem.equation.nonlinearity) ?? [];
  const g = terms.only("nonlinearity").potential({ t, rho }).re;
  return slope === 0 || higher.length > 0 ? 0 : times(0.5 / slope, square(minus(g, psi)));
}

/** Energy = a <K u, u> + the integral of V rho + G(rho) + (b/2) Phi (rho - c). The outputs are at the Gauss points. */
export function createObserver(
  context: Context,
  elements: Elements,
  { u, psi, poisson }: Coefficients,
): Pick<Stepper, "outputs" | "outputMesh" | "observe"> {
  const { team, problem, terms } = context;
  const { cells, points, solver } = elements;
  const outputMesh = gaussMesh(cells, cells.degree + 2, "ascending");
  const [values, phiValues] = [complexField(team, outputMesh), poisson && realField(team, outputMesh)];
  const sampleU = createOutputSampler(elements, values, u);
  const samplePhi = phiValues && poisson && createOutputSampler(elements, phiValues, poisson.phi);
  const momentum = createMomentum(elements, u);
  const highestDegree = createHighestDegree(elements, u);

  const potentialEnergy = compilePass({ team, mesh: points }, (t) => {
    const rho = density(sampled(elements, u));
    const local = minus(terms.energy({ t, rho }), relaxationDefect(context, t, rho, sampled(elements, psi ?? 0)));
    return integrate(withArraysOn(elements, points, plus(local, poisson?.energy(poisson.phi, rho) ?? 0)));
  });

  return {
    outputMesh,
    outputs: { [problem.equation.components[0]]: values, ...(phiValues && { poisson_potential: phiValues }) },
    observe(t) {
      sampleU();
      samplePhi?.();
      const energy = problem.equation.kinetic * solver.gradientEnergy(u) + potentialEnergy(t)[0];
      const [momentum_x, momentum_y, angular_momentum] = momentum();
      return { invariants: { energy, momentum_x, momentum_y, angular_momentum }, highestDegree: highestDegree() };
    },
  };
}
