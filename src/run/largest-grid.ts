import type { Problem } from "../problem/problem.js";
import { pointCount } from "./threads.js";

const FEWEST_INTERVALS = 4;
/** Memory does not rise strictly with the length, so the search goes on for this many lengths past one that fails. */
const LOOK_AHEAD = 16;

/** Rising. Even, which some schemes need, and with no prime factor above 7: a transform of any other takes far more memory. */
function sensibleLengths(most: number): number[] {
  let lengths = [2];
  for (const prime of [2, 3, 5, 7]) {
    lengths = lengths.flatMap((length) => {
      const multiples: number[] = [];
      for (let multiple = length; multiple <= most; multiple *= prime) multiples.push(multiple);
      return multiples;
    });
  }
  return lengths.filter((length) => length >= FEWEST_INTERVALS).sort((first, second) => first - second);
}

function withIntervals(problem: Problem, counts: readonly number[]): Problem {
  const axes = problem.axes.map((axis, index) => {
    const intervals = counts[index];
    const points = intervals + axis.points - axis.intervals;
    return { ...axis, intervals, points, spacing: (axis.to - axis.from) / intervals };
  });
  return { ...problem, axes };
}

/** The intervals of the largest grid of about the problem's proportions that `fits`, which none above `mostPoints` does. */
export function largestGrid(
  problem: Problem,
  mostPoints: number,
  fits: (resized: Problem) => boolean,
): number[] | undefined {
  const asked = problem.axes.map(({ intervals }) => intervals);
  const lengths = sensibleLengths(mostPoints);
  const nearest = (wanted: number): number =>
    lengths.reduce((best, length) => (Math.abs(length - wanted) < Math.abs(best - wanted) ? length : best));
  const gridAt = (index: number): number[] =>
    asked.map((intervals) => nearest((intervals * lengths[index]) / Math.max(...asked)));
  const fitsAt = (index: number): boolean => {
    const resized = withIntervals(problem, gridAt(index));
    return pointCount(resized) <= mostPoints && fits(resized);
  };

  let [good, bad] = [-1, lengths.length];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    if (fitsAt(middle)) good = middle;
    else bad = middle;
  }
  for (let index = bad + 1; index < lengths.length && index <= good + LOOK_AHEAD; index++) {
    if (fitsAt(index)) good = index;
  }
  return good < 0 ? undefined : gridAt(good);
}
