// How a pass along x is cut up. Rows do not mix, so the cuts have no effect on the result.

import { type Segment, segmentLength } from "../../fields/mesh.js";
import type { Axis } from "../../problem/problem.js";

const TASK_POINTS = 8192;
/** With fewer tasks to a thread, too many threads would wait for the last one. */
const TASKS_PER_THREAD = 4;

/** Into how many tasks to cut `rows` rows of `width` points. */
export function rowTaskCount(rows: number, width: number, threads: number): number {
  return Math.min(rows, Math.max(TASKS_PER_THREAD * threads, Math.ceil((rows * width) / TASK_POINTS)));
}

/** Whether a task can be a whole plane, so that the passes along x and y share one visit to it. */
export function hasPlanesToShare(axes: readonly Axis[], threads: number): boolean {
  return axes.length === 3 && axes[2].points >= TASKS_PER_THREAD * threads;
}

/** Gives a function that visits the segments of a row, if there is a visitor. The segment is reused. */
export function rowVisitor(width: number): (row: number, visit?: (segment: Segment) => void) => void {
  const length = segmentLength(width);
  const segment: Segment = { row: 0, start: 0, count: 0 };
  return (row, visit) => {
    for (let start = 0; visit && start < width; start += length) {
      segment.row = row;
      segment.start = start;
      segment.count = Math.min(length, width - start);
      visit(segment);
    }
  };
}
