// The ways in which hopscotch finds the nonlinear term at a point without knowing that point's new value.
import type { Context } from "../../equation/context.js";
import { density, minus, type Real, times } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { type Field, type Level, type RealField, realField } from "../../fields/field.js";
import { assign, type Statements } from "../../fields/pass.js";
import { neighbourDensities } from "../../operators/differences/derivatives.js";
import { endsOf } from "../../operators/differences/window.js";

interface Estimate {
  /** It needs the level before, so the first step is Crank-Nicolson's. W then acts at the middle of each step. */
  looksBack?: boolean;
  state?: Record<string, Field>;
  /** Opens the explicit (`theta` = 0) or the implicit half of a step, with the neighbours at time t. */
  open?(t: Real, theta: number): Statements;
  /** Its part of W. */
  potential?: RealField;
  /** A term to average over the two neighbours. */
  term?: Level;
}

const g = ({ terms }: Context, rho: Real, t: Real): Real => terms.nonlinear.potential({ t, rho }).re;

/** (g(rho[j-1]) u[j-1] + g(rho[j+1]) u[j+1])/2: Taha and Ablowitz (2.2); Chang, Jia and Sun (3.3). */
function neighbourMean(context: Context, u: Level): Estimate {
  if (!context.problem.equation.nonlinearity) return {};
  const term = createLevel(context);
  return { term, open: (t) => assign(term, times(g(context, density(u), t), u)) };
}

/** g((rho[j-1] + rho[j+1])/2): HOP of Chang, Wong and Lin. */
function neighbourDensity(context: Context, u: Level): Estimate {
  if (!context.problem.equation.nonlinearity) return {};
  const potential = realField(context.team, context.mesh);
  const rho = times(1 / 2, neighbourDensities(u, 1, endsOf(context.problem)));
  return { potential, open: (t) => assign(potential, g(context, rho, t)) };
}

/** (3 g(rho^n) - g(rho^(n-1)))/2: Chang, Jia and Sun (3.8). */
function extrapolated(context: Context, u: Level): Estimate {
  if (!context.problem.equation.nonlinearity) return { looksBack: true };
  const [previous, potential] = [0, 1].map(() => realField(context.team, context.mesh));
  function open(t: Real, theta: number): Statements {
    const present = g(context, density(u), t);
    return (
      theta === 0 && [
        assign(potential, minus(times(3 / 2, present), times(1 / 2, previous))),
        assign(previous, present),
      ]
    );
  }
  return { looksBack: true, state: { "nonlinearity.previous": previous }, potential, open };
}

export const ESTIMATES = { "neighbour-mean": neighbourMean, extrapolated, "neighbour-density": neighbourDensity };
