import { readFileSync } from "node:fs";
import { packagePath } from "../installation.js";
import type { Kernels } from "./kernels.generated.js";

export type { Kernels };

const modules = new Map<string, WebAssembly.Module>();

function instantiate(name: string, memory: WebAssembly.Memory): WebAssembly.Exports {
  const module = modules.get(name) ?? new WebAssembly.Module(readFileSync(packagePath(`dist/kernels/${name}.wasm`)));
  modules.set(name, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports;
}

/** Binds each module of kernels to `memory` when it is first asked for. */
export function kernelLoader(memory: WebAssembly.Memory): <Name extends keyof Kernels>(name: Name) => Kernels[Name] {
  const loaded: Partial<Kernels> = {};
  return (name) => {
    loaded[name] ??= instantiate(name, memory) as unknown as Kernels[typeof name];
    return loaded[name] as Kernels[typeof name];
  };
}
