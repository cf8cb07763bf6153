// What callers of a run see. Names in snake case are those of the JSON that the commands print.
import type { BackendChoice, BackendName } from "../backend/backend.js";

export interface Progress {
  t: number;
  step: number;
  /** From 0 to 1. */
  fraction: number;
  stepsPerSecond: number;
  secondsLeft: number;
}

export interface ResumeOptions {
  /** The default is as many as help, within the cores allowed to the process. */
  threads?: number;
  /** The default is that of PSIGRID_BACKEND, or else the widest that can be had. All give the same bits. */
  backend?: BackendChoice;
  /** Stops the run at its next step, with a checkpoint. The summary's status is then `stopped`. */
  signal?: AbortSignal;
  /** Seconds between checkpoints. The default is 600. */
  checkpointEvery?: number;
  /** Seconds after which the run stops, as by `signal`. */
  maxTime?: number;
  /** A new end time. */
  end?: number;
  onProgress?(progress: Progress): void;
  onWarning?(message: string): void;
}

export interface RunOptions extends Omit<ResumeOptions, "end"> {
  /** The result file, in place of `output.file`. */
  out?: string;
  /** Values for dotted keys of the run file, such as `{ "grid.intervals": 1024 }`. */
  set?: Readonly<Record<string, unknown>>;
  /** Replace an existing result. */
  force?: boolean;
}

export interface Summary {
  status: "completed" | "stopped" | "failed";
  output: string;
  scheme: string;
  /** Every option of the scheme that was in effect. */
  method: Record<string, string | number>;
  /** On each rank. */
  threads: number;
  /** 1 without MPI. */
  ranks: number;
  backend: BackendName;
  t: number;
  steps: number;
  /** Fixed steps only. */
  dt?: number;
  /** Adaptive steps only. */
  rejected_steps?: number;
  /** By field, where the run file has `[exact]`. */
  error?: Record<string, { max: number; l2: number }>;
  max_abs: Record<string, number>;
  invariants: Record<string, { initial: number; final: number }>;
  /** Where the run file has `[observables]`, in their order. One that has no value, as 0/0, is NaN. */
  observables?: Record<string, { initial: number; final: number }>;
  /** Ground states only, like `chemical_potential` and `residual`. */
  energy?: number;
  chemical_potential?: number;
  residual?: number;
  /** By component, where `ground_state.mass` is a table. */
  chemical_potentials?: Record<string, number>;
  /** With `ground_state.states`: of each state, per unit of mass. */
  energies?: number[];
  /** Where the search tries several starts: how each one ended. */
  starts?: { energy: number; residual: number }[];
  iterations: { linear: number; nonlinear: number };
  /** Of this invocation. `output` is the time that diagnostics, snapshots and checkpoints held up the steps. */
  seconds: { setup: number; stepping: number; output: number; total: number };
  warnings: string[];
}
