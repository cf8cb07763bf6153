import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { groundState } from "../../../src/run/run.js";
import { solve } from "../../support/solve.js";
import { find, MINIMA, trap } from "./problems.js";

const folder = mkdtempSync(join(tmpdir(), "psigrid-states-"));
afterAll(() => rmSync(folder, { recursive: true }));

const SPLITTING = { time: { end: 1, steps: 50 }, method: { scheme: "split-step", order: 4 } };
const ADAPTIVE = { time: { end: 1, tolerance: 1e-10 }, method: { scheme: "interaction-picture" } };

async function expectAtRest(runFile, file, choice = {}, stepping = SPLITTING) {
  const names = runFile.equation.components ?? ["u"];
  const initial = Object.fromEntries(names.map((name) => [name, { file, ...choice }]));
  let first;
  const { fields } = await solve(
    {
      ...runFile,
      initial,
      ...stepping,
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
  const runFile = { ...trap(3, 56, equation, { mass: 3.882765, tolerance: 1e-8 }, 7), initial };
  const summary = await groundState(runFile, { out: join(folder, "soliton.h5") });
  expect(summary.chemical_potential).toBeCloseTo(-2.453887, 5);
  expect(summary.max_abs.u).toBeCloseTo(1, 5);
  await expectAtRest(runFile, summary.output);
});

// In a field B = 1 the levels are sqrt(5)/2 (2n + |m| + 1) - m/2, in any gauge (Fock 1928).
const FOCK = [0, 1, 2, -1].map((m) => (Math.sqrt(5) / 2) * (Math.abs(m) + 1) - m / 2);

it.each([
  ["under rotation", trap(2, 40, { rotation: 0.3 }, {}, 7), [1, 1.7, 2.3, 2.4, 3, 3.1]],
  ["under rotation in 3D", trap(3, 32, { rotation: 0.3 }, {}, 6.5), [1.5, 2.2, 2.5, 2.8]],
  ["in a magnetic field", trap(2, 48, { vector_potential: ["-y/2", "x/2"] }, {}, 7), FOCK],
  ["in another gauge", trap(2, 64, { vector_potential: ["-y + cos(x)", 0] }, {}, 7), FOCK],
  // The mass doubles, and the least kinetic energy is -1/4, at kx = -1.
  [
    "with dispersion",
    trap(1, 64, { dispersion: "-k^2/4 + k/2" }),
    [0, 1, 2].map((n) => (n + 1 / 2) / Math.SQRT2 - 1 / 4),
  ],
])("the levels %s are exact, and at rest", async (name, problem, levels) => {
  const runFile = { ...problem, ground_state: { states: levels.length } };
  const { energies, output } = await groundState(runFile, { out: join(folder, `${name}.h5`), threads: 1 });
  expect(energies).toEqual(levels.map((level) => expect.closeTo(level, 8)));
  expect((await find(problem)).summary.energy).toBeCloseTo(levels[0], 8);
  for (const index of levels.keys()) await expectAtRest(runFile, output, { index }, ADAPTIVE);
});

it("a lattice of vortices converges to 1e-8, and is at rest", async () => {
  const runFile = {
    ...trap(2, 256, { nonlinearity: "1000*rho", rotation: 0.9 }, { tolerance: 1e-8, guess: "as-given" }, 16),
    initial: { u: "(0.1 + 0.9*(x-0.3 + i*(y-0.1)))*exp(-(x^2+1.1*y^2)/40)" },
  };
  const { residual, invariants, output } = await groundState(runFile, { out: join(folder, "lattice.h5") });
  expect(residual).toBeLessThanOrEqual(1e-8);
  // A vortex gives an atom at most one unit, and in a lattice a third on average.
  expect(invariants.angular_momentum.final).toBeGreaterThan(10);
  await expectAtRest(runFile, output, {}, { ...SPLITTING, time: { end: 1, steps: 200 } });
});
