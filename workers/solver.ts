// The entry point of a Piscina worker: one member of the team.
import { hostMember } from "../src/parallel/member-host.js";
import { createMember } from "../src/run/member.js";

export default hostMember(createMember);
