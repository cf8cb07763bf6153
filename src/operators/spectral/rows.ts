// How a pass along x is cut up. Rows do not mix, so the cuts have no effect on the result.

import { type Segment, segmentLength } from "../../fields/mesh.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { lengthOf, partOf, type Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";

const TASK_POINTS = 8192;
/** With fewer tasks to a thread, too many threads would wait for the last one. */
const TASKS_PER_THREAD = 4;

/** A factory for a collective that visits some rows of `width` points, a few at a time. Any thread may get any. */
export function createRowLoop(team: Team, rows: Strip, width: number): (visit: (rows: Strip) => void) => void {
  const share = createBalancedLoop(team);
  const count = lengthOf(rows);
  const tasks = Math.min(count, Math.max(TASKS_PER_THREAD * team.size, Math.ceil((count * width) / TASK_POINTS)));
  return (visit) => share(tasks, (task) => visit(partOf(rows, task, tasks)));
}

/** Whether a task can be a whole plane, so that the passes along x and y share one visit to it. */
export const areEnoughPlanes = (planes: Strip, threads: number): boolean =>
  lengthOf(planes) >= TASKS_PER_THREAD * threads;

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
