// The derivatives in space of `runge-kutta`.

import { dispersionOf } from "../../equation/dispersion.js";
import { spectralDerivative } from "../../equation/steepening.js";
import { createDensity } from "../../fields/density.js";
import { type Field, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { createIntegral } from "../../fields/integral.js";
import { type CentredStencil, largestCurvature } from "../../operators/differences/weights.js";
import { endsOf } from "../../operators/differences/window.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral, type Spectral } from "../../operators/spectral/spectral.js";
import type { Problem } from "../../problem/problem.js";
import {
  createStencilOperators,
  fourierOperator,
  frequencyOf,
  type LinearInvariants,
  type Operator,
  topFrequency,
  topWavenumber,
} from "../../stepping/space.js";
import type { Context } from "../scheme.js";

export interface Space {
  /** The largest |w(k)| of the linear part. */
  frequency: number;
  /** The largest |k| that the first derivative sees. */
  wavenumber: number;
  create(context: Context): Derivatives;
}

/** Its methods are collective. */
interface Derivatives {
  /** The linear part of du/dt. */
  free: Operator;
  gradient: Operator;
  spectral?: Spectral;
  /** Also leaves u_x in `gradients`, with no mode left out. */
  measure(components: readonly Field[], gradients: readonly Field[]): LinearInvariants;
}

export function stencilSpace(problem: Problem, stencil: CentredStencil): Space {
  function create(context: Context): Derivatives {
    const { team, mesh } = context;
    const { current } = team.kernels("fibre");
    const { free, gradient } = createStencilOperators(context, stencil, endsOf(problem));
    const integrate = createIntegral(team, mesh);
    const density = createDensity(team);
    const currents = scratchRow(team);

    function measure(components: readonly Field[], gradients: readonly Field[]): LinearInvariants {
      gradient(gradients, components);
      const momentum = integrate((segment) => {
        for (const [m, u] of components.entries()) {
          current(currents, segmentAddress(u, segment), segmentAddress(gradients[m], segment), segment.count, m > 0);
        }
        return currents;
      });
      const energy = problem.equation.kinetic * integrate((segment) => density(gradients, segment));
      return { energy, momentum: [momentum] };
    }
    return { free, gradient, measure };
  }

  const curvature = largestCurvature(stencil);
  return { frequency: Math.abs(problem.equation.kinetic) * curvature, wavenumber: Math.sqrt(curvature), create };
}

/** Modes above `dispersionModes` stay in the field and only lose their linear term (Čiegis et al. 2013, (36)). */
export function fourierSpace(problem: Problem, derivativeModes = Infinity, dispersionModes = Infinity): Space {
  const { equation } = problem;

  function create({ team }: Context): Derivatives {
    const spectral = createSpectral(team, problem.axes);
    const frequency = frequencyOf(problem);
    const free = spectral.multiplier(0, (k, mode) => [0, Math.abs(mode) <= dispersionModes ? -frequency(k) : 0]);
    const whole = spectralDerivative(spectral);
    const limited = Number.isFinite(derivativeModes) ? spectralDerivative(spectral, derivativeModes) : whole;
    const measure = createSpectralInvariants(spectral, {
      kinetic: equation.kinetic,
      dispersion: dispersionOf(equation),
    });
    return {
      free: fourierOperator(spectral, free),
      gradient: fourierOperator(spectral, limited),
      spectral,
      measure(components, gradients) {
        if (gradients.length > 0) spectral.pass(gradients, components, whole);
        return measure(components);
      },
    };
  }

  return {
    frequency: topFrequency(problem, topWavenumber(problem, dispersionModes)),
    wavenumber: topWavenumber(problem, derivativeModes),
    create,
  };
}
