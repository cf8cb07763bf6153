import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { lengthOf, type Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { createPanelLoop } from "./column-pass.js";
import type { Panels } from "./panels.js";
import { areEnoughPlanes, createRowLoop } from "./rows.js";

/**
 * Collective. Visits the lines along every axis but the last: the rows, and in 3D the panels along y. The rows come first on
 * the way in, and last on the way back.
 */
export type PlanePass = (
  isInward: boolean,
  onRows: (rows: Strip) => void,
  onPanel: (plane: number, panel: number) => void,
) => void;

/** This rank's rows. Each may stand for a pair of real ones. */
interface Rows extends Strip {
  perPlane: number;
  points: number;
}

/** A factory, for 2D and 3D. If there are planes enough, a task is a whole one, which then stays in cache for both axes. */
export function createPlanePass(team: Team, rows: Rows, alongY: Panels): PlanePass {
  const forEachRows = createRowLoop(team, rows, rows.points);
  if (alongY.counts.length < 3) return (_, onRows) => forEachRows(onRows);

  const planes = { from: rows.from / rows.perPlane, to: rows.to / rows.perPlane };
  const [share, forEachPanel] = [createBalancedLoop(team), createPanelLoop(team, alongY)];

  const byPlane: PlanePass = (isInward, onRows, onPanel) =>
    share(lengthOf(planes), (task) => {
      const plane = planes.from + task;
      const own = { from: plane * rows.perPlane, to: (plane + 1) * rows.perPlane };
      if (isInward) onRows(own);
      for (let panel = 0; panel < alongY.perSheet; panel++) onPanel(plane, panel);
      if (!isInward) onRows(own);
    });

  const byAxis: PlanePass = (isInward, onRows, onPanel) => {
    if (isInward) forEachRows(onRows);
    forEachPanel(onPanel);
    if (!isInward) forEachRows(onRows);
  };

  return areEnoughPlanes(planes, team.size) ? byPlane : byAxis;
}
