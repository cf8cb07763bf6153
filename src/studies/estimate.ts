// Richardson's estimate of the errors of a sequence of levels, where their differences support one.
import { formatNumber } from "../units.js";

export interface Evidence {
  /** Between successive levels, from the coarsest. */
  differences: readonly number[];
  /** The order in which they should shrink, by a factor of 2 to its power. Null if there is none. */
  expected: number | null;
  /** Part of the error shrinks faster than any order. */
  isSpectral?: boolean;
  /** The largest modulus of the finest solution. */
  size: number;
  /** Differences below it are rounding and iteration errors. */
  noise: number;
  /** The topics of the finest run's warnings. */
  topics: readonly string[];
}

export type Estimate = { errors: number[] } | { doubt: string };

/** A warning that the run solves another problem, or steps past a term. Its levels can agree well, and all be wrong. */
const DISQUALIFYING = /^(sampling|slip|step too long)/;
/** A warning that the run is inaccurate. If the levels still converge as they should, the estimate says how much. */
const UNSETTLING = /^(spectrum|stability|mass drift|energy drift)$/;
/** Of the field: levels further apart are not yet converging. */
const LARGEST_DIFFERENCE = { confirmed: 0.5, unconfirmed: 0.1 };
/** Errors of iterations and of rounding over many steps can add up to this many times the noise. */
const NOISE_MARGIN = 1000;
const LEAST_ORDER = 0.5;
/** Two observed orders this close are steady. */
const STEADY = 0.25;

/** Differences that shrink by a steady ratio sum, as a geometric series, to the error. */
function summed(differences: readonly number[], order: number): Estimate {
  const remainder = differences[differences.length - 1] / (2 ** order - 1);
  const from = (level: number): number => differences.slice(level).reduce((sum, each) => sum + each, remainder);
  return { errors: Array.from({ length: differences.length + 1 }, (_, level) => from(level)) };
}

export function estimateErrors({ differences, expected, isSpectral, size, noise, topics }: Evidence): Estimate {
  const last = differences[differences.length - 1];
  const orders = differences.slice(1).map((difference, index) => Math.log2(differences[index] / difference));
  const [order, orderBefore] = [orders.at(-1), orders.at(-2)];
  if (topics.some((topic) => DISQUALIFYING.test(topic) || (order === undefined && UNSETTLING.test(topic))))
    return { doubt: "even the finest level has a warning, so the levels may agree and all be wrong. Act on it first" };
  if (last === 0)
    return {
      doubt: "the last two levels are the same to the last bit, so nothing that bears on the result was refined",
    };
  if (last < noise) return summed(differences, 1);
  if (!(last < LARGEST_DIFFERENCE[order === undefined ? "unconfirmed" : "confirmed"] * size))
    return {
      doubt: `the last two levels differ by ${formatNumber((100 * last) / size, 2)}% of the field. Start finer, or take more levels`,
    };
  if (order === undefined) return summed(differences, expected ?? 1);

  const isSteady = orderBefore !== undefined && Math.abs(order - orderBefore) < STEADY;
  const isAsExpected =
    expected === null ||
    (order > expected - Math.max(0.5, expected / 4) && (isSpectral || order < expected + Math.max(1, expected / 2)));
  // The lower order gives the larger estimate.
  if (order > LEAST_ORDER && (isAsExpected || isSteady)) return summed(differences, Math.min(order, expected ?? 1));
  if (last < NOISE_MARGIN * noise) return summed(differences, 1);
  if (!(order > LEAST_ORDER))
    return { doubt: "the differences between the levels hardly shrink. Start finer, or take more levels" };
  return {
    doubt: `the observed order, ${order.toFixed(2)}, is far from the expected ${expected}. The levels may be too coarse, or the data not smooth. Take more levels: an order that repeats gives an estimate`,
  };
}
