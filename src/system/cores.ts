import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { cpuQuota } from "./cgroups.js";

let quota: number | undefined;
let physical: number | undefined;

/** The cores that this process is allowed, with each hardware thread counted as one. */
export function availableCores(): number {
  quota ??= Math.ceil(cpuQuota());
  return Math.min(availableParallelism(), quota);
}

/** The kernel's notation for a set of processors, as in "0-3,8". */
function processorsIn(list: string): number[] {
  return list.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

const readText = (path: string): string => readFileSync(path, "utf8");

/** In that notation. Empty where it cannot be told. */
export function allowedProcessors(read = readText): string {
  try {
    return /^Cpus_allowed_list:\s*(\S+)/m.exec(read("/proc/self/status"))?.[1] ?? "";
  } catch {
    return "";
  }
}

/** On Linux, how many cores the allowed processors lie on. Infinity where that cannot be told. */
export function countPhysicalCores(read = readText): number {
  try {
    const allowed = allowedProcessors(read);
    if (allowed === "") return Infinity;
    const online = processorsIn(read("/sys/devices/system/cpu/online").trim());
    const processors = processorsIn(allowed).filter((index) => online.includes(index));
    const siblingsOf = (index: number): string =>
      read(`/sys/devices/system/cpu/cpu${index}/topology/thread_siblings_list`);
    return new Set(processors.map(siblingsOf)).size || Infinity;
  } catch {
    return Infinity;
  }
}

/** The hardware threads of a core share its vector units, which one thread of ours fills. */
export function physicalCores(): number {
  physical ??= countPhysicalCores();
  return Math.min(availableCores(), physical);
}
