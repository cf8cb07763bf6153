import { systemError } from "../errors.js";
import { formatBytes } from "../units.js";

/** A byte offset into the shared memory. It can pass 2^31, so never apply `>>` or `|` to one. */
export type Address = number;

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
export const CACHE_LINE = 64;

/** All that 32-bit WebAssembly can address. */
export const MEMORY_LIMIT = PAGE_BYTES * MOST_PAGES;

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function createMemory(bytes: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES), maximum: MOST_PAGES, shared: true });
  } catch {
    throw systemError(
      `the system refused ${formatBytes(bytes)} of memory. WebAssembly also reserves 10 GiB of addresses: check "ulimit -v".`,
    );
  }
}

/** Makes the memory at least `bytes` long, as seen from this thread. */
export function growMemory(memory: WebAssembly.Memory, bytes: number): void {
  if (bytes > MEMORY_LIMIT) {
    throw systemError(`the run needs ${formatBytes(bytes)}, above the limit of 4 GiB. Use fewer grid.intervals.`);
  }
  // Growing by nothing brings this thread's buffer up to date with what another thread added.
  const missingPages = Math.ceil(bytes / PAGE_BYTES) - memory.grow(0);
  if (missingPages > 0) memory.grow(missingPages);
}
