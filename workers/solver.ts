// The entry point of a Piscina worker: one thread of the team.
import { host } from "../src/parallel/host.js";
import { createHosted } from "../src/run/hosted.js";

// The thread tests delay its barrier, and the benchmark times it.
export { Team } from "../src/parallel/team.js";
export default host(createHosted);
