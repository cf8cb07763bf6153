import { deserialize, serialize } from "node:v8";
import { type Failure, toFailure } from "../errors.js";
import { abortTeam, TeamAborted } from "./barrier.js";
import { Team, type ThreadSetup } from "./team.js";

export interface Call {
  method: string;
  args: unknown[];
}

/**
 * What the main thread sends: to each thread its set-up and job, and then calls of its methods. On `follow`, all threads but
 * the leader stay in their task, and make the calls that the leader alone is sent, until one is absent.
 */
export type Message<Job> =
  | { kind: "join"; setup: ThreadSetup; job: Job; board: Uint8Array }
  | { kind: "call"; control: Int32Array; call: Call }
  | { kind: "follow"; control: Int32Array }
  | { kind: "lead"; control: Int32Array; call?: Call };

export type Reply =
  { kind: "done"; thread: number; value: unknown } | { kind: "failed"; failure: Failure } | { kind: "aborted" };

/** Where the leader posts a call. */
export const createBoard = (): Uint8Array => new Uint8Array(new SharedArrayBuffer(1024));

interface Hosted {
  team: Team;
  target: object;
  board: Uint8Array;
}

const perform = ({ target }: Hosted, { method, args }: Call): unknown =>
  Reflect.apply(Reflect.get(target, method), target, args);

/** Collective. A method may abort the team and still give a value, which then tells why. */
function performPosted(hosted: Hosted): { value: unknown; goesOn: boolean } {
  const { team, board } = hosted;
  team.barrier();
  const call: Call | undefined = deserialize(board);
  const value = call && perform(hosted, call);
  try {
    team.barrier();
    return { value, goesOn: call !== undefined };
  } catch {
    return { value, goesOn: false };
  }
}

function serve(hosted: Hosted, task: Exclude<Message<unknown>, { kind: "join" }>): unknown {
  if (task.kind === "lead") {
    hosted.board.set(serialize(task.call));
    return performPosted(hosted).value;
  }
  // Nobody returns before all hold a task, so no thread can take two tasks of one call.
  hosted.team.barrier();
  if (task.kind === "call") return perform(hosted, task.call);
  while (!hosted.team.leads) {
    const { value, goesOn } = performPosted(hosted);
    if (!goesOn) return value;
  }
}

/** Returns the function that serves one thread's tasks. What it builds lives on between them. */
export function host<Job>(createHosted: (team: Team, job: Job) => object): (task: Message<Job>) => Reply {
  let hosted: Hosted | undefined;

  function handle(task: Message<Job>): Reply {
    if (task.kind === "join") {
      const team = new Team(task.setup, task.setup.memory.backend.name);
      hosted = { team, target: createHosted(team, task.job), board: task.board };
      team.start();
      return { kind: "done", thread: team.thread, value: undefined };
    }
    // Piscina replaces a thread that died with one that knows nothing.
    if (!hosted) throw new Error("a worker thread died. The usual cause is a lack of memory.");
    return { kind: "done", thread: hosted.team.thread, value: serve(hosted, task) };
  }

  return (task) => {
    try {
      return handle(task);
    } catch (error) {
      if (error instanceof TeamAborted) return { kind: "aborted" };
      abortTeam(task.kind === "join" ? task.setup.control : task.control);
      return { kind: "failed", failure: toFailure(error) };
    }
  };
}
