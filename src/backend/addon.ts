/** What workers/kernels/simd/binding.h exports. `start` is a view of the first bytes of a team's memory. */
export interface Addon {
  bind(start: Uint8Array, slots: Float64Array): Record<string, () => void>;
  adopt(start: Uint8Array, bytes: number): number;
}

const loaded = new Map<string, object>();

export function loadAddon<Exports = Addon>(path: string, ...flags: [flags?: number]): Exports {
  const module = { exports: loaded.get(path) ?? {} };
  if (!loaded.has(path)) process.dlopen(module, path, ...flags);
  loaded.set(path, module.exports);
  return module.exports as Exports;
}
