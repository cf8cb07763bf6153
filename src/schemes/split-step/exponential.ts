// The flow of u_t = r(u) u where it changes the rate r, which is -i W: under damping, in imaginary time, with nonlinear loss, or
// with a kernel of something that follows the phases. With u = exp(theta) u(0), one Runge-Kutta step follows theta_t = r
// (Munthe-Kaas 1999). So a fixed part of W is followed exactly however large it is, and a real W keeps the mass.
import { type Complex, ZERO } from "../../complex.js";
import { density, imaginary, MINUS_I, minus, plus, type Real, real, times, type Value } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import * as complex from "../../fields/formulas/complex-functions.js";
import { exp } from "../../fields/formulas/graph.js";
import { assign, compilePass } from "../../fields/pass.js";
import { assignTogether } from "../../fields/together.js";
import { hasFlow } from "./division.js";
import { type Flow, type FlowContext, rateOf } from "./flow.js";
import { potentialOf } from "./potential.js";

/** Each stage has a weight, and all but the last give the next one's theta: their own rate, for this share of the time. */
type Method = readonly { weight: number; next?: number }[];

/** By order: Euler's, the midpoint and the classical method. */
const METHODS: Record<number, Method> = {
  1: [{ weight: 1 }],
  2: [{ weight: 0, next: 1 / 2 }, { weight: 1 }],
  4: [{ weight: 1 / 6, next: 1 / 2 }, { weight: 1 / 3, next: 1 / 2 }, { weight: 1 / 3, next: 1 }, { weight: 1 / 6 }],
};

const exponential = (theta: Value): Complex<Real> => complex.exp({ re: real(theta), im: imaginary(theta) });

function ratesOf(context: FlowContext, t: Real, oddShare: Real, densities: readonly Real[]): Complex<Real>[] {
  const { terms, division, unknowns, noises } = context;
  const at = { t, noises: noises.bindings(oddShare), longWave: unknowns.staggered?.field ?? unknowns.longWave };
  // The long wave's own flow turns the phase, and leaves only what damping adds.
  const turned = hasFlow(division, "longWave") ? terms.only("longWave").potential(at).re : 0;
  return densities.map((_, m) =>
    minus(rateOf(division, potentialOf(context, terms.component(m), at, densities)), times(MINUS_I, turned)),
  );
}

/** All stages in one visit to each point. They need the densities only. */
function createLocalFlow(context: FlowContext, method: Method): Flow {
  const { unknowns, noises, pending } = context;
  const { u } = unknowns;
  const follow = compilePass(context, (t, s, oddShare) => {
    const initial = u.map((field) => density(field));
    let densities = initial;
    let means: Complex<Real>[] = u.map(() => ZERO);
    for (const { weight, next = 0 } of method) {
      const rates = ratesOf(context, t, oddShare, densities);
      means = means.map((mean, m) => plus(mean, times(weight, rates[m])));
      densities = initial.map((rho, m) => times(rho, exp(times(2 * next, s, rates[m].re))));
    }
    return assignTogether(
      u,
      times(
        means.map((mean) => exponential(times(s, mean))),
        u,
      ),
    );
  });
  return (t, weight, dt, leftOver) => pending.add(follow.work(t, weight * dt, noises.oddShare(leftOver)));
}

/** Each stage finds the nonlocal fields anew. */
function createNonlocalFlow(context: FlowContext, method: Method): Flow {
  const { team, unknowns, nonlocal, noises, pending } = context;
  const { u } = unknowns;
  const initial = method.length > 1 ? createLevel(context) : u;
  const sums = method.length > 2 ? createLevel(context) : [];
  const stages = method.map(({ weight, next }, index) =>
    compilePass(context, (t, s, oddShare) => {
      const rates = ratesOf(
        context,
        t,
        oddShare,
        u.map((field) => density(field)),
      );
      const means = rates.map((rate, m): Value => plus((index > 0 && sums[m]) || 0, times(weight, rate)));
      const thetas = next ? times(times(next, s), rates) : times(s, means);
      return [
        index === 0 && next !== undefined && assign(initial, u),
        next !== undefined && assign(sums, means),
        assignTogether(u, times(thetas.map(exponential), initial)),
      ];
    }),
  );
  return (t, weight, dt, leftOver) => {
    for (const stage of stages) {
      team.phase("nonlocal terms");
      nonlocal.update(t, pending.take());
      pending.add(stage.work(t, weight * dt, noises.oddShare(leftOver)));
    }
  };
}

export function createExponentialFlow(context: FlowContext): Flow {
  const { division, settings } = context;
  const isFixed = division.parts.some(({ flow, isExact }) => flow === "nonlinear" && isExact);
  return (division.isNonlocal ? createNonlocalFlow : createLocalFlow)(context, METHODS[isFixed ? 1 : settings.order]);
}
