import { setEnvironmentData } from "node:worker_threads";
import { expect } from "vitest";
import { packagePath } from "../../src/installation.js";

const PRELOAD = `--require ${JSON.stringify(packagePath("test/support/jitter-preload.cjs"))}`;

/** Calls `start`, whose one run must have exactly so many threads. They sleep at random after their barriers. */
export async function withJitter(threads, start, seed = 1) {
  const waits = new Int32Array(new SharedArrayBuffer(4 * (threads + 1)));
  const { NODE_OPTIONS = "" } = process.env;
  setEnvironmentData("jitter", { bundle: packagePath("dist/workers/solver.cjs"), seed, waits });
  process.env.NODE_OPTIONS = `${NODE_OPTIONS} ${PRELOAD}`;
  try {
    const result = await start();
    expect(waits.filter((count) => count > 0).length, "threads that met the jitter").toBe(threads);
    return result;
  } finally {
    process.env.NODE_OPTIONS = NODE_OPTIONS;
  }
}
