// The processes in which a local sweep runs its points, so that one which crashes, or runs out of memory, takes no other with it.
import { fork } from "node:child_process";
import type { BackendName } from "../../backend/backend.js";
import { messageOf } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { frugalProcess } from "../../system/addresses.js";
import type { Point, SweepPlan } from "./plan.js";

export interface Assignment {
  plan: SweepPlan;
  point: Point;
  threads: number;
  backend: BackendName;
  maxTime?: number;
  /** After a small point the process says that it is done, and waits for another. After a large one it ends. */
  gridBytes: number;
}

/** What a process is sent: first an assignment. */
export type Message = Assignment | "checkpoint" | "stop" | "leave";

export const HUNG_UP = "its process was killed by SIGHUP";

export class PointProcess {
  /** With the cause, if it crashed. */
  readonly ended: Promise<string | undefined>;
  private readonly child;
  private onDone = (): void => {};

  constructor(workingFolder: string) {
    const child = fork(packagePath("dist/workers/sweep-point.js"), {
      cwd: workingFolder,
      execArgv: [],
      ...frugalProcess(),
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.child = child.on("message", () => this.onDone());
    let complaint = "";
    child.stderr?.setEncoding("utf8").on("data", (text: string) => {
      complaint += text;
    });
    this.ended = new Promise((resolve) => {
      child.on("error", (error) => resolve(`its process could not start: ${messageOf(error)}`));
      child.on("close", (code, killer) => {
        if (code === 0 || killer === "SIGINT" || killer === "SIGTERM") resolve(undefined);
        else if (killer === "SIGHUP") resolve(HUNG_UP);
        else if (killer) resolve(`its process was killed by ${killer}, perhaps for lack of memory`);
        else resolve(complaint.trim() || `its process exited with code ${code}`);
      });
    });
  }

  get isAlive(): boolean {
    return this.child.connected;
  }

  /** A message fails only if the process has ended, which `ended` reports. */
  send(message: Message): void {
    this.child.send(message, () => {});
  }

  /** Resolves when the point has ended: with the cause, if the process crashed. */
  run(assignment: Assignment): Promise<string | undefined> {
    this.send(assignment);
    const done = new Promise<undefined>((resolve) => {
      this.onDone = () => resolve(undefined);
    });
    return Promise.race([done, this.ended]);
  }
}
