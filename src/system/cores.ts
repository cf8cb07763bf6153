import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

/** A container's share of the processor, which Node 20 does not count. */
function coreQuota(): number {
  try {
    const [quota, period] = readFileSync("/sys/fs/cgroup/cpu.max", "utf8").split(" ").map(Number);
    return Math.ceil(quota / period) || Infinity;
  } catch {
    return Infinity;
  }
}

/** The cores that this process is allowed. */
export function availableCores(): number {
  return Math.min(availableParallelism(), coreQuota());
}
