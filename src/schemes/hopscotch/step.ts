import type { Context } from "../../equation/context.js";
import { plus } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { swapFields } from "../../fields/field.js";
import { compilePass } from "../../fields/pass.js";
import { hop } from "../../operators/differences/hop.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { endsOf } from "../../operators/differences/window.js";
import { fixedStepOf } from "../../solvers/linear-step.js";
import type { ExactTurn } from "../../stepping/accuracy.js";
import { createFirstStep } from "../../stepping/implicit/first-step.js";
import { createPotentialRange, type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import { ESTIMATES } from "./estimates.js";

/**
 * Hopscotch (Taha and Ablowitz 1984; Chang, Jia and Sun 1999; Chang, Wong and Lin 2008). With D the second difference,
 *   i (v - u)/dt = -a D u + W u + f   where n + j is odd, and then
 *   i (v - u)/dt = -a D v + W v + f   at the other points,
 * whose neighbours are known by then, so nothing is solved. The estimates keep g(rho) from making it implicit.
 */
export function createHopscotch(context: Context, form: keyof typeof ESTIMATES, limit: StepLimit): Stepper {
  const { team, problem, terms } = context;
  const dt = fixedStepOf(problem);
  const unknowns = createUnknowns(context);
  const { u, staggered } = unknowns;
  const estimate = ESTIMATES[form](context, u);
  const mu = (problem.equation.kinetic / problem.axes[0].spacing ** 2) * dt;

  const [explicitHalf, implicitHalf] = [0, 1].map((theta) =>
    compilePass(context, (start, parity) => {
      const share = estimate.looksBack ? 1 / 2 : theta;
      const t = plus(start, share * dt);
      const potential = plus(terms.linear.potential({ t, longWave: staggered?.field }), estimate.potential ?? 0);
      return [
        estimate.open?.(plus(start, theta * dt), theta),
        hop(u, endsOf(problem), {
          parity,
          mu,
          dt,
          theta,
          share,
          potential,
          source: terms.source(t),
          term: estimate.term,
        }),
      ];
    }),
  );

  function createOpening(): (t: number) => void {
    const next = createLevel(context);
    const remember = compilePass(context, (t) => estimate.open?.(t, 0), { once: true });
    const crankNicolson = createFirstStep(context, unknowns, next);
    return (t) => {
      remember(t);
      crankNicolson(t);
      swapFields(u, next);
    };
  }
  const opening = estimate.looksBack && createOpening();

  function step(t: number, _dt: number, index: number): void {
    team.phase("sweeps");
    staggered?.advance();
    if (opening && index === 0) {
      opening(t);
      return;
    }
    explicitHalf(t, (index + 1) % 2);
    unknowns.setWalls(u, t + dt);
    implicitHalf(t, index % 2);
    unknowns.setWalls(u, t + dt);
  }

  const roughTurn = (w: number): number => (estimate.looksBack ? 2 * Math.atan(w / 2) : 0);
  // The dispersion relation of Du Fort and Frankel, with its error in (dt/h)^2. W in mid-step adds a factor 1 + i w/2.
  const exactTurn: ExactTurn = (turn, w, length) => {
    const half = estimate.looksBack ? w / 2 : 0;
    const [cos, sin] = [Math.cos(turn) + half * Math.sin(turn), Math.sin(turn) - half * Math.cos(turn)];
    return w + sin - (w - half) * cos + 2 * mu * (length / dt) * (1 - cos);
  };

  const potentialRange = createPotentialRange(context, unknowns);
  return {
    state: { fields: { ...unknowns.state, ...estimate.state } },
    outputs: unknowns.outputs,
    start(t) {
      unknowns.start(t);
      warnIfUnstable(context, limit, potentialRange());
    },
    advance: { kind: "fixed", step },
    accuracy: { u, alternates: true, roughTurn, exactTurn },
    observe: unknowns.observer(createDifferenceInvariants(context, "central")),
  };
}
