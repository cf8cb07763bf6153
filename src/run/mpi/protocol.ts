// What the first rank asks of the others. It alone coordinates, prints and owns the files; they only carry out its calls.
import type { BackendChoice } from "../../backend/backend.js";
import { type Failure, toFailure } from "../../errors.js";
import type { Call } from "../../parallel/host.js";
import type { Answered, Asked } from "../../requests.js";
import type { Order } from "../../storage/other-ranks.js";

/** What a rank has to work with. */
export interface Machine {
  host: string;
  /** Ranks on one host that name the same processors share those. */
  processors: string;
  physicalCores: number;
  cores: number;
  bytes: number;
  /** Of psigrid and of Node, whose mathematics may differ in the last bit. */
  versions: string;
}

export interface TeamSettings {
  threads: number;
  cores: number;
  backend: BackendChoice;
  stagingBytes: number;
}

export type Question =
  | { kind: "describe" }
  /** A part of one of the next job's arrays. */
  | { kind: "array"; index: number; bytes: number; from: number; part: Uint8Array }
  | { kind: "join"; job: unknown; settings: TeamSettings }
  | { kind: "call"; call: Call; isLed: boolean }
  | { kind: "order"; order: Order }
  | { kind: "abort" }
  | { kind: "close" }
  | { kind: "is-sound" };

/** The answer to `join` and to `call`. */
export interface Outcome {
  values: unknown[];
  failure?: Failure;
  isAborted: boolean;
  /** By table: an argument past its end, or NaN. */
  overruns: number[];
}

/** What came of a call of one rank's team. The notes of overruns are taken away. */
export async function outcomeOf(
  dispatcher: { isAborted: boolean } | undefined,
  call: Promise<unknown[]>,
  overruns: readonly Float64Array[],
): Promise<Outcome> {
  const ended = await call.then(
    (values) => ({ values }),
    (error: unknown) => ({ values: [], failure: toFailure(error) }),
  );
  const noted = overruns.map(([place]) => place);
  for (const overrun of overruns) overrun.fill(Number.NaN);
  return { ...ended, isAborted: "failure" in ended || dispatcher?.isAborted === true, overruns: noted };
}

export type ToOthers = Asked<Question> | { finish: true };
export type ToFirst = Answered | { signal: NodeJS.Signals };

/** Open MPI's mpirun passes these on, but gives the ranks only a second after the others. */
export const STOP_SIGNALS = ["SIGUSR1", "SIGUSR2"] as const;
