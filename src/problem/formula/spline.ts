// Cubic splines with not-a-knot ends.
import { inputError, type PsigridError } from "../../errors.js";
import { formatNumber } from "../../units.js";
import type { InputArray } from "../problem.js";

/** One of `[tables]`. */
export interface Spline {
  kind: "table";
  /** The knots, which rise, and then their values. */
  array: InputArray;
  /** For each knot: its place, and the four coefficients of the cubic that starts there. */
  pieces: Float64Array;
  /** The range of arguments, which reaches past the knots by a rounding error. */
  from: number;
  to: number;
  outside?: number;
  /** Shared by all threads: an argument past an end that has spoilt a formula's value, or NaN. */
  overrun: Float64Array;
}

export const PIECE_NUMBERS = 5;
const END_ROUNDING = 1e-13;

const sharedNumbers = (count: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer(count * Float64Array.BYTES_PER_ELEMENT));

/** Gives the slopes at the knots for any values there (de Boor, 1978, chapter 4). They hold until the next call. */
export function slopeSolver(knots: ArrayLike<number>): (values: ArrayLike<number>) => Float64Array {
  const last = knots.length - 1;
  const h = Float64Array.from({ length: last }, (_, at) => knots[at + 1] - knots[at]);
  const [slopes, uppers] = [0, 1].map(() => new Float64Array(last + 1));
  return (values) => {
    const secant = (at: number): number => (values[at + 1] - values[at]) / h[at];
    if (last < 3) {
      const bend = last === 2 ? (secant(1) - secant(0)) / (h[0] + h[1]) : 0;
      for (let at = 0; at <= last; at++) slopes[at] = secant(0) + bend * (2 * (knots[at] - knots[0]) - h[0]);
      return slopes;
    }
    const atEnd = (outer: number, inner: number): number =>
      ((3 * h[outer] + 2 * h[inner]) * h[inner] * secant(outer) + h[outer] ** 2 * secant(inner)) /
      (h[outer] + h[inner]);
    const eliminate = (at: number, lower: number, diagonal: number, upper: number, right: number): void => {
      const pivot = diagonal - lower * uppers[at - 1];
      uppers[at] = upper / pivot;
      slopes[at] = (right - lower * slopes[at - 1]) / pivot;
    };
    uppers[0] = (h[0] + h[1]) / h[1];
    slopes[0] = atEnd(0, 1) / h[1];
    for (let at = 1; at < last; at++)
      eliminate(at, h[at], 2 * (h[at - 1] + h[at]), h[at - 1], 3 * (h[at] * secant(at - 1) + h[at - 1] * secant(at)));
    eliminate(last, h[last - 1] + h[last - 2], h[last - 2], 0, atEnd(last - 1, last - 2));
    for (let at = last - 1; at >= 0; at--) slopes[at] -= uppers[at] * slopes[at + 1];
    return slopes;
  };
}

export function columnsOf({ buffer }: InputArray): [knots: Float64Array, values: Float64Array] {
  const numbers = new Float64Array(buffer);
  return [numbers.subarray(0, numbers.length / 2), numbers.subarray(numbers.length / 2)];
}

export function splineThrough(array: InputArray): Spline {
  const [knots, values] = columnsOf(array);
  const slopes = slopeSolver(knots)(values);
  const last = knots.length - 1;
  const pieces = sharedNumbers(PIECE_NUMBERS * knots.length);
  for (let at = 0; at < last; at++) {
    const h = knots[at + 1] - knots[at];
    const secant = (values[at + 1] - values[at]) / h;
    const excess = slopes[at] + slopes[at + 1] - 2 * secant;
    pieces.set(
      [knots[at], values[at], slopes[at], (secant - slopes[at] - excess) / h, excess / h / h],
      PIECE_NUMBERS * at,
    );
  }
  pieces.set([knots[last], values[last]], PIECE_NUMBERS * last);
  const margin = END_ROUNDING * Math.max(Math.abs(knots[0]), Math.abs(knots[last]));
  const overrun = sharedNumbers(1).fill(Number.NaN);
  return { kind: "table", array, pieces, from: knots[0] - margin, to: knots[last] + margin, overrun };
}

/** The last of `count` rising knots that is at most `place`, or else the first. */
export function knotBefore(knotAt: (index: number) => number, count: number, place: number): number {
  let [low, high] = [0, count];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (knotAt(middle) <= place) low = middle;
    else high = middle;
  }
  return low;
}

export const isPastEnd = ({ from, to }: Spline, place: number): boolean => place < from || place > to;

export function splineAt(spline: Spline, place: number): number {
  if (isPastEnd(spline, place)) return spline.outside ?? Number.NaN;
  const { pieces } = spline;
  const at = PIECE_NUMBERS * knotBefore((knot) => pieces[PIECE_NUMBERS * knot], pieces.length / PIECE_NUMBERS, place);
  const s = Math.max(0, place - pieces[at]);
  return pieces[at + 1] + s * (pieces[at + 2] + s * (pieces[at + 3] + s * pieces[at + 4]));
}

/** For a formula that has come out as NaN, with the argument that it gave the table. */
export function noteOverrun(spline: Spline, place: number): void {
  if (isPastEnd(spline, place)) spline.overrun[0] = place;
}

/** Absent unless an overrun has been noted. `when` follows the argument in the message. */
export function overrunError({ array, overrun: [place] }: Spline, when = ""): PsigridError | undefined {
  if (Number.isNaN(place)) return undefined;
  const [knots] = columnsOf(array);
  const [first, last, asked] = [knots[0], knots[knots.length - 1], place].map((each) => formatNumber(each, 14));
  return inputError(
    array.key,
    `a formula needs its value at ${asked}${when}, but ${array.text} goes from ${first} to ${last} only. Extend the table, or give the value past its ends, as in outside = 0.`,
  );
}
