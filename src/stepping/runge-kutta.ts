import type { Context } from "../equation/context.js";
import { numericalError } from "../errors.js";
import { plus, type Real, times, type Values } from "../fields/algebra.js";
import type { ComplexField, RealField } from "../fields/field.js";
import { bind, type Field, fieldsLike, type Level, standInsFor } from "../fields/field.js";
import { assign, compilePass, maxSquare } from "../fields/pass.js";
import { stepFactor } from "./step-control.js";
import { FEHLBERG, FEHLBERG_ERROR_ORDER, type Tableau } from "./tableaux.js";

/** A factory for a collective that writes du/dt at time t into `slopes`. That may set the wall values of `values`. */
export type SlopeFactory = (slopes: Waves, values: Waves) => (t: number) => void;

/** Its methods are collective, and keep nothing from one step to the next. */
export interface RungeKutta {
  /** Advances the unknowns in place. */
  step(t: number, dt: number): void;
  /**
   * Works out a step but leaves the unknowns alone. Returns the embedded estimate of the largest error in the short waves,
   * over their largest modulus: 0 for a zero field, and Infinity if the step overflowed.
   */
  attempt(t: number, dt: number): number;
  /** Writes the last attempt into the unknowns. */
  accept(): void;
}

/** Short waves, and perhaps a long wave. */
export interface Waves {
  u: Level;
  longWave?: RealField;
}

export const fieldsOf = ({ u, longWave }: Waves): (ComplexField | RealField)[] => [
  ...u,
  ...(longWave ? [longWave] : []),
];

/** k_i = f(t + c_i dt, y + dt sum_j a_ij k_j),   y <- y + dt sum_j b_j k_j. */
export function createRungeKutta(
  context: Context,
  unknowns: Waves,
  tableau: Tableau,
  createSlope: SlopeFactory,
): RungeKutta {
  const y = fieldsOf(unknowns);
  const count = unknowns.u.length;
  const k = tableau.stages.map(() => fieldsLike(context.team, y));
  const trial = fieldsLike(context.team, y);
  const [slopes, values] = [standInsFor(y), standInsFor(y)];
  const asWaves = (fields: Field[]): Waves => ({
    u: fields.slice(0, count) as ComplexField[],
    longWave: fields[count] as RealField,
  });
  const slope = createSlope(asWaves(slopes), asWaves(values));

  const increments = (weights: readonly number[], dt: Real): Values[] =>
    weights.map((weight, j) => times(times(weight, dt), k[j]));
  const stages = tableau.stages.map((row) => ({
    time: row.reduce((sum, weight) => sum + weight, 0),
    open: compilePass(context, (dt) => assign(trial, plus(y, ...increments(row, dt)))),
  }));
  const close = compilePass(context, (dt) => assign(y, plus(y, ...increments(tableau.weights, dt))));
  const closeTrial = compilePass(context, (dt) => [
    assign(trial, plus(y, ...increments(tableau.weights, dt))),
    maxSquare(plus(...increments(tableau.errorWeights ?? [0], dt)).slice(0, count)),
    maxSquare([...unknowns.u, ...trial.slice(0, count)]),
  ]);

  function findSlopes(stageCount: number, t: number, dt: number): void {
    for (let i = 0; i < stageCount; i++) {
      if (i > 0) stages[i].open(dt);
      bind(values, i > 0 ? trial : y);
      bind(slopes, k[i]);
      slope(t + stages[i].time * dt);
    }
  }

  return {
    step(t, dt) {
      // Later stages serve the estimate alone.
      findSlopes(tableau.weights.length, t, dt);
      close(dt);
    },
    attempt(t, dt) {
      findSlopes(stages.length, t, dt);
      const [error, size] = closeTrial(dt);
      if (!Number.isFinite(error + size)) return Number.POSITIVE_INFINITY;
      return size === 0 ? 0 : Math.sqrt(error / size);
    },
    accept: compilePass(context, () => assign(y, trial)),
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
      const growth = stepFactor(error, allowed, FEHLBERG_ERROR_ORDER, MOST_GROWTH);
      if (error <= allowed) {
        method.accept();
        left -= dt;
        pieces--;
      }
      pieces = Math.ceil(pieces / growth);
    }
  };
}
