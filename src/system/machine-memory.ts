import { totalmem } from "node:os";

/** The memory of the machine, or of the container or job. */
export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
