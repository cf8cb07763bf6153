// The derivatives in space of `runge-kutta`.
import { type CentredStencil, largestCurvature } from "../../numerics/centred/weights.js";
import { endsOf } from "../../numerics/centred/window.js";
import { dispersionOf } from "../../numerics/fibre/dispersion.js";
import { spectralDerivative } from "../../numerics/fibre/steepening.js";
import { type Field, segmentAddress } from "../../numerics/field.js";
import { createDensity } from "../../numerics/terms/density.js";
import { createIntegral } from "../../numerics/terms/integral.js";
import { scratchRow } from "../../numerics/terms/program.js";
import { createSpectralInvariants } from "../../numerics/transform/invariants.js";
import { createSpectral, type Spectral } from "../../numerics/transform/spectral.js";
import type { Problem } from "../../problem/problem.js";
import {
  createStencilOperators,
  fourierOperator,
  frequencyOf,
  type LinearInvariants,
  type Operator,
  topFrequency,
  topWavenumber,
} from "../parts/space.js";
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
