import { expect, test } from "vitest";
import { SHARED_LENGTH } from "../../src/operators/spectral/choose-fft.js";
import { solve } from "../support/solve.js";
import { findPython, need } from "../support/tools.js";
import { allCases, compareWithNumPy } from "./observables.js";

const cases = await allCases();

test("observables agree with NumPy in every variant of every scheme, on every boundary", async (context) => {
  const largest = await compareWithNumPy(need(context, findPython("numpy"), "NumPy"), cases);
  console.log(`${cases.length} cases; the largest difference is ${largest}`);
});

const byForm = new Map(cases.filter(({ plan }) => plan).map((each) => [`${each.form} ${each.boundary}`, each]));

test.each([...byForm.values()])("observables have the same bits on 3 threads: $name", async ({ runFile, plan }) => {
  const dimensions = runFile.grid.boundary.length;
  const intervals = [plan.mostThreads === 1 ? SHARED_LENGTH : 4000, 64, 32][dimensions - 1];
  // The spacing of a line stays, and with it the stable step.
  const x = dimensions === 1 ? [-intervals / 6, intervals / 6] : runFile.grid.x;
  const set = { "grid.intervals": intervals, "grid.x": x };
  const [alone, shared] = [await solve(runFile, { set, threads: 1 }), await solve(runFile, { set, threads: 3 })];
  expect(shared.summary.threads).toBeGreaterThan(1);
  expect(shared.diagnostics).toEqual(alone.diagnostics);
});
