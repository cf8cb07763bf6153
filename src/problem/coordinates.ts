import type { Axis } from "./problem.js";

/** Enough for ends of six digits, and small enough that few other ratios come so close to a fraction. */
const LARGEST_DENOMINATOR = 2e6;

/** The first convergent of its continued fraction that equals a share to rounding. */
function fractionOf(share: number): [numerator: number, denominator: number] | undefined {
  let [p, q, lastP, lastQ] = [0, 1, 1, 0];
  for (let rest = share; q <= LARGEST_DENOMINATOR; rest = (1 / rest) % 1) {
    if (Math.abs(p / q - share) <= 4 * Number.EPSILON * share) return [p, q];
    const whole = Math.floor(1 / rest);
    [p, q, lastP, lastQ] = [whole * p + lastP, whole * q + lastQ, p, q];
  }
  return undefined;
}

/**
 * Gives the coordinate of point `index` of an axis, or of the place `offset` spacings beyond it. An index may end in a half.
 *
 * Points are counted from 0 in whole numbers, wherever 0 divides the box in a ratio of such. So a symmetric box has
 * symmetric coordinates to the bit, 0 is exact, and a coordinate is as accurate next to 0 as a number that is typed.
 */
export function coordinatesAlong({
  from,
  to,
  intervals,
}: Pick<Axis, "from" | "to" | "intervals">): (index: number, offset?: number) => number {
  const length = to - from;
  const zero = from < 0 && to > 0 ? fractionOf(-from / length) : undefined;
  const [origin, p, q] = zero ? [0, ...zero] : Math.abs(from) <= Math.abs(to) ? [from, 0, 1] : [to, 1, 1];
  return (index, offset = 0) => {
    if (offset === 0 && (index === 0 || index === intervals)) return index === 0 ? from : to;
    return origin + (length * (index * q - intervals * p + offset * q)) / (intervals * q);
  };
}
