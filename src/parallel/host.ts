import { type Failure, toFailure } from "../errors.js";
import { abortTeam, TeamAborted } from "./barrier.js";
import { Team, type ThreadSetup } from "./team.js";

/** What the main thread sends to each target: first its set-up and job, then calls of its methods. */
export type Message<Job> =
  | { kind: "join"; setup: ThreadSetup; job: Job }
  | { kind: "call"; control: Int32Array; method: string; args: unknown[] };

export type Reply =
  { kind: "done"; thread: number; value: unknown } | { kind: "failed"; failure: Failure } | { kind: "aborted" };

/** Returns the function that serves one thread's tasks. What it builds lives on between them. */
export function host<Job>(createHosted: (team: Team, job: Job) => object): (task: Message<Job>) => Reply {
  let hosted: { team: Team; target: object } | undefined;

  function perform(task: Message<Job>): Reply {
    if (task.kind === "join") {
      const team = new Team(task.setup, task.setup.memory.backend.name);
      hosted = { team, target: createHosted(team, task.job) };
      team.start();
      return { kind: "done", thread: team.thread, value: undefined };
    }
    // Piscina replaces a thread that died with one that knows nothing.
    if (!hosted) throw new Error("a worker thread died. The usual cause is a lack of memory.");
    // Nobody returns before all hold a task, so no thread can take two tasks of one call.
    hosted.team.barrier();
    const value = Reflect.apply(Reflect.get(hosted.target, task.method), hosted.target, task.args);
    return { kind: "done", thread: hosted.team.thread, value };
  }

  return (task) => {
    try {
      return perform(task);
    } catch (error) {
      if (error instanceof TeamAborted) return { kind: "aborted" };
      abortTeam(task.kind === "join" ? task.setup.control : task.control);
      return { kind: "failed", failure: toFailure(error) };
    }
  };
}
