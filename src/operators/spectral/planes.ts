import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { hasPlanesToShare, rowTaskCount } from "./rows.js";

/**
 * Collective. Visits the lines along every axis but the last: the rows, and in 3D the panels along y. The rows come first on
 * the way in, and last on the way back.
 */
export type PlanePass = (
  isInward: boolean,
  onRows: (rows: Strip) => void,
  onPanel: (plane: number, panel: number) => void,
) => void;

/** What a plane holds. A row may stand for a pair of real ones. */
interface Plane {
  rows: number;
  rowPoints: number;
  panels: number;
}

/** A factory, for 2D and 3D. If there are planes enough, a task is a whole one, which then stays in cache for both axes. */
export function createPlanePass(team: Team, axes: readonly Axis[], { rows, rowPoints, panels }: Plane): PlanePass {
  const share = createBalancedLoop(team);
  const planes = axes[2]?.points ?? 1;
  const allRows = planes * rows;
  const rowTasks = rowTaskCount(allRows, rowPoints, team.size);

  const byPlane: PlanePass = (isInward, onRows, onPanel) =>
    share(planes, (plane) => {
      if (isInward) onRows(stripOf(allRows, plane, planes));
      for (let panel = 0; panel < panels; panel++) onPanel(plane, panel);
      if (!isInward) onRows(stripOf(allRows, plane, planes));
    });

  const byAxis: PlanePass = (isInward, onRows, onPanel) => {
    const alongX = (): void => share(rowTasks, (task) => onRows(stripOf(allRows, task, rowTasks)));
    if (isInward) alongX();
    if (axes.length === 3) share(planes * panels, (task) => onPanel(Math.floor(task / panels), task % panels));
    if (!isInward) alongX();
  };

  return hasPlanesToShare(axes, team.size) ? byPlane : byAxis;
}
