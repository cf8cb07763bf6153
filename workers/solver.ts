// The entry point of a Piscina worker: one member of the team.
import { hostMember } from "../src/parallel/member-host.js";
import { createMember } from "../src/run/member.js";

// The thread tests delay its barrier.
export { Team } from "../src/parallel/team.js";
export default hostMember(createMember);
