import { totalmem } from "node:os";
import { memoryQuota } from "./cgroups.js";

let quota: number | undefined;

/** The memory of the machine, or of the container or job. */
export function machineBytes(): number {
  quota ??= Math.min(memoryQuota(), process.constrainedMemory() || Infinity);
  return Math.min(totalmem(), quota);
}
