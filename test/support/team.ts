import { chooseBackend } from "../../src/backend/choose.js";
import { loneTeam, startAlone } from "../../src/parallel/team.js";

/** PSIGRID_BACKEND chooses it. */
export const BACKEND = await chooseBackend();

/** A team of one on this thread, with room to go on allocating after its start. */
export const testTeam = (bytes = 2 ** 30) => loneTeam(BACKEND, bytes);

/** Builds parts on a team of one, on this thread, and starts it. Returns `{ team, ...what build returned }`. */
export const onOneThread = (build) => startAlone(BACKEND, build);
