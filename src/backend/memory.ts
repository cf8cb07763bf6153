import { systemError } from "../errors.js";
import { requireAddresses, wasmAddresses } from "../system/addresses.js";
import { formatBytes } from "../units.js";
import { loadAddon } from "./addon.js";
import type { Backend, BackendName, NativeBackend } from "./backend.js";

/** A byte offset into the shared memory. It can pass 2^32, so never apply `>>` or `|` to one. */
export type Address = number;

export const CACHE_LINE = 64;
/** What a memory has besides the team's bytes: a page to start on, and room for reads past either end. */
const MARGIN = 3 * 4096;
const WASM_PAGE = 65536;
const MOST_WASM_PAGES = 65536;

/** A team's one memory, of a fixed size, and the back end whose kernels work on it. It can go to other threads. */
export type Memory = {
  buffer: SharedArrayBuffer;
  /** The team's bytes start here, on a page. So address 0 stays free, and kernels can take it to mean "absent". */
  first: Address;
  bytes: number;
  /** For copies of fields on their way to the disk. No kernel works on it. */
  staging: SharedArrayBuffer;
} & ({ backend: NativeBackend; wasm?: undefined } | { backend: { name: "wasm" }; wasm: WebAssembly.Memory });

/** The most bytes that a team can have. WebAssembly's addresses have 32 bits. */
export function memoryLimit(backend: BackendName): number {
  return backend === "wasm" ? WASM_PAGE * MOST_WASM_PAGES - MARGIN : Infinity;
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function allocating<Value>(bytes: number, addresses: number, create: () => Value): Value {
  requireAddresses(addresses, "the fields");
  try {
    return create();
  } catch {
    throw systemError(
      `the system refused ${formatBytes(bytes)} of memory. Close other programs, or use fewer grid.intervals.`,
    );
  }
}

/** Asks for large pages, and gives the first address after 0 that starts a page. */
const adopt = ({ addons }: NativeBackend, buffer: SharedArrayBuffer): Address =>
  loadAddon(addons.pointwise).adopt(new Uint8Array(buffer, 0, 1), buffer.byteLength);

/** Zeroed. Pages cost nothing until they are touched. */
export function createMemory(backend: Backend, bytes: number, stagingBytes = 0): Memory {
  const staging = allocating(stagingBytes, stagingBytes, () => new SharedArrayBuffer(stagingBytes));
  if (backend.name === "wasm") {
    const pages = Math.ceil((bytes + MARGIN) / WASM_PAGE);
    const wasm = allocating(
      bytes,
      wasmAddresses(bytes),
      () => new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }),
    );
    return { backend, wasm, buffer: wasm.buffer as unknown as SharedArrayBuffer, first: 4096, bytes, staging };
  }
  const buffer = allocating(bytes, bytes, () => new SharedArrayBuffer(bytes + MARGIN));
  if (stagingBytes > MARGIN) adopt(backend, staging);
  return { backend, buffer, first: adopt(backend, buffer) + 4096, bytes, staging };
}
