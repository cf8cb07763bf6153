// The nine ways to put N(rho) u, where N = g + b_P Phi, into the step from u to v
//   i (v - u)/dt = (-a Lap + V + C) (u + v)/2 + f + E:
// as a real potential C, which keeps the mass, or as a source E, which leaves the matrix alone.

import type { Address } from "../../backend/memory.js";
import { dependsOnTime } from "../../equation/features.js";
import { createCoefficient } from "../../fields/coefficient.js";
import { COMPLEX_BYTES, complexField, type Field, REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { forEachSegment, type Segment } from "../../fields/mesh.js";
import { runsOf } from "../../operators/differences/neighbours.js";
import type { Context } from "../../schemes/scheme.js";
import type { Levels } from "./levels.js";
import type { Evaluation, Response } from "./response.js";

/** The term of one step. A pass over the grid calls `prepare`, then `values` and `addSource` once for each segment. */
export interface Term extends Evaluation {
  /** Whether it depends on v. If not, there is one pass, which may move the treatment's state on. */
  iterates: boolean;
  /** Adds a component's E to `target`, given the segment's `values`. Without this, the values are C. */
  addSource?(target: Address, values: Address, segment: Segment, component: number): void;
}

export interface Treatment {
  /** What it remembers from step to step. */
  state?: Record<string, Field>;
  /** Collective. */
  open(levels: Levels): Term;
}

interface TreatmentKind {
  enters: "potential" | "source";
  /** Whether every step iterates. */
  iterates: boolean;
  /** Whether an exact invariant holds only as far as the iteration has converged. */
  conserves?: boolean;
  create(context: Context, response: Response): Treatment;
}

/** Collective. Hands the values of N to `visit`, which may write on its own segment. */
function sweep(
  { team, mesh }: Context,
  response: Evaluation,
  visit: (values: Address, segment: Segment) => void,
): void {
  response.prepare();
  forEachSegment(team, mesh, (segment) => visit(response.values(segment), segment));
  team.barrier();
}

/** Collective. Stores N(|u|^2) u. */
function storeOldTerm(
  context: Context,
  response: Response,
  targets: readonly Field[],
  { u, t, oldDensity }: Levels,
): void {
  const { addProduct } = context.team.kernels("implicit-terms");
  sweep(context, response.at(oldDensity, t), (values, segment) => {
    for (const [m, target] of targets.entries()) {
      addProduct(segmentAddress(target, segment), 0, 1, values, 0, segmentAddress(u[m], segment), segment.count);
    }
  });
}

/** E = N (u + v)/2 */
function midpointSource({ team }: Context, response: Evaluation, { midpoint }: Levels): Term {
  const { addProduct } = team.kernels("implicit-terms");
  return {
    ...response,
    iterates: true,
    addSource: (target, values, segment, m) =>
      addProduct(target, target, 1, values, 0, midpoint(segment, m), segment.count),
  };
}

function fieldPerComponent({ team, mesh, problem }: Context): Field[] {
  return problem.equation.components.map(() => complexField(team, mesh));
}

/** Čiegis et al. (2013), (21): C = (G(|v|^2) - G(|u|^2))/(|v|^2 - |u|^2). */
const conservative: TreatmentKind = {
  enters: "potential",
  iterates: true,
  conserves: true,
  create: (_, response) => ({
    open: ({ oldDensity, newDensity, meanDensity, halfway }) => ({
      ...response.between(oldDensity, newDensity, meanDensity, halfway),
      iterates: true,
    }),
  }),
};

/** Chang, Jia and Sun (1999), (3.1): C = N((|u|^2 + |v|^2)/2). */
const meanDensity: TreatmentKind = {
  enters: "potential",
  iterates: true,
  conserves: true,
  create: (_, response) => ({
    open: (levels) => ({ ...response.at(levels.meanDensity, levels.halfway), iterates: true }),
  }),
};

/** Gaspar et al. (2014), (21): C = N(|(u + v)/2|^2). */
const midpoint: TreatmentKind = {
  enters: "potential",
  iterates: true,
  create: (_, response) => ({
    open: (levels) => ({ ...response.at(levels.midpointDensity, levels.halfway), iterates: true }),
  }),
};

/** Gaspar et al. (2014), (20): E = N(|(u + v)/2|^2) (u + v)/2. */
const midpointExplicit: TreatmentKind = {
  enters: "source",
  iterates: true,
  create: (context, response) => ({
    open: (levels) => midpointSource(context, response.at(levels.midpointDensity, levels.halfway), levels),
  }),
};

/** Taha and Ablowitz (1984), (2.6): E = (N(|u|^2) u + N(|v|^2) v)/2, and V too is taken at both ends of the step. */
const trapezoidal: TreatmentKind = {
  enters: "source",
  iterates: true,
  create(context, response) {
    const { team, mesh, problem } = context;
    const { combine } = team.kernels("vector");
    const { addProduct } = team.kernels("implicit-terms");
    const { potential } = problem.equation;
    const movingPotential =
      potential && dependsOnTime(potential) ? createCoefficient(team, mesh, potential) : undefined;
    const oldTerms = fieldPerComponent(context);

    function addPotential(target: Address, weight: number, t: number, u: Address, segment: Segment): void {
      const values = movingPotential?.values(segment, t);
      if (values) addProduct(target, target, weight, values.re, values.im, u, segment.count);
    }

    return {
      open(levels) {
        const { u, v, t, dt, halfway } = levels;
        storeOldTerm(context, response, oldTerms, levels);
        return {
          ...response.at(levels.newDensity, t + dt),
          iterates: true,
          addSource(target, values, segment, m) {
            combine(target, 1, target, 1 / 2, segmentAddress(oldTerms[m], segment), segment.count * COMPLEX_BYTES);
            addProduct(target, target, 1 / 2, values, 0, segmentAddress(v[m], segment), segment.count);
            if (!movingPotential) return;
            // The matrix holds V at the middle of the step, so only the difference is iterated.
            addPotential(target, 1 / 2, t, segmentAddress(u[m], segment), segment);
            addPotential(target, 1 / 2, t + dt, segmentAddress(v[m], segment), segment);
            addPotential(target, -1, halfway, levels.midpoint(segment, m), segment);
          },
        };
      },
    };
  },
};

/** Besse's relaxation, as in Gaspar et al. (2014), (23): C = 2 N(|u|^2) - (the last C), and at first N(|u|^2). */
const relaxation: TreatmentKind = {
  enters: "potential",
  iterates: false,
  create({ team, mesh }, response) {
    const { combine } = team.kernels("vector");
    const relaxed = realField(team, mesh);
    return {
      state: { "relaxed potential": relaxed },
      open({ oldDensity, t, index }) {
        const { prepare, values } = response.at(oldDensity, t);
        function relax(segment: Segment): Address {
          const [now, last] = [values(segment), segmentAddress(relaxed, segment)];
          combine(last, 2, now, -1, index === 0 ? now : last, segment.count * REAL_BYTES);
          return last;
        }
        return { prepare, values: relax, iterates: false };
      },
    };
  },
};

/** Chang, Jia and Sun (1999), (3.7): C = 3/2 N(|u|^2) - 1/2 (the same a step earlier). `mean-density` takes the first step. */
const extrapolated: TreatmentKind = {
  enters: "potential",
  iterates: false,
  create(context, response) {
    const { team, mesh } = context;
    const { combine, copy } = team.kernels("vector");
    const earlier = realField(team, mesh);
    const result = scratchRow(team, mesh);
    const remember = (values: Address, segment: Segment): void =>
      copy(segmentAddress(earlier, segment), values, segment.count * REAL_BYTES);
    return {
      state: { "earlier potential": earlier },
      open(levels) {
        const present = response.at(levels.oldDensity, levels.t);
        if (levels.index === 0) {
          sweep(context, present, remember);
          return { ...response.at(levels.meanDensity, levels.halfway), iterates: true };
        }
        function extrapolate(segment: Segment): Address {
          const values = present.values(segment);
          combine(result, 3 / 2, values, -1 / 2, segmentAddress(earlier, segment), segment.count * REAL_BYTES);
          remember(values, segment);
          return result;
        }
        return { prepare: present.prepare, values: extrapolate, iterates: false };
      },
    };
  },
};

/** Chang, Jia and Sun (1999), (3.6): E = 3/2 N(|u|^2) u - 1/2 (the same a step earlier). The first step is as above. */
const extrapolatedTerm: TreatmentKind = {
  enters: "source",
  iterates: false,
  create(context, response) {
    const { combine } = context.team.kernels("vector");
    const { addProduct } = context.team.kernels("implicit-terms");
    const earlier = fieldPerComponent(context);
    return {
      state: Object.fromEntries(
        context.problem.equation.components.map((name, m) => [`earlier term of ${name}`, earlier[m]]),
      ),
      open(levels) {
        if (levels.index === 0) {
          storeOldTerm(context, response, earlier, levels);
          return midpointSource(context, response.at(levels.meanDensity, levels.halfway), levels);
        }
        return {
          ...response.at(levels.oldDensity, levels.t),
          iterates: false,
          addSource(target, values, segment, m) {
            const term = segmentAddress(earlier[m], segment);
            combine(target, 1, target, -1 / 2, term, segment.count * COMPLEX_BYTES);
            addProduct(term, 0, 1, values, 0, segmentAddress(levels.u[m], segment), segment.count);
            combine(target, 1, target, 3 / 2, term, segment.count * COMPLEX_BYTES);
          },
        };
      },
    };
  },
};

/** Taha and Ablowitz (1984), (2.5): E is the mean of N(|u|^2) u over the point's two neighbours, or four in 2D. Order 1. */
const lagged: TreatmentKind = {
  enters: "source",
  iterates: false,
  create(context, response) {
    const { axes } = context.problem;
    const { combine } = context.team.kernels("vector");
    const oldTerms = fieldPerComponent(context);
    const share = 1 / (2 * axes.length);
    function addSource(target: Address, _: Address, segment: Segment, m: number): void {
      for (const run of axes.flatMap((axis) => runsOf(oldTerms[m], segment, axis))) {
        const sum = target + (run.start - segment.start) * COMPLEX_BYTES;
        const here = segmentAddress(oldTerms[m], run);
        combine(sum, 1, sum, share, here + run.before, run.count * COMPLEX_BYTES);
        combine(sum, 1, sum, share, here + run.after, run.count * COMPLEX_BYTES);
      }
    }
    return {
      open(levels) {
        storeOldTerm(context, response, oldTerms, levels);
        return { prepare() {}, values: () => 0, iterates: false, addSource };
      },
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
