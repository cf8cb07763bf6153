// Kept light, so that the command line can start the writer before it loads anything else.
import { Worker } from "node:worker_threads";
import { packagePath } from "../installation.js";
import {
  hasAddressLimit,
  LIBRARY_BYTES,
  requireAddresses,
  THREAD_ADDRESSES,
  THREAD_LIMITS,
  wasmAddresses,
} from "../system/addresses.js";

let spare: Worker | undefined;
let isReusing = false;

function newWorker(): Worker {
  requireAddresses(THREAD_ADDRESSES + wasmAddresses(LIBRARY_BYTES), "the thread that writes results");
  const worker = new Worker(packagePath("dist/workers/writer.cjs"), {
    execArgv: [],
    // The thread makes only short-lived objects; left alone, its heap would grow by tens of megabytes.
    resourceLimits: { ...THREAD_LIMITS, maxYoungGenerationSizeMb: 4 },
  });
  worker.unref();
  return worker;
}

/** Loading HDF5 takes longer than a small run, so it pays to begin early. A thread that is never used does no harm. */
export function startWriterEarly(): void {
  // Under a limit, the run is first to say whether it fits.
  if (hasAddressLimit) return;
  // If it dies, the store starts another and reports what happens to that.
  spare ??= newWorker().on("error", forgetSpare).on("exit", forgetSpare);
}

export function takeWriterThread(): Worker {
  const worker = spare?.off("error", forgetSpare).off("exit", forgetSpare) ?? newWorker();
  forgetSpare();
  return worker;
}

/** For a process of many small runs. A thread that lives on may keep their memory, so the caller must switch this off now and then. */
export function reuseWriterThreads(isWanted: boolean): void {
  isReusing = isWanted;
}

/** Offers a sound and idle thread to the next run. False if it is not wanted. */
export function returnWriterThread(worker: Worker): boolean {
  if (!isReusing || spare) return false;
  spare = worker.on("error", forgetSpare).on("exit", forgetSpare);
  return true;
}

function forgetSpare(): void {
  spare = undefined;
}
