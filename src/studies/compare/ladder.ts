import type { Problem } from "../../problem/problem.js";
import { RUNGS_PER_DOUBLING } from "./search.js";

const FEWEST_INTERVALS = 8;

/** 8, 10, 12, 14, 16, 20, ...: even counts with small prime factors, which every scheme takes and transforms like. */
function countOn(rung: number): number {
  const octave = 2 ** Math.floor(rung / RUNGS_PER_DOUBLING);
  return FEWEST_INTERVALS * octave * (1 + (rung % RUNGS_PER_DOUBLING) / RUNGS_PER_DOUBLING);
}

function nearestRung(intervals: number): number {
  return Math.max(0, Math.round(RUNGS_PER_DOUBLING * Math.log2(intervals / FEWEST_INTERVALS)));
}

/** The grid on a rung. It keeps the proportions of the user's own. */
export function intervalsOn({ axes }: Problem, rung: number): number[] {
  const longest = Math.max(...axes.map((axis) => axis.intervals));
  return axes.map((axis) => countOn(nearestRung((countOn(rung) * axis.intervals) / longest)));
}
