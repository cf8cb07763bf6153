import { execFileSync } from "node:child_process";
import { closeSync, openSync, readSync } from "node:fs";
import { type BackendName, NATIVE_BACKENDS, type NativeName } from "./backend.js";

/** The extensions of x86-64 that each back end is compiled for. WebAssembly's vectors need SSE4.1 too. */
const EXTENSIONS: Readonly<Record<NativeName, readonly string[]>> = {
  avx512: ["avx2", "fma", "bmi2", "avx512f", "avx512dq", "avx512vl"],
  avx2: ["avx2", "fma", "bmi2"],
  native128: [],
};

/** Only the first core's: the whole list is slow to read on a large machine. */
function linuxFeatures(): string {
  const start = Buffer.alloc(4096);
  const file = openSync("/proc/cpuinfo", "r");
  try {
    return /^flags\s*:(.*)/m.exec(start.toString("latin1", 0, readSync(file, start)))?.[1] ?? "";
  } finally {
    closeSync(file);
  }
}

function readFeatures(): Set<string> {
  try {
    const list =
      process.platform === "darwin"
        ? execFileSync("/usr/sbin/sysctl", ["-n", "machdep.cpu.features", "machdep.cpu.leaf7_features"]).toString()
        : linuxFeatures();
    return new Set(list.toLowerCase().split(/\s+/));
  } catch {
    return new Set();
  }
}

let features: Set<string> | undefined;

function processorRuns(name: NativeName): boolean {
  return EXTENSIONS[name].every((extension) => {
    features ??= process.arch === "x64" ? readFeatures() : new Set();
    return features.has(extension);
  });
}

/** Those that this processor can run, widest first. */
export function backendsHere(): BackendName[] {
  return [...NATIVE_BACKENDS.filter(processorRuns), "wasm"];
}

/** Never -march=native: the nodes of a cluster differ, and share the cache. */
export function processorFlags(name: NativeName): string[] {
  if (name === "native128") return process.arch === "x64" ? ["-msse4.1"] : [];
  // Tuning for no processor in particular would split wide loads and stores.
  const tuning = name === "avx512" ? ["-mtune=skylake-avx512", "-mprefer-vector-width=512"] : ["-mtune=skylake"];
  return [...EXTENSIONS[name].map((extension) => `-m${extension}`), ...tuning];
}
