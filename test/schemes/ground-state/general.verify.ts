import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { groundState } from "../../../src/run/run.js";
import { solve } from "../../support/solve.js";
import { find, MINIMA, trap } from "./problems.js";

const folder = mkdtempSync(join(tmpdir(), "psigrid-states-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function expectAtRest(runFile, file, choice = {}) {
  const names = runFile.equation.components ?? ["u"];
  const initial = Object.fromEntries(names.map((name) => [name, { file, ...choice }]));
  let first;
  const { fields } = await solve(
    {
      ...runFile,
      initial,
      time: { end: 1, steps: 50 },
      method: { scheme: "split-step", order: 4 },
      output: { snapshots: 1 },
    },
    { threads: 1, onSnapshot: (_, now) => (first ??= structuredClone(now)) },
  );
  const densityAt = (u, at) => u[at] ** 2 + u[at + 1] ** 2;
  let change = 0;
  for (const name of names)
    for (let at = 0; at < first[name].length; at += 2)
      change = Math.max(change, Math.abs(densityAt(fields[name], at) - densityAt(first[name], at)));
  expect(change).toBeLessThan(1e-6);
  return first;
}

it.each(MINIMA)("$name keeps its density in a run", async ({ name, runFile }) => {
  const out = join(folder, `${name}.h5`);
  await groundState(runFile, { out, threads: 1 });
  await expectAtRest(runFile, out);
});

it("the oscillator's ten lowest states are orthonormal, and each starts a run", async () => {
  const [runFile, out] = [trap(2, 48, {}, { states: 10 }), join(folder, "levels.h5")];
  const { energies } = await groundState(runFile, { out, threads: 1 });
  expect(energies).toEqual([1, 2, 2, 3, 3, 3, 4, 4, 4, 4].map((level) => expect.closeTo(level, 10)));
  const states = [];
  for (const index of energies.keys()) states.push((await expectAtRest(runFile, out, index ? { index } : {})).u);
  for (const [i, a] of states.entries())
    for (const [j, b] of states.entries())
      expect(a.reduce((sum, part, at) => sum + part * b[at], 0) / 9).toBeCloseTo(Number(i === j), 12);
});

it("the soliton of gravity in free space has u(0) = 1 and mu = -2.453887", async () => {
  const equation = { potential: 0, poisson: { coupling: "-4*pi", boundary: "free" } };
  // Nothing holds the soliton, so only a start that is centred on a grid point leaves its peak there.
  const initial = { u: "exp(-(x^2 + y^2 + z^2)/2)" };
  const { summary } = await find({ ...trap(3, 56, equation, { mass: 3.882765, tolerance: 1e-8 }, 7), initial });
  expect(summary.chemical_potential).toBeCloseTo(-2.453887, 5);
  expect(summary.max_abs.u).toBeCloseTo(1, 5);
});
