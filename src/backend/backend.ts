/** The native back ends, widest first. */
export const NATIVE_BACKENDS = ["avx512", "avx2", "native128"] as const;
export const BACKENDS = [...NATIVE_BACKENDS, "wasm"] as const;

export type NativeName = (typeof NATIVE_BACKENDS)[number];
export type BackendName = (typeof BACKENDS)[number];
/** `auto` is the widest that can be had. */
export type BackendChoice = BackendName | "auto";

/** The complex numbers in a vector. */
export const LANES: Readonly<Record<BackendName, number>> = { avx512: 4, avx2: 2, native128: 1, wasm: 1 };

export interface NativeBackend {
  name: NativeName;
  /** The file of each folder's addon. */
  addons: Readonly<Record<string, string>>;
}

/** Kernels that are ready to load. Plain data, so it can go to other threads. */
export type Backend = NativeBackend | { name: "wasm" };

export const WASM: Backend = { name: "wasm" };
