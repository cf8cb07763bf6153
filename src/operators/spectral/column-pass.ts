import type { Field } from "../../fields/field.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import type { Team } from "../../parallel/team.js";
import { crossesRanks, type Panels, type PlacedTransform, shareOfPanels } from "./panels.js";
import { createTransposedPass } from "./transposed-pass.js";

/** Collective. Puts every panel of the source through a transform, which may work in place. With no target, it only reads. */
export type ColumnPass = (transform: PlacedTransform, target: Field | undefined, source: Field) => void;

/** A factory for a collective that visits this rank's panels. Any thread may get any. */
export function createPanelLoop(team: Team, panels: Panels): (visit: (sheet: number, panel: number) => void) => void {
  const share = createBalancedLoop(team);
  const { perSheet } = panels;
  const { from, to } = shareOfPanels(team, panels);
  return (visit) => share(to - from, (task) => visit(Math.floor((from + task) / perSheet), (from + task) % perSheet));
}

/** A factory. */
export function createColumnPass(team: Team, panels: Panels): ColumnPass {
  if (crossesRanks(team, panels)) return createTransposedPass(team, panels);
  const forEachPanel = createPanelLoop(team, panels);
  return (transform, target, source) =>
    forEachPanel((sheet, panel) => panels.apply(transform, target ?? source, source, sheet, panel));
}
