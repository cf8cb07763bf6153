import { join } from "node:path";
import { run } from "../../src/run/run.js";
import { temporaryFolder } from "../support/cli.js";

/** Runs a free equation that barely moves, unless `more` says otherwise, and gives the result's path. */
export async function resultOf(grid, u, more = {}) {
  const file = join(temporaryFolder(), "result.h5");
  const runFile = { grid, equation: { kinetic: 1e-12 }, initial: { u }, time: { end: 1, steps: 2 }, ...more };
  await run({ ...runFile, output: { ...more.output, file } }, { threads: 1 });
  return file;
}
