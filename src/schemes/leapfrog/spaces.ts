// What differs between the two forms of leapfrog: the linear term, the first step and the linear part's invariants.

import { dispersionOf } from "../../equation/dispersion.js";
import type { LocalTerms } from "../../equation/local-terms.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import type { Segment } from "../../fields/mesh.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { polynomialStencil } from "../../operators/differences/weights.js";
import { endsOf } from "../../operators/differences/window.js";
import { createPhaseFlow } from "../../operators/phase.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import { createFirstStep } from "../../stepping/implicit/first-step.js";
import {
  createStencilOperators,
  fourierOperator,
  frequencyOf,
  type LinearInvariants,
  type Operator,
} from "../../stepping/space.js";
import type { Waves } from "../../stepping/unknowns.js";
import type { Context } from "../scheme.js";

/** Its methods are collective. */
export interface Space {
  /** The linear part of du/dt. */
  free: Operator;
  /** The long wave is at the middle of the step already. */
  firstStep(next: Field[], current: Field[], t: number, dt: number): void;
  measure(components: readonly Field[]): LinearInvariants;
}

/** Three-point differences, started by Crank-Nicolson. */
function central(context: Context, waves: Waves): Space {
  const { team, problem } = context;
  const measure = createDifferenceInvariants(team, problem.axes, "central");
  return {
    free: createStencilOperators(context, polynomialStencil(problem.axes[0], 3), endsOf(problem)).free,
    firstStep: createFirstStep(context, "mean-density", waves.staggered),
    measure(components) {
      const { gradient, momentum } = measure(components);
      return { energy: problem.equation.kinetic * gradient, momentum };
    },
  };
}

/** Fornberg and Whitham's sin(w dt)/dt for w(k), which makes the linear part exact. A Strang step starts it. */
function fourier({ team, problem, mesh }: Context, { staggered }: Waves, terms: LocalTerms, dt: number): Space {
  const { copy, combine } = team.kernels("vector");
  const spectral = createSpectral(team, problem.axes);
  const frequency = frequencyOf(problem);
  const propagator = spectral.propagator(0, frequency);
  const phaseFlow = createPhaseFlow(team, mesh, problem.equation);
  const longWaveTerm = scratchRow(team);

  function halfPhase(fields: readonly Field[], segment: Segment, t: number): void {
    if (staggered) {
      const wave = segmentAddress(staggered.field, segment);
      combine(longWaveTerm, staggered.coupling, wave, 0, wave, segment.count * REAL_BYTES);
    }
    const rows = fields.map((u) => segmentAddress(u, segment));
    phaseFlow(rows, segment, t, dt / 2, staggered ? longWaveTerm : 0);
  }

  function halfSource(fields: readonly Field[], segment: Segment, t: number): void {
    for (const u of fields) terms.addSource(segmentAddress(u, segment), 0, -dt / 2, segment, t);
  }

  return {
    free: fourierOperator(
      spectral,
      spectral.multiplier(0, (k) => [0, -Math.sin(frequency(k) * dt) / dt]),
    ),
    firstStep(next, current, t) {
      propagator.setTime(dt);
      spectral.pass(next, current, propagator, {
        before(segment) {
          for (const [m, u] of current.entries()) {
            copy(segmentAddress(next[m], segment), segmentAddress(u, segment), segment.count * COMPLEX_BYTES);
          }
          halfPhase(next, segment, t);
          halfSource(next, segment, t);
        },
        after(segment) {
          halfSource(next, segment, t + dt);
          halfPhase(next, segment, t + dt);
        },
      });
    },
    measure: createSpectralInvariants(spectral, {
      kinetic: problem.equation.kinetic,
      dispersion: dispersionOf(problem.equation),
    }),
  };
}

export const SPACES: Record<"central" | "fourier", typeof fourier> = { central, fourier };
