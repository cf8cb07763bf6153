import type * as H5wasm from "h5wasm/node";
import { requireRoomForLibrary } from "../../system/library-memory.js";

export type Hdf5 = typeof H5wasm;

export interface Patch {
  address: number;
  bytes: Uint8Array;
}

let loaded: Promise<Hdf5> | undefined;

export async function loadHdf5(): Promise<Hdf5> {
  if (!loaded) requireRoomForLibrary("HDF5");
  loaded ??= startHdf5();
  return loaded;
}

/** For the writer thread, whose room was seen to before it started. */
export async function startHdf5(): Promise<Hdf5> {
  const hdf5 = await import("h5wasm/node");
  // Otherwise HDF5 prints its errors and carries on.
  (await hdf5.ready).activate_throwing_error_handler();
  return hdf5;
}

/** Copies into `target`, which starts at `address` in the file, the parts of the patches that fall in it. */
export function applyPatches(target: Uint8Array | Int8Array, address: number, patches: readonly Patch[]): void {
  for (const patch of patches) {
    const from = Math.max(address, patch.address);
    const to = Math.min(address + target.length, patch.address + patch.bytes.length);
    if (from < to) target.set(patch.bytes.subarray(from - patch.address, to - patch.address), from - address);
  }
}

type FileTransfer = (stream: unknown, heap: Int8Array, offset: number, length: number, position: number) => number;

/** The calls of Emscripten's file system through which HDF5 reaches an open file. */
interface FileCalls {
  read: FileTransfer;
  write: FileTransfer;
  ftruncate(): void;
}

/**
 * Runs `edit` and returns what HDF5 would have written, leaving the disk as it was. HDF5 orders its writes for speed,
 * and cannot recover from one that fails, so it never makes one itself.
 */
export function captureWrites(hdf5: Hdf5, edit: () => void): Patch[] {
  const calls = hdf5.FS as unknown as FileCalls;
  const { read, write, ftruncate } = calls;
  const patches: Patch[] = [];
  calls.ftruncate = () => {};
  calls.write = (_stream, heap, offset, length, address) => {
    patches.push({ address, bytes: new Uint8Array(heap.slice(offset, offset + length).buffer) });
    return length;
  };
  calls.read = (stream, heap, offset, length, address) => {
    const target = heap.subarray(offset, offset + length).fill(0);
    read(stream, heap, offset, length, address);
    applyPatches(target, address, patches);
    return length;
  };
  try {
    edit();
  } finally {
    Object.assign(calls, { read, write, ftruncate });
  }
  return patches;
}
