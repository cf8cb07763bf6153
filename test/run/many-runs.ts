// A program that calls the library many times, in a process of its own so that nothing else changes its size.
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { packagePath } from "../../src/installation.js";
import { start, temporaryFolder } from "../support/cli.js";

const PROGRAM = `
import { readdirSync } from "node:fs";
const { openResult, run } = await import(${JSON.stringify(pathToFileURL(packagePath("dist/index.js")))});
const { count, intervals, ...options } = JSON.parse(process.argv[1]);
const runFile = {
  grid: { x: [-8, 8], y: [-8, 8], intervals },
  equation: { kinetic: 0.5 },
  initial: { u: "exp(-x^2-y^2)" },
  time: { end: 0.01, steps: 1 },
  output: { snapshots: 1 },
};
const sizes = [];
for (let done = 0; done < count; done++) {
  const summary = await run(runFile, { ...options, out: "run.h5", force: true });
  if (summary.threads !== options.threads) throw new Error(summary.threads + " threads ran");
  const result = await openResult(summary.output);
  result.read("u", -1, { x: 0 });
  result.close();
  const [threads, files] = ["task", "fd"].map((name) => readdirSync("/proc/self/" + name).length);
  sizes.push({ bytes: process.memoryUsage.rss(), threads, files });
}
console.log(JSON.stringify(sizes));`;

/** Compares the last third of the runs with the first, since garbage makes the size rise and fall. */
export async function expectNoGrowth(options) {
  const words = ["--input-type=module", "-e", PROGRAM, JSON.stringify(options)];
  const outcome = await start(process.execPath, words, { cwd: temporaryFolder() }).finished;
  expect(outcome.code, outcome.stderr).toBe(0);
  const sizes = outcome.json;
  const third = Math.floor(sizes.length / 3);
  const largest = (part, name) => Math.max(...part.map((size) => size[name]));
  const growth = (name) => largest(sizes.slice(-third), name) - largest(sizes.slice(0, third), name);
  expect(growth("threads")).toBeLessThanOrEqual(0);
  expect(growth("files")).toBeLessThanOrEqual(0);
  expect(growth("bytes") / 2 ** 20).toBeLessThan(32);
}
