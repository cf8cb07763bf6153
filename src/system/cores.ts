import { availableParallelism } from "node:os";
import { cpuQuota } from "./cgroups.js";

let quota: number | undefined;

/** The cores that this process is allowed. */
export function availableCores(): number {
  quota ??= Math.ceil(cpuQuota());
  return Math.min(availableParallelism(), quota);
}
