// The entry point of a Piscina worker: one thread of the team.
import { host } from "../src/parallel/host.js";
import { createHosted } from "../src/run/time-loop.js";

// The thread tests delay its barrier.
export { Team } from "../src/parallel/team.js";
export default host(createHosted);
