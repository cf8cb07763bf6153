// What differs between the two forms of leapfrog.

import type { Context } from "../../equation/context.js";
import { MINUS_I, plus, type Real, times } from "../../fields/algebra.js";
import type { Level } from "../../fields/field.js";
import { assign, compilePass, type Statements } from "../../fields/pass.js";
import { curvature } from "../../operators/differences/derivatives.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { polynomialStencil } from "../../operators/differences/weights.js";
import { endsOf } from "../../operators/differences/window.js";
import type { Image, LinearInvariants } from "../../operators/linear.js";
import { phaseFlow } from "../../operators/phase.js";
import { spectralImage } from "../../operators/spectral/image.js";
import { createSpectralInvariants } from "../../operators/spectral/invariants.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import { fixedStepOf } from "../../solvers/linear-step.js";
import type { ExactTurn } from "../../stepping/accuracy.js";
import { createFirstStep } from "../../stepping/implicit/first-step.js";
import type { Unknowns } from "../../stepping/unknowns.js";

/** Its methods are collective. */
interface LinearPart {
  /** The linear part of du/dt. */
  free: Image;
  /** Fills the next level. The long wave is at the middle of the step already. */
  firstStep(t: number): void;
  invariants(u: Level): LinearInvariants;
  exactTurn: ExactTurn;
}

/** Three-point differences, started by Crank-Nicolson. */
function central(context: Context, unknowns: Unknowns, next: Level): LinearPart {
  const { problem } = context;
  const values = curvature(
    problem.equation.kinetic,
    unknowns.u,
    polynomialStencil(problem.axes[0], 3),
    endsOf(problem),
  );
  return {
    free: { update() {}, values },
    firstStep: createFirstStep(context, unknowns, next),
    invariants: createDifferenceInvariants(context, "central"),
    exactTurn: (turn) => Math.sin(turn),
  };
}

/** Fornberg and Whitham's sin(w dt)/dt for w(k), which makes the linear part exact. A Strang step starts it. */
function fourier(context: Context, { u, staggered }: Unknowns, next: Level): LinearPart {
  const { team, problem, mesh, terms } = context;
  const dt = fixedStepOf(problem);
  const spectral = createSpectral(team, problem.axes);
  const propagator = spectral.propagator(0, terms.frequency);
  const halfPhase = (t: Real): Statements =>
    phaseFlow(mesh, next, (rho) => terms.potential({ t, rho, longWave: staggered?.field }), dt / 2);
  const halfSource = (t: Real): Statements => assign(next, plus(next, times(MINUS_I, dt / 2, terms.source(t))));
  const open = compilePass(context, (t) => [assign(next, u), halfPhase(t), halfSource(t)], { once: true });
  const close = compilePass(context, (t) => [halfSource(t), halfPhase(t)], { once: true });
  const free = spectral.multiplier(0, (k) => ({ re: 0, im: -Math.sin(terms.frequency(k) * dt) / dt }));

  return {
    free: spectralImage(spectral, free, u),
    firstStep(t) {
      propagator.setTime(dt);
      spectral.pass(next, next, propagator, { before: open.work(t), after: close.work(t + dt) });
    },
    invariants: createSpectralInvariants(spectral, terms.frequency),
    // To first order in the error of sin(turn) = sin(w dt) + W dt.
    exactTurn: (turn, ofPotential) => turn + Math.sin(turn) - Math.sin(turn - ofPotential) - ofPotential,
  };
}

export const SPACES = { central, fourier };
