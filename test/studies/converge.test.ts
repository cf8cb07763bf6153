import { expect, test } from "vitest";
import { converge } from "../../src/studies/converge.js";
import { box, JOULES, TILTED_BEAM } from "../run/review/samples.js";
import { temporaryFolder } from "../support/cli.js";
import { PACKET, SOLITON } from "../support/run-files.js";
import { maxDifference, solve } from "../support/solve.js";

const study = (runFile, refine, set) => converge(runFile, { refine, levels: 3, set, out: temporaryFolder() });
const withoutExact = ({ exact, ...rest }) => ({ ...rest, initial: exact });
const method = (scheme, options) => ({ method: { scheme, ...options } });

test.each([
  ["time", 2, SOLITON, { "grid.intervals": 256 }],
  ["time", 4, SOLITON, { "grid.intervals": 256, ...method("split-step", { order: 4, composition: "triple-jump" }) }],
  ["space", 4, SOLITON, { "time.steps": 2000, ...method("crank-nicolson", { space: "compact" }) }],
  ["both", 2, SOLITON, { "grid.intervals": 256, "time.steps": 200, ...method("leapfrog") }],
  ["both", 2, PACKET, { "grid.intervals": [64, 48], ...method("crank-nicolson", { space: "central" }) }],
  ["space", 3, PACKET, { "time.end": 0.05, ...method("galerkin", { degree: 2 }) }],
])("refining %s finds order %i, with and without the exact solution", async (refine, order, runFile, set) => {
  const exact = await study(runFile, refine, set);
  const blind = await study(withoutExact(runFile), refine, set);
  expect([exact.reference, blind.reference, exact.expected_order]).toEqual(["exact", "levels", order]);
  for (const { rows } of [exact, blind]) expect(Math.abs(rows[2].order - order)).toBeLessThan(0.1 * order);
  for (const [level, { error }] of exact.rows.entries()) {
    expect(Math.abs(Math.log(blind.rows[level].error / error))).toBeLessThan(Math.log(1.5));
  }
});

test("an error that the refinement does not touch is pointed out", async () => {
  const { rows, warnings } = await study(PACKET, "time", { "time.steps": 40 });
  expect(rows[2].difference_order).toBeCloseTo(2, 1);
  expect(warnings[0]).toMatch(/stalled.*error in space/);
});

test("a level that is too large is refused before any is run", async () => {
  const notes = [];
  const options = { refine: "space", levels: 12, out: temporaryFolder(), onNote: (note) => notes.push(note) };
  await expect(converge(PACKET, options)).rejects.toThrow(/^--levels: .*memory/);
  expect(notes).toEqual([]);
});

const errorsOf = ({ rows }) => rows.map(({ error }) => error);

test.each([
  ["a beam that aliases on both levels", TILTED_BEAM, "both", /^initial\.u oscillates/],
  [
    "a lattice that aliases, in 2D",
    box(2, { "equation.potential": "cos(25*y)" }),
    "time",
    /^equation\.potential oscillates/,
  ],
  ["a run in which nothing can change", JOULES, "time", /^Nothing can change/],
])("%s gets its warning and no estimate", async (_, runFile, refine, warning) => {
  const found = await converge(runFile, { refine, levels: 2, out: temporaryFolder() });
  expect(errorsOf(found)).toEqual([null, null]);
  expect(found.warnings[0]).toMatch(/^No error is estimated: even the finest level has a warning/);
  for (const { warnings } of [found, ...found.rows]) expect(warnings).toContainEqual(expect.stringMatching(warning));
});

test("a warning that finer levels lose is shown with its level, and the estimate stands", async () => {
  const found = await study(withoutExact(SOLITON), "both", { "grid.intervals": 64 });
  expect(found.warnings).toEqual([expect.stringMatching(/^Level 1, but no finer one: At t = 0 the spectrum/)]);
  expect(found.rows.map(({ warnings }) => warnings.length)).toEqual([1, 0, 0]);
  expect(found.rows[2].error).toBeLessThan(1e-3);
});

test("a warning from the middle of a run is shown", async () => {
  const roundTrip = box(1, {
    "initial.u": "sech(2*x)*exp(2*i*pi*x)",
    "equation.nonlinearity": "-4*rho",
    "grid.intervals": 256,
    time: { end: "8/pi", steps: 200 },
  });
  expect((await study(roundTrip, "time")).warnings).toContainEqual(expect.stringMatching(/reached the edge/));
});

test.each([
  [
    0.5,
    { grid: { x: [-8, 8], intervals: 16 }, equation: { kinetic: 0.5, potential: "x^2/2" }, ground_state: { mass: 1 } },
    "space",
  ],
  [
    1.5,
    {
      grid: { x: [-6, 6], y: [-5, 5], intervals: 12, boundary: "dirichlet" },
      equation: { kinetic: 0.5, potential: "x^2/2 + 2*y^2" },
    },
    "both",
  ],
])("a ground state of energy %d is refined in space", async (energy, runFile, refine) => {
  const { rows, ...found } = await study(runFile, refine);
  expect(found).toMatchObject({ refine: "space", scheme: "ground-state", reference: "levels" });
  expect(rows[2].energy).toBeCloseTo(energy, 10);
  expect(rows[1].energy_difference / Math.abs(rows[0].energy - energy)).toBeCloseTo(1, 1);
  expect(rows[2].error).toBeLessThan(1e-4);
  await expect(study(runFile, "time")).rejects.toThrow(/^--refine: .*ground state.*--refine space/);
});

test("the estimate for a short pulse covers the true error", async () => {
  const kicked = {
    grid: { x: [-30, 30], intervals: 128 },
    equation: { kinetic: 0.5, potential: "10*x*(t > 2.26)*(t < 2.36)" },
    initial: { u: "exp(-x^2/8)" },
    time: { end: 5, tolerance: 1e-4 },
  };
  const { rows } = await study(kicked, "time");
  const fieldAt = async (tolerance) => (await solve(kicked, { set: { "time.tolerance": tolerance } })).fields.u;
  const error = maxDifference(await fieldAt(1e-4), await fieldAt(1e-9));
  expect(Math.abs(Math.log(rows[0].error / error))).toBeLessThan(Math.log(2));
});

test("a wall that the steps leak through gets no estimate, though its order looks right", async () => {
  const wall = {
    grid: { x: [-40, 40], intervals: 800 },
    equation: { kinetic: 0.5, potential: "5000*(x > 0)*(x < 2) - 0.2*i*max(abs(x) - 30, 0)^2" },
    initial: { u: "exp(-(x + 10)^2/8 + 3*i*x)" },
    time: { end: 7, steps: 700 },
  };
  const found = await study(wall, "time");
  expect(found.rows[2].difference_order).toBeCloseTo(2, 0);
  expect(errorsOf(found)).toEqual([null, null, null]);
  expect(found.warnings.filter((warning) => /has proved too long/.test(warning))).toHaveLength(1);
});
