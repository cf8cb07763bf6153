import { hostname } from "node:os";
import { inputError } from "../../errors.js";
import { VERSION } from "../../installation.js";
import { allowedProcessors, availableCores, physicalCores } from "../../system/cores.js";
import { machineBytes } from "../../system/machine-memory.js";
import type { Machine } from "./protocol.js";

/** The ranks of a job, as far as planning a run needs them. The figures are those of the worst placed. */
export interface RankPlan {
  count: number;
  /** What falls to one rank. */
  cores: number;
  physicalCores: number;
  mostPerHost: number;
  hostBytes: number;
}

export const thisMachine = (): Machine => ({
  host: hostname(),
  processors: allowedProcessors(),
  physicalCores: physicalCores(),
  cores: availableCores(),
  bytes: machineBytes(),
  versions: `psigrid ${VERSION} on Node ${process.version} (${process.arch})`,
});

/** How many machines have each one's key. */
function alike(machines: readonly Machine[], keyOf: (machine: Machine) => string): number[] {
  const counts = new Map<string, number>();
  for (const key of machines.map(keyOf)) counts.set(key, 1 + (counts.get(key) ?? 0));
  return machines.map((machine) => counts.get(keyOf(machine)) ?? 1);
}

/** The machines are by rank. */
export function rankPlanOf(machines: readonly Machine[]): RankPlan {
  const odd = machines.findIndex(({ versions }) => versions !== machines[0].versions);
  if (odd >= 0) {
    const [first, other] = [machines[0], machines[odd]];
    throw inputError(
      "--mpi",
      `rank ${odd} on ${other.host} runs ${other.versions}, but rank 0 runs ${first.versions}. Give all hosts the same.`,
    );
  }
  const sharing = alike(machines, ({ host, processors }) => `${host} ${processors}`);
  const least = (figure: (machine: Machine, rank: number) => number): number => Math.min(...machines.map(figure));
  return {
    count: machines.length,
    cores: least(({ cores }, rank) => Math.floor(cores / sharing[rank])),
    physicalCores: least((machine, rank) => Math.floor(machine.physicalCores / sharing[rank])),
    mostPerHost: Math.max(...alike(machines, ({ host }) => host)),
    hostBytes: least(({ bytes }) => bytes),
  };
}

/** For `check --ranks`: each rank has a host like this one to itself, with any amount of memory. */
export function imaginedRanks(count: number): RankPlan {
  if (!(Number.isInteger(count) && count >= 1))
    throw inputError("--ranks", `must be a positive whole number, not ${count}.`);
  return { count, cores: availableCores(), physicalCores: physicalCores(), mostPerHost: 1, hostBytes: Infinity };
}
