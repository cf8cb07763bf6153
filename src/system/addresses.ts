// Living under `ulimit -v`, which counts every address that is reserved, whether or not memory stands behind it.
import { readFileSync } from "node:fs";
import type { ResourceLimits } from "node:worker_threads";
import { systemError } from "../errors.js";
import { formatBytes } from "../units.js";
import { collectGarbage } from "./garbage.js";

const MIB = 2 ** 20;

/** Only Linux has these files, and only Linux enforces the limit. */
function numberIn(file: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(`/proc/self/${file}`, "latin1"))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

export const ADDRESS_LIMIT = numberIn("limits", /^Max address space +(\d+)/m) ?? Infinity;
export const hasAddressLimit = ADDRESS_LIMIT < Infinity;

function reservedAddresses(): number {
  return hasAddressLimit ? 1024 * (numberIn("status", /^VmSize:\s+(\d+)/m) ?? 0) : 0;
}

/** Without this flag, V8 keeps WebAssembly within bounds by reserving `GUARDED_ADDRESSES` for each memory. */
const NO_GUARDS = "--disable-wasm-trap-handler";
const GUARDED_ADDRESSES = 10 * 2 ** 30;
const isGuarded = ![...process.execArgv, ...(process.env.NODE_OPTIONS?.split(/\s+/) ?? [])].includes(NO_GUARDS);

/** The C library reserves this much for each thread's own heap, unless it is told to keep one heap for all. */
const ARENA_ADDRESSES = process.env.MALLOC_ARENA_MAX === "1" ? 0 : 64 * MIB;
/** A worker's code, stack and heap. */
export const THREAD_ADDRESSES = 96 * MIB + ARENA_ADDRESSES;
/** For what comes unannounced: heaps that grow, compiled code, and the threads that Node starts for files. */
const SPARE_ADDRESSES = 192 * MIB + 4 * ARENA_ADDRESSES;
export const PROCESS_ADDRESSES = reservedAddresses() + SPARE_ADDRESSES;

/** V8 would reserve 512 MiB for each thread's machine code, which takes a few. */
export const THREAD_LIMITS: ResourceLimits = hasAddressLimit ? { codeRangeSizeMb: 32 } : {};

/** How far the memory of a WebAssembly library (HDF5, resvg) may grow. V8 reserves all of that at once. */
export const LIBRARY_BYTES = Math.min(2048 * MIB, Math.max(256 * MIB, ADDRESS_LIMIT / 16));

export function wasmAddresses(bytes: number): number {
  return isGuarded ? GUARDED_ADDRESSES : bytes;
}

/** How to start a Node process that reserves few addresses. Undefined if there is no need, or Node is too old. */
export function frugalProcess(): { execArgv: string[]; env: NodeJS.ProcessEnv } | undefined {
  if (!hasAddressLimit || !process.allowedNodeEnvironmentFlags.has(NO_GUARDS)) return undefined;
  return { execArgv: [NO_GUARDS], env: { ...process.env, MALLOC_ARENA_MAX: "1" } };
}

/** What to do about a limit that is too low, whatever the grid. */
export function addressAdvice(): string {
  return isGuarded
    ? `Node reserves 10 GiB for each WebAssembly memory: start it as "node ${NO_GUARDS}" (Node 20.15 or later), or raise the limit.`
    : "Raise the limit.";
}

/** Call it before `bytes` are reserved: V8 ends the process when it cannot get addresses for itself. */
export function requireAddresses(bytes: number, purpose: string): void {
  const needed = (): number => reservedAddresses() + bytes + SPARE_ADDRESSES / 2;
  if (needed() <= ADDRESS_LIMIT) return;
  collectGarbage();
  if (needed() <= ADDRESS_LIMIT) return;
  const sizes = `${formatBytes(needed())} of addresses, but "ulimit -v" allows ${formatBytes(ADDRESS_LIMIT)}`;
  throw systemError(`with ${purpose} this process needs ${sizes}. ${addressAdvice()}`);
}
