// Where a table changes, for the searches that must not pass over a narrow pulse in it.
import { cached } from "../../cached.js";
import { columnsOf, type Spline } from "./spline.js";

/** A rise or a fall. */
export interface Flank {
  /** Where it has gone half its way. */
  middle: number;
  /** From a tenth of its way to nine tenths. */
  width: number;
  /** The extremum at which it ends. */
  end: number;
}

/** Of the table's range of values. Less may be noise in measured data. */
const LEAST_SHARE = 0.02;
/** Stands for no width, as a share of the table's length. */
const JUMP = 1e-9;

function findFlanks({ array, outside }: Spline): Flank[] {
  const [knots, values] = columnsOf(array);
  const last = knots.length - 1;
  const least = LEAST_SHARE * (values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b)));
  const flanks: Flank[] = [];
  function add(from: number, to: number): void {
    const [early, middle, late] = [0.1, 0.5, 0.9].map((share) => {
      const shareAt = (at: number): number => (values[at] - values[from]) / (values[to] - values[from]);
      let at = from + 1;
      while (shareAt(at) < share) at++;
      return knots[at] - ((knots[at] - knots[at - 1]) * (shareAt(at) - share)) / (shareAt(at) - shareAt(at - 1));
    });
    flanks.push({ middle, width: late - early, end: knots[to] });
  }
  let [start, extreme] = [0, 0];
  for (let at = 1; at <= last; at++) {
    const [change, direction] = [values[at] - values[extreme], values[extreme] - values[start]];
    if (change * direction > 0) extreme = at;
    else if (Math.abs(change) > least) {
      if (extreme > start) add(start, extreme);
      [start, extreme] = [extreme, at];
    }
  }
  if (extreme > start) add(start, extreme);
  const jumpAt = (at: number): Flank[] =>
    outside !== undefined && Math.abs(values[at] - outside) > least
      ? [{ middle: knots[at], width: JUMP * (knots[last] - knots[0]), end: knots[at] }]
      : [];
  return [...jumpAt(0), ...flanks, ...jumpAt(last)];
}

/** In rising order. */
export const flanksOf: (spline: Spline) => readonly Flank[] = cached(findFlanks);
