import { expect, it } from "vitest";
import { BACKENDS_HERE } from "../../support/backends.js";
import { expectSameInPieces, expectSameOnThreads } from "../invariance.js";
import { find, MINIMA, SMALL_SEARCHES, trap } from "./problems.js";

const expectLevels = (found, levels) => expect(found).toEqual(levels.map((level) => expect.closeTo(level, 9)));

it.each(MINIMA)("finds $name with no guess", async ({ runFile, energy }) => {
  const { summary } = await find(runFile);
  expect(summary.energy).toBeCloseTo(energy, 8);
  expect(summary.warnings).toEqual([]);
  if (runFile.fields) expect(summary.starts).toBeUndefined();
  else expect(Math.min(...summary.starts.map((start) => start.energy))).toBeCloseTo(energy, 8);
});

it("gives each component its mass and chemical potential", async () => {
  const equation = { components: ["a", "b"], potential: { a: "x^2/2", b: "2*x^2 + 3" } };
  const { summary } = await find(trap(1, 64, equation, { mass: { a: 2, b: 0.5 } }));
  expectLevels([...Object.values(summary.chemical_potentials), summary.energy], [0.5, 4, 3]);
});

it("finds the levels under rotation", async () => {
  const { summary, times } = await find(trap(2, 36, { rotation: 0.3 }, { states: 6 }, 7));
  expectLevels(summary.energies, [1, 1.7, 2.3, 2.4, 3, 3.1]);
  expect(times).toEqual([0, 1, 2, 3, 4, 5]);
});

it("finds the levels between high walls", async () => {
  const { summary } = await find(trap(1, 200, { potential: "abs(x) > 0.495 ? 1e30 : 0" }, { states: 3 }, 1));
  // The lowest eigenvalue of the Fourier second derivative on the 99 inner points, from NumPy's eigvalsh.
  expect(summary.energies[0]).toBeCloseTo(4.958574598593, 9);
  expect(summary.energies[2] / summary.energies[0]).toBeCloseTo(9, 1);
});

it("keeps the node of a dark soliton that is given", async () => {
  const runFile = {
    ...trap(1, 128, { nonlinearity: "30*rho" }, { guess: "as-given" }),
    initial: { u: "tanh(x)*exp(-x^2/8)" },
  };
  const { fields, summary } = await find(runFile);
  expect(Math.abs(fields.u[2 * 64])).toBeLessThan(1e-14);
  expect(fields.u[2 * 72]).toBeGreaterThan(0.3);
  expect(summary).toMatchObject({ status: "completed", warnings: [] });
});

const pair = (equation, goal) => trap(1, 32, { components: ["a", "b"], ...equation }, goal);

it.each([
  [
    /ground_state.mass: .*exchanges mass between a and b/,
    pair({ coupling: { a: "b", b: "a" } }, { mass: { a: 1, b: 1 } }),
  ],
  [/ground_state.mass.b: missing/, pair({}, { mass: { a: 1 } })],
  [/equation.coupling: .*energy/, pair({ coupling: { a: "b", b: "2*a" } })],
  [/equation.coupling: it changes the total mass/, pair({ coupling: { a: "conj(b)", b: "conj(a)" } })],
  [/equation.damping: .*loss/, trap(1, 32, { damping: 0.1 })],
  [/equation.dispersion: .*no ground state/, trap(1, 32, { dispersion: "k^3" })],
  [/ground_state.states: it needs a linear equation/, trap(1, 32, { nonlinearity: "rho" }, { states: 2 })],
  [/ground_state.guess: .*initial.u is missing/, trap(1, 32, {}, { guess: "as-given" })],
  [/the rotation outruns the trap/, trap(2, 16, { rotation: 1.1 })],
])("refuses: %s", (message, runFile) => expect(find(runFile)).rejects.toThrow(message));

it.each(SMALL_SEARCHES)("$name: stops, back ends and threads change no bit", async ({ runFile }) => {
  await expectSameInPieces(runFile, BACKENDS_HERE, 36);
  await expectSameOnThreads(runFile, [3]);
});
