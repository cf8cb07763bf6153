import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, run } from "../../src/index.js";
import { withSettings } from "../../src/problem/settings.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { temporaryFolder } from "../support/cli.js";
import { withJitter } from "../support/jitter.js";
import { solve } from "../support/solve.js";
import {
  expectGoodAdvice,
  FAST_BARRIER,
  forcedBy,
  HARD_WALL,
  spreadingWith,
  stepWarningsOf,
  trappedWith,
  wallAcross,
} from "./guard.js";

const PLANE = { y: [-8, 8], intervals: [16, 64] };
const STRIP = { x: [0, 1], intervals: [4, 192] };

test.each([
  ["order 1", wallAcross("x", { intervals: 192 }, { order: 1 })],
  ["order 4", { ...HARD_WALL, runFile: withSettings(HARD_WALL.runFile, { "method.order": 4 }) }],
  ["a linear flow by Crank-Nicolson", wallAcross("x", { intervals: 192 }, { linear: "crank-nicolson" })],
  ["ADI, split", wallAcross("y", STRIP, { scheme: "adi", phase: "split" })],
  ["rows along it", wallAcross("y", { x: [0, 1], intervals: [4, 96] })],
  ["3D", wallAcross("z", { x: [0, 1], y: [0, 1], intervals: [4, 4, 96] })],
])("a hard wall with %s", (_, sample) => expectGoodAdvice(sample));

test.each([
  [{ scheme: "crank-nicolson", space: "compact" }, PLANE],
  [{ scheme: "semi-implicit" }, {}],
  [{ scheme: "semi-implicit" }, PLANE],
  [{ scheme: "hopscotch", nonlinear: "extrapolated" }, {}],
  [{ scheme: "galerkin" }, { ...PLANE, intervals: [8, 24] }],
])("a constant potential with %j on %j", (method, grid) => expectGoodAdvice(spreadingWith(method, grid)));

test("a constant part of g with ablowitz-ladik", () => {
  const { runFile, ...rest } = spreadingWith({ scheme: "ablowitz-ladik" });
  const equation = { kinetic: 0.5, nonlinearity: "60 + 1e-9*rho" };
  return expectGoodAdvice({ ...rest, runFile: { ...runFile, equation } });
});

test.each([{ scheme: "runge-kutta" }, { scheme: "leapfrog" }, { scheme: "crank-nicolson" }, { order: 4 }])(
  "a narrow pulse with %j",
  (method) => {
    const { runFile, ...rest } = forcedBy("exp(-((t - 1.2345)/1e-4)^2)/(1e-3*sqrt(pi))", 0.1, method);
    return expectGoodAdvice({ ...rest, runFile: withSettings(runFile, { "time.steps": 400, "grid.x": [-16, 16] }) });
  },
);

test("a fast barrier", () => expectGoodAdvice(FAST_BARRIER));

test("a trap with the triple jump", () => expectGoodAdvice(trappedWith({ order: 4, composition: "triple-jump" }, 120)));

test("a thin wall is found in a grid of which a probe sees little", async () => {
  const { runFile } = wallAcross("z", { x: [-12, 12], y: [-12, 12], intervals: [32, 32, 96] });
  const set = { "initial.u": "exp(-x^2 - y^2 - (z + 1.5)^2/2 + 3*i*z)", time: { end: 0.4, steps: 40 } };
  expect(stepWarningsOf((await solve(runFile, { set })).summary)).toHaveLength(1);
});

test.each([
  ["a wall", withSettings(wallAcross("y", STRIP).runFile, { time: { end: 1.2, steps: 120 } })],
  [
    "a potential",
    withSettings(spreadingWith({ scheme: "adi", phase: "factored" }, PLANE).runFile, {
      "equation.potential": "60 + y*(t > 0.7)",
    }),
  ],
])("the estimates for %s have the same bits on all threads and back ends, and after resumes", async (_, runFile) => {
  const folder = temporaryFolder();
  async function findingsOf(name, options, stops = 0) {
    const out = join(folder, `${name}.h5`);
    const stop = (left) => (left > 0 ? { signal: AbortSignal.abort() } : {});
    let summary = await run(runFile, { out, ...options, ...stop(stops) });
    for (let left = stops - 1; left >= 0; left--) summary = await resume(out, { ...options, ...stop(left) });
    return [summary.warnings, (await readCheckpoint(out)).record.standing.guard];
  }
  const expected = await findingsOf("plain", { threads: 1 });
  expect(stepWarningsOf({ warnings: expected[0] })).not.toEqual([]);
  expect(await withJitter(3, () => findingsOf("threads", { threads: 3 }), 1)).toEqual(expected);
  for (const backend of BACKENDS_HERE) expect(await findingsOf(backend, { threads: 1, backend })).toEqual(expected);
  expect(await findingsOf("resumed", { threads: 1 }, 9)).toEqual(expected);
});
