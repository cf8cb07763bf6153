import type { Context } from "../equation/context.js";
import { numericalError } from "../errors.js";
import { plus, type Real, times, type Values } from "../fields/algebra.js";
import type { ComplexField, RealField } from "../fields/field.js";
import { bind, type Field, fieldsLike, type Level, standInsFor, swapFields } from "../fields/field.js";
import { assign, compilePass, maxSquare, type Statements } from "../fields/pass.js";
import { stepFactor } from "./step-control.js";
import { ERROR_ORDER, FEHLBERG, nodesOf, type Tableau } from "./tableaux.js";

/** A factory for a collective that writes du/dt at time t into `slopes`. That may set the wall values of `values`. */
export type SlopeFactory = (slopes: Waves, values: Waves) => (t: number) => void;

/** Its methods are collective. */
export interface RungeKutta {
  /** Advances the unknowns in place. */
  step(t: number, dt: number): void;
  /** Works out a step, without an estimate, into fields that hold until the next. */
  preview(t: number, dt: number): Waves;
  /**
   * Works out a step but leaves the unknowns alone. Returns the embedded estimate of the largest error in the short waves,
   * over their largest modulus: 0 for a zero field, and Infinity if the step overflowed.
   */
  attempt(t: number, dt: number): number;
  /** Writes the last attempt into the unknowns. */
  accept(): void;
  /** To be called if anything else changes the unknowns: an attempt may reuse their slope from the one before. */
  forget(): void;
}

/** Short waves, and perhaps a long wave and fields with a rate. */
export interface Waves {
  u: Level;
  longWave?: RealField;
  rates?: readonly RealField[];
}

export const fieldsOf = ({ u, longWave, rates = [] }: Waves): (ComplexField | RealField)[] => [
  ...u,
  ...(longWave ? [longWave] : []),
  ...rates,
];

/** The inverse of `fieldsOf`. */
function wavesLike({ u, longWave }: Waves, fields: readonly Field[]): Waves {
  const reals = fields.slice(u.length) as RealField[];
  return { u: fields.slice(0, u.length) as ComplexField[], longWave: longWave && reals.shift(), rates: reals };
}

/** The fields of a method: the unknowns, the slopes by stage, and the values at a stage or at the end of an attempt. */
export interface Stages {
  tableau: Tableau;
  y: Waves;
  k: readonly Waves[];
  trial: Waves;
}

/** How the unknowns and the slopes are added up. */
export interface Sums {
  /** Collective. Opens a step. */
  begin?(t: number, dt: number): void;
  /** A factory for a collective that writes y + dt sum_j weights_j k_j, which belongs to the time t + node dt. */
  createSum(target: Waves, weights: readonly number[], node: number): (dt: number) => void;
  /** A factory for a collective that follows the last stage. It leaves the step in `trial`, and gives its error. */
  createEstimate(): (t: number, dt: number) => number;
}

function plainSums(context: Context, { tableau, y, k, trial }: Stages): Sums {
  const increments = (weights: readonly number[], dt: Real): Values[] =>
    weights.map((weight, j) => times(times(weight, dt), fieldsOf(k[j])));
  const sum = (target: Waves, weights: readonly number[], dt: Real): Statements =>
    assign(fieldsOf(target), plus(fieldsOf(y), ...increments(weights, dt)));
  return {
    createSum: (target, weights) => compilePass(context, (dt) => sum(target, weights, dt)),
    createEstimate() {
      const closeTrial = compilePass(context, (dt) => [
        sum(trial, tableau.weights, dt),
        maxSquare(plus(...increments(tableau.errorWeights ?? [0], dt)).slice(0, y.u.length)),
        maxSquare([...y.u, ...trial.u]),
      ]);
      return (_, dt) => {
        const [error, size] = closeTrial(dt);
        if (!Number.isFinite(error + size)) return Number.POSITIVE_INFINITY;
        return size === 0 ? 0 : Math.sqrt(error / size);
      };
    },
  };
}

/** k_i = f(t + c_i dt, y + dt sum_j a_ij k_j),   y <- y + dt sum_j b_j k_j. `createSums` is called after `createSlope`. */
export function createRungeKutta(
  context: Context,
  y: Waves,
  tableau: Tableau,
  createSlope: SlopeFactory,
  createSums = (stages: Stages): Sums => plainSums(context, stages),
): RungeKutta {
  const unknowns = fieldsOf(y);
  const k = tableau.stages.map(() => fieldsLike(context.team, unknowns));
  const trial = fieldsLike(context.team, unknowns);
  const [slopes, values, results] = [0, 1, 2].map(() => standInsFor(unknowns));
  const asWaves = (fields: Field[]): Waves => wavesLike(y, fields);
  const slope = createSlope(asWaves(slopes), asWaves(values));
  const sums = createSums({ tableau, y, k: k.map(asWaves), trial: asWaves(trial) });

  const nodes = nodesOf(tableau);
  const openers = tableau.stages.map((row, i) => (i > 0 ? sums.createSum(asWaves(trial), row, nodes[i]) : undefined));
  const close = sums.createSum(asWaves(results), tableau.weights, 1);
  const estimate = tableau.errorWeights && sums.createEstimate();
  const takeTrial = compilePass(context, () => assign(unknowns, trial));
  // The time for which k_1 holds. Working it out again gives the same bits, so it is no state.
  let knownAt: number | undefined;
  let attemptedEnd = 0;

  function findSlopes(from: number, to: number, t: number, dt: number): void {
    sums.begin?.(t, dt);
    for (let i = from; i < to; i++) {
      openers[i]?.(dt);
      bind(values, i > 0 ? trial : unknowns);
      bind(slopes, k[i]);
      slope(t + nodes[i] * dt);
    }
  }

  function stepInto(target: readonly Field[], t: number, dt: number): void {
    // Later stages serve the estimate alone.
    findSlopes(0, tableau.weights.length, t, dt);
    bind(results, target);
    close(dt);
    knownAt = undefined;
  }

  return {
    step: (t, dt) => stepInto(unknowns, t, dt),
    preview(t, dt) {
      stepInto(trial, t, dt);
      return asWaves(trial);
    },
    attempt(t, dt) {
      if (!estimate) throw new Error("this tableau has no error estimate");
      findSlopes(knownAt === t ? 1 : 0, k.length, t, dt);
      if (tableau.isFirstSameAsLast) knownAt = t;
      attemptedEnd = t + dt;
      return estimate(t, dt);
    },
    accept() {
      takeTrial();
      if (!tableau.isFirstSameAsLast) return;
      swapFields(k[0], k[k.length - 1]);
      knownAt = attemptedEnd;
    },
    forget() {
      knownAt = undefined;
    },
  };
}

const MOST_GROWTH = 5;
const MOST_ATTEMPTS = 10_000;
// An estimate below this is rounding noise.
const LEAST_TOLERANCE = 1e-15;

/**
 * The flow of u_t = slope(u) over a time `duration` of either sign, in as many Fehlberg steps as keep the error of each
 * below `tolerance` times max|u|. Every call starts afresh, so it adds nothing to a scheme's state. `name` is for the
 * message if it fails.
 */
export function createAdaptiveFlow(
  context: Context,
  u: Level,
  { name, tolerance }: { name: string; tolerance: number },
  createSlope: SlopeFactory,
): (t: number, duration: number) => void {
  const method = createRungeKutta(context, { u }, FEHLBERG, createSlope);
  const allowed = Math.max(tolerance, LEAST_TOLERANCE);

  return (t, duration) => {
    let left = duration;
    let pieces = 1;
    for (let attempts = 0; pieces > 0; attempts++) {
      if (attempts === MOST_ATTEMPTS || !Number.isFinite(pieces)) {
        throw numericalError(`${name} could not be followed across one step. The field may be forming a shock.`);
      }
      const dt = left / pieces;
      const error = method.attempt(t + (duration - left), dt);
      const growth = stepFactor(error, allowed, ERROR_ORDER, MOST_GROWTH);
      if (error <= allowed) {
        method.accept();
        left -= dt;
        pieces--;
      }
      pieces = Math.ceil(pieces / growth);
    }
  };
}
