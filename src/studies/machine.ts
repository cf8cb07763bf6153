import { arch, cpus, platform, release, totalmem } from "node:os";
import { VERSION } from "../installation.js";
import { availableCores } from "../system/cores.js";
import { formatBytes } from "../units.js";

export interface Machine {
  processor: string;
  /** Those that this process may use. */
  cores: number;
  memory_bytes: number;
  system: string;
  node: string;
  psigrid: string;
}

export function thisMachine(): Machine {
  return {
    processor: cpus()[0]?.model.trim() ?? "unknown",
    cores: availableCores(),
    memory_bytes: totalmem(),
    system: `${platform()} ${release()} ${arch()}`,
    node: process.versions.node,
    psigrid: VERSION,
  };
}

export function describeMachine({ processor, cores, memory_bytes, system, node }: Machine): string {
  return `${processor}, ${cores} cores, ${formatBytes(memory_bytes)}, ${system}, Node ${node}`;
}
