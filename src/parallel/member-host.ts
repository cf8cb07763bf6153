import { type Failure, toFailure } from "../errors.js";
import { abortTeam, TeamAborted } from "./barrier.js";
import { type Seat, Team } from "./team.js";

/** What the main thread sends to each member: first its seat and job, then calls of its methods. */
export type Task<Job> =
  { kind: "join"; seat: Seat; job: Job } | { kind: "call"; control: Int32Array; method: string; args: unknown[] };

export type Reply =
  { kind: "done"; rank: number; value: unknown } | { kind: "failed"; failure: Failure } | { kind: "aborted" };

/** Returns the function that serves one thread's tasks. The member lives on between them. */
export function hostMember<Job>(createMember: (team: Team, job: Job) => object): (task: Task<Job>) => Reply {
  let seated: { team: Team; member: object } | undefined;

  function perform(task: Task<Job>): Reply {
    if (task.kind === "join") {
      const team = new Team(task.seat, task.seat.memory.backend.name);
      seated = { team, member: createMember(team, task.job) };
      team.start();
      return { kind: "done", rank: team.rank, value: undefined };
    }
    // Piscina replaces a thread that died with one that knows nothing.
    if (!seated) throw new Error("a worker thread died. The usual cause is a lack of memory.");
    // Nobody returns before all hold a task, so no thread can take two tasks of one call.
    seated.team.barrier();
    const value = Reflect.apply(Reflect.get(seated.member, task.method), seated.member, task.args);
    return { kind: "done", rank: seated.team.rank, value };
  }

  return (task) => {
    try {
      return perform(task);
    } catch (error) {
      if (error instanceof TeamAborted) return { kind: "aborted" };
      abortTeam(task.kind === "join" ? task.seat.control : task.control);
      return { kind: "failed", failure: toFailure(error) };
    }
  };
}
