// What the machine and the shell allow this process. Kept light, since every process loads it first.
import { readFileSync } from "node:fs";
import { totalmem } from "node:os";

/** The memory of the machine, or of the container or job. */
export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** Only Linux has these files, and only Linux enforces a limit on addresses. */
function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(`/proc/self/${file}`, "latin1"))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

/** What `ulimit -v` sets, in bytes. It counts every address that is reserved, whether or not memory stands behind it. */
export const ADDRESS_LIMIT = numberIn("limits", /^Max address space +(\d+)/m) ?? Infinity;

export const hasAddressLimit = ADDRESS_LIMIT < Infinity;

export function reservedAddresses(): number {
  return 1024 * (numberIn("status", /^VmSize:\s+(\d+)/m) ?? 0);
}
