// The nine ways to put N(rho) u, where N = g + b_P Phi, into the step from u to v
//   i (v - u)/dt = (-a Lap + V + C) (u + v)/2 + f + E:
// as a real potential C, which keeps the mass, or as a source E, which leaves the matrix alone.
import type { Context } from "../../equation/context.js";
import { dependsOnTime } from "../../equation/features.js";
import { density, minus, plus, type Real, shared, times, type Value, type Values } from "../../fields/algebra.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import { type Field, type Level, realField } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { neighbourSum } from "../../operators/differences/neighbours.js";
import type { Approximation } from "./frozen-terms.js";
import type { Response } from "./response.js";

/** What the treatments are made of. */
export interface Levels {
  u: Level;
  /** The latest iterate. */
  v: Level;
  dt: number;
  /** A factory for N at a density. */
  respondTo(rho: Real): Response;
}

export interface Treatment extends Approximation {
  /** For the first step, if that differs. */
  first?: Approximation;
  /** What it remembers from step to step. */
  state?: Record<string, Field>;
}

interface TreatmentKind {
  enters: "potential" | "source";
  /** Whether an exact invariant holds only as far as the iteration has converged. */
  conserves?: boolean;
  create(levels: Levels, context: Context): Treatment;
}

const midpointOf = ({ u, v }: Levels): Values => shared(times(1 / 2, plus(u, v)));
const meanDensityOf = ({ u, v }: Levels): Real => times(1 / 2, plus(density(u), density(v)));

/** C = N(rho), or E = N(rho) (u + v)/2, in the middle of the step. */
function iterated(enters: TreatmentKind["enters"], levels: Levels, rho: Real): Approximation {
  const response = levels.respondTo(rho);
  function terms(t: Real): ReturnType<Approximation["terms"]> {
    const n = response.at(plus(t, levels.dt / 2));
    return enters === "potential" ? { potential: n } : { source: times(n, midpointOf(levels)) };
  }
  return { iterates: true, response, terms };
}

/** Gives a collective that stores N(|u|^2) times `factor`. */
function storing(context: Context, levels: Levels, target: Field | Level, factor: Value | Values): (t: number) => void {
  const response = levels.respondTo(density(levels.u));
  const store = compilePass(context, (t) => assign(target, times(response.at(t), factor)));
  return (t) => {
    response.update();
    store(t);
  };
}

/** Čiegis et al. (2013), (21): C = (G(|v|^2) - G(|u|^2))/(|v|^2 - |u|^2). */
const conservative: TreatmentKind = {
  enters: "potential",
  conserves: true,
  create(levels) {
    const { u, v, dt } = levels;
    const response = levels.respondTo(meanDensityOf(levels));
    return {
      iterates: true,
      response,
      terms: (t) => ({ potential: response.between(density(u), density(v), plus(t, dt / 2)) }),
    };
  },
};

/** Chang, Jia and Sun (1999), (3.1): C = N((|u|^2 + |v|^2)/2). */
const meanDensity: TreatmentKind = {
  enters: "potential",
  conserves: true,
  create: (levels) => iterated("potential", levels, meanDensityOf(levels)),
};

/** Gaspar et al. (2014), (21): C = N(|(u + v)/2|^2). */
const midpoint: TreatmentKind = {
  enters: "potential",
  create: (levels) => iterated("potential", levels, density(midpointOf(levels))),
};

/** Gaspar et al. (2014), (20): E = N(|(u + v)/2|^2) (u + v)/2. */
const midpointExplicit: TreatmentKind = {
  enters: "source",
  create: (levels) => iterated("source", levels, density(midpointOf(levels))),
};

/** Taha and Ablowitz (1984), (2.6): E = (N(|u|^2) u + N(|v|^2) v)/2, and V too is taken at both ends of the step. */
const trapezoidal: TreatmentKind = {
  enters: "source",
  create(levels, context) {
    const { u, v, dt } = levels;
    const oldTerm = createLevel(context);
    const response = levels.respondTo(density(v));
    const potentialAt = (t: Real): Value =>
      dependsOnTime(context.problem.equation.potential) ? context.terms.only("potential").potential({ t }) : 0;
    function terms(t: Real): { source: Values } {
      const ends = plus(
        oldTerm,
        times(response.at(plus(t, dt)), v),
        times(potentialAt(t), u),
        times(potentialAt(plus(t, dt)), v),
      );
      // The matrix holds V at the middle of the step, so only the difference is iterated.
      return { source: minus(times(1 / 2, ends), times(potentialAt(plus(t, dt / 2)), midpointOf(levels))) };
    }
    return { iterates: true, open: storing(context, levels, oldTerm, u), response, terms };
  },
};

/** Besse's relaxation, as in Gaspar et al. (2014), (23): C = 2 N(|u|^2) - (the last C), and at first N(|u|^2). */
const relaxation: TreatmentKind = {
  enters: "potential",
  create({ u, respondTo }, { team, mesh }) {
    const relaxed = realField(team, mesh);
    const response = respondTo(density(u));
    const keeping = (potential: Real) => ({ potential, keep: assign(relaxed, potential) });
    return {
      state: { "relaxed potential": relaxed },
      first: { response, terms: (t) => keeping(response.at(t)) },
      response,
      terms: (t) => keeping(minus(times(2, response.at(t)), relaxed)),
    };
  },
};

/** Chang, Jia and Sun (1999), (3.7): C = 3/2 N(|u|^2) - 1/2 (the same a step earlier). `mean-density` takes the first step. */
const extrapolated: TreatmentKind = {
  enters: "potential",
  create(levels, context) {
    const earlier = realField(context.team, context.mesh);
    const response = levels.respondTo(density(levels.u));
    return {
      state: { "earlier potential": earlier },
      first: { ...iterated("potential", levels, meanDensityOf(levels)), open: storing(context, levels, earlier, 1) },
      response,
      terms: (t) => ({
        potential: minus(times(3 / 2, response.at(t)), times(1 / 2, earlier)),
        keep: assign(earlier, response.at(t)),
      }),
    };
  },
};

/** Chang, Jia and Sun (1999), (3.6): E = 3/2 N(|u|^2) u - 1/2 (the same a step earlier). The first step is as above. */
const extrapolatedTerm: TreatmentKind = {
  enters: "source",
  create(levels, context) {
    const earlier = createLevel(context);
    const response = levels.respondTo(density(levels.u));
    function terms(t: Real): ReturnType<Approximation["terms"]> {
      const present = shared(times(response.at(t), levels.u));
      return { source: minus(times(3 / 2, present), times(1 / 2, earlier)), keep: assign(earlier, present) };
    }
    return {
      state: byComponent(context, earlier, (name) => `earlier term of ${name}`),
      first: {
        ...iterated("source", levels, meanDensityOf(levels)),
        open: storing(context, levels, earlier, levels.u),
      },
      response,
      terms,
    };
  },
};

/** Taha and Ablowitz (1984), (2.5): E is the mean of N(|u|^2) u over the point's two neighbours, or four in 2D. Order 1. */
const lagged: TreatmentKind = {
  enters: "source",
  create(levels, context) {
    const { axes } = context.problem;
    const oldTerm = createLevel(context);
    const share = 1 / (2 * axes.length);
    return {
      open: storing(context, levels, oldTerm, levels.u),
      terms: () => ({ source: times(share, neighbourSum(oldTerm, axes)) }),
    };
  },
};

export const TREATMENTS = {
  conservative,
  midpoint,
  "midpoint-explicit": midpointExplicit,
  "mean-density": meanDensity,
  trapezoidal,
  relaxation,
  extrapolated,
  "extrapolated-term": extrapolatedTerm,
  lagged,
};

export type TreatmentName = keyof typeof TREATMENTS;

export const TREATMENT_NAMES = Object.keys(TREATMENTS) as TreatmentName[];
