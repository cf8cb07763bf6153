import { sizingTeam } from "../../src/parallel/team.js";

/** Builds parts on a team of one, on this thread, and starts it. Returns `{ team, ...what build returned }`. */
export function onOneThread(build) {
  const team = sizingTeam(1);
  const parts = build(team);
  team.start();
  return { team, ...parts };
}
