import { numericalError } from "../errors.js";
import { COMPLEX_BYTES, complexField, copyField, type Field, realField, segmentAddress } from "../fields/field.js";
import { forEachSegment, SEGMENT_POINTS, type Segment } from "../fields/mesh.js";
import type { Team } from "../parallel/team.js";
import { FEHLBERG, FEHLBERG_ERROR_ORDER, type Tableau } from "./tableaux.js";

/** Collective. Writes du/dt at time t into `slopes`, field by field. It may set the wall values of `values`. */
export type Slope = (slopes: readonly Field[], values: readonly Field[], t: number) => void;

/** Its methods are collective, and keep nothing from one step to the next. */
export interface RungeKutta {
  /** Advances `values` in place. */
  step(values: readonly Field[], t: number, dt: number): void;
  /**
   * Works out a step but leaves `values` alone. Returns the embedded estimate of the largest error in the complex fields,
   * over their largest modulus: 0 for a zero field, and Infinity if the step overflowed.
   */
  attempt(values: readonly Field[], t: number, dt: number): number;
  /** Writes the last attempt into `values`. */
  accept(values: readonly Field[]): void;
}

/** `like` gives the shapes of the fields, real or complex. */
export function createRungeKutta(team: Team, like: readonly Field[], tableau: Tableau, slope: Slope): RungeKutta {
  const { addOne, addTwo } = team.kernels("runge-kutta");
  const { clear, maxSquared } = team.kernels("vector");
  const createFields = (): Field[] =>
    like.map((field) => (field.pointBytes === COMPLEX_BYTES ? complexField : realField)(team, field));
  const slopes = tableau.stages.map(createFields);
  const trial = createFields();
  const estimate = team.scratch(SEGMENT_POINTS * COMPLEX_BYTES);
  const stageTerms = tableau.stages.map(termsOf);
  const stageTimes = tableau.stages.map((row) => row.reduce((sum, weight) => sum + weight, 0));
  const stepTerms = termsOf(tableau.weights);
  const errorTerms = termsOf(tableau.errorWeights ?? []);

  /** target = base + dt sum_j weight_j k_j, on one segment of field `m`. */
  function addTerms(target: number, base: number, dt: number, terms: Term[], m: number, segment: Segment): void {
    const bytes = segment.count * like[m].pointBytes;
    for (let at = 0; at < terms.length; at += 2) {
      const from = at === 0 ? base : target;
      const first = segmentAddress(slopes[terms[at].stage][m], segment);
      if (at + 1 === terms.length) {
        addOne(target, from, dt * terms[at].weight, first, bytes);
      } else {
        const second = segmentAddress(slopes[terms[at + 1].stage][m], segment);
        addTwo(target, from, dt * terms[at].weight, first, dt * terms[at + 1].weight, second, bytes);
      }
    }
  }

  function combine(targets: readonly Field[], values: readonly Field[], dt: number, terms: Term[]): void {
    forEachSegment(team, like[0], (segment) => {
      for (let m = 0; m < like.length; m++) {
        addTerms(segmentAddress(targets[m], segment), segmentAddress(values[m], segment), dt, terms, m, segment);
      }
    });
    team.barrier();
  }

  function findSlopes(stages: number, values: readonly Field[], t: number, dt: number): void {
    slope(slopes[0], values, t);
    for (let stage = 1; stage < stages; stage++) {
      combine(trial, values, dt, stageTerms[stage]);
      slope(slopes[stage], trial, t + stageTimes[stage] * dt);
    }
  }

  function relativeError(values: readonly Field[], dt: number): number {
    let error = 0;
    let size = 0;
    forEachSegment(team, like[0], (segment) => {
      for (let m = 0; m < like.length; m++) {
        if (like[m].pointBytes !== COMPLEX_BYTES) continue;
        clear(estimate, segment.count * COMPLEX_BYTES);
        addTerms(estimate, estimate, dt, errorTerms, m, segment);
        error = Math.max(error, maxSquared(estimate, 0, segment.count));
        size = Math.max(size, maxSquared(segmentAddress(values[m], segment), 0, segment.count));
        size = Math.max(size, maxSquared(segmentAddress(trial[m], segment), 0, segment.count));
      }
    });
    error = team.max(error);
    size = team.max(size);
    if (!Number.isFinite(error + size)) return Number.POSITIVE_INFINITY;
    return size === 0 ? 0 : Math.sqrt(error / size);
  }

  return {
    step(values, t, dt) {
      // Later stages serve the estimate alone.
      findSlopes(tableau.weights.length, values, t, dt);
      combine(values, values, dt, stepTerms);
    },
    attempt(values, t, dt) {
      findSlopes(slopes.length, values, t, dt);
      combine(trial, values, dt, stepTerms);
      return relativeError(values, dt);
    },
    accept(values) {
      for (let m = 0; m < like.length; m++) copyField(team, values[m], trial[m]);
    },
  };
}

interface Term {
  stage: number;
  weight: number;
}

function termsOf(weights: readonly number[]): Term[] {
  return weights.map((weight, stage) => ({ stage, weight })).filter(({ weight }) => weight !== 0);
}

const MOST_ATTEMPTS = 10_000;
// An estimate below this is rounding noise.
const LEAST_TOLERANCE = 1e-15;

/**
 * The flow of u_t = slope(u) over a time `duration` of either sign, in as many Fehlberg steps as keep the error of each
 * below `tolerance` times max|u|. Every call starts afresh, so it adds nothing to a scheme's state. `name` is for the
 * message if it fails.
 */
export function createAdaptiveFlow(
  team: Team,
  like: readonly Field[],
  { name, tolerance }: { name: string; tolerance: number },
  slope: Slope,
): (values: readonly Field[], t: number, duration: number) => void {
  const method = createRungeKutta(team, like, FEHLBERG, slope);
  const allowed = Math.max(tolerance, LEAST_TOLERANCE);

  return (values, t, duration) => {
    let left = duration;
    let pieces = 1;
    for (let attempts = 0; pieces > 0; attempts++) {
      if (attempts === MOST_ATTEMPTS || !Number.isFinite(pieces)) {
        throw numericalError(`${name} could not be followed across one step. The field may be forming a shock.`);
      }
      const dt = left / pieces;
      const error = method.attempt(values, t + (duration - left), dt);
      const growth = Math.min(5, Math.max(0.2, 0.9 * (allowed / error) ** (1 / FEHLBERG_ERROR_ORDER)));
      if (error <= allowed) {
        method.accept(values);
        left -= dt;
        pieces--;
      }
      pieces = Math.ceil(pieces / growth);
    }
  };
}
