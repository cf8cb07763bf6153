import { readFileSync } from "node:fs";
import { packagePath } from "../installation.js";
import { loadAddon } from "./addon.js";
import { FOLDERS, type Kernels, SLOTS, STUBS } from "./kernels.generated.js";
import type { Memory } from "./memory.js";

export type { Kernels };

/** Gives the entry points of `workers/kernels/<folder>/<name>.ts`. */
export type KernelLoader = <Name extends keyof Kernels>(name: Name) => Kernels[Name];

const modules = new Map<string, WebAssembly.Module>();

function wasmKernels(name: keyof Kernels, memory: WebAssembly.Memory): unknown {
  const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(packagePath(`dist/kernels/${name}.wasm`)));
  modules.set(name, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

/** An addon holds a bare pointer to the memory, which must live as long as a kernel can be called. */
const buffersInUse = new WeakMap<Float64Array, SharedArrayBuffer>();

function nativeBinder(
  addons: Readonly<Record<string, string>>,
  buffer: SharedArrayBuffer,
): (name: keyof Kernels) => unknown {
  // Shared, since V8 may move the contents of a small plain array. The spare room keeps threads off each other's cache lines.
  const slots = new Float64Array(new SharedArrayBuffer(8 * (SLOTS + 32)), 128, SLOTS);
  buffersInUse.set(slots, buffer);
  const calls: Record<string, Record<string, () => void>> = {};
  return (name) => {
    const folder = FOLDERS[name];
    calls[folder] ??= loadAddon(addons[folder]).bind(new Uint8Array(buffer, 0, 1), slots);
    return STUBS[name](calls[folder], slots);
  };
}

/** Binds each module of kernels to the memory when it is first asked for. The result serves one thread. */
export function kernelLoader(memory: Memory): KernelLoader {
  const bind = memory.wasm
    ? (name: keyof Kernels) => wasmKernels(name, memory.wasm)
    : nativeBinder(memory.backend.addons, memory.buffer);
  const loaded: Partial<Record<keyof Kernels, unknown>> = {};
  return (name) => {
    loaded[name] ??= bind(name);
    return loaded[name] as Kernels[typeof name];
  };
}

/** For a team that only counts bytes: the kernels can be named, but not called. */
export const absentKernels: KernelLoader = (name) => STUBS[name]({}, new Float64Array());
