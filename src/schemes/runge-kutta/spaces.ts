// The derivatives in space of `runge-kutta`.
import type { Context } from "../../equation/context.js";
import { cross, density } from "../../fields/algebra.js";
import type { Level } from "../../fields/field.js";
import { compilePass, integrate } from "../../fields/pass.js";
import { curvature, gradient } from "../../operators/differences/derivatives.js";
import { type CentredStencil, largestCurvature } from "../../operators/differences/weights.js";
import { endsOf } from "../../operators/differences/window.js";
import type { Image, LinearInvariants } from "../../operators/linear.js";
import { spectralDerivative, spectralImage } from "../../operators/spectral/image.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Problem } from "../../problem/problem.js";
import { topFrequency, topWavenumber } from "../../stepping/space.js";

export interface Discretisation {
  /** The largest |w(k)| of the linear part. */
  frequency: number;
  /** The largest |k| that the first derivative sees. */
  wavenumber: number;
  create(context: Context): Derivatives;
}

/** Its methods are factories. */
interface Derivatives {
  /** The linear part of du/dt. It may be kept in `fields`. */
  free(u: Level, fields: Level): Image;
  /** u_x. With `isWhole`, no mode is left out. */
  gradient(u: Level, isWhole?: boolean): Image;
  invariants(u: Level): () => LinearInvariants;
}

export function byStencil(problem: Problem, stencil: CentredStencil): Discretisation {
  const { kinetic } = problem.equation;
  const ends = endsOf(problem);
  const create = (context: Context): Derivatives => ({
    free: (u) => ({ update() {}, values: curvature(kinetic, u, stencil, ends) }),
    gradient: (u) => ({ update() {}, values: gradient(u, stencil, ends) }),
    invariants(u) {
      const slopes = gradient(u, stencil, ends);
      const integrals = compilePass(context, () => [integrate(density(slopes)), integrate(cross(u, slopes))]);
      return () => {
        const [squares, momentum] = integrals();
        return { energy: kinetic * squares, momentum: [momentum] };
      };
    },
  });
  const steepest = largestCurvature(stencil);
  return { frequency: Math.abs(kinetic) * steepest, wavenumber: Math.sqrt(steepest), create };
}

/** Modes above `dispersionModes` stay in the field and only lose their linear term (Čiegis et al. 2013, (36)). */
export function byFourier(problem: Problem, derivativeModes = Infinity, dispersionModes = Infinity): Discretisation {
  function create({ team, terms: { frequency } }: Context): Derivatives {
    const spectral = createSpectral(team, problem.axes);
    const free = spectral.multiplier(0, (k, mode) => ({
      re: 0,
      im: Math.abs(mode) <= dispersionModes ? -frequency(k) : 0,
    }));
    return {
      free: (u, fields) => spectralImage(spectral, free, u, fields),
      gradient: (u, isWhole) =>
        spectralImage(spectral, spectralDerivative(spectral, isWhole ? Infinity : derivativeModes), u),
      invariants(u) {
        const measure = createSpectralInvariants(spectral, frequency);
        return () => measure(u);
      },
    };
  }
  return {
    frequency: topFrequency(problem, topWavenumber(problem, dispersionModes)),
    wavenumber: topWavenumber(problem, derivativeModes),
    create,
  };
}
