import { expect, test } from "vitest";
import { resolveProblem } from "../../../src/problem/resolve.js";
import { withSettings } from "../../../src/problem/settings.js";
import { check } from "../../../src/run/check.js";
import { isGroundState } from "../../../src/run/prepare.js";
import { review } from "../../../src/run/review/review.js";
import { selectScheme } from "../../../src/schemes/select.js";
import { solve } from "../../support/solve.js";
import { box, CONSTANT_NONLINEARITY, JOULES, LENS, SOUND, TILTED_BEAM, WARNED } from "./samples.js";

async function warningsOf(runFile) {
  const problem = await resolveProblem(runFile, { groundState: isGroundState(runFile) });
  return review({ problem, plan: selectScheme(problem).plan }).map(([, message]) => message);
}

const advisedIntervals = (warning) => JSON.parse(/at least (\[.*\]|\d+)/.exec(warning)[1]);

/** The mean and the root mean square of x, weighted by the density. */
function moments({ fields: { u }, axes: [{ from, spacing, points }] }) {
  const sums = [0, 0, 0];
  for (let j = 0; j < points; j++)
    for (const power of [0, 1, 2]) sums[power] += (u[2 * j] ** 2 + u[2 * j + 1] ** 2) * (from + j * spacing) ** power;
  return { mean: sums[1] / sums[0], rms: Math.sqrt(sums[2] / sums[0]) };
}

test.each(WARNED)("%s is warned of", async (_, runFile, warning) => {
  expect(await warningsOf(runFile)).toEqual([expect.stringMatching(warning)]);
});

test.each(SOUND)("%s raises no alarm", async (_, runFile) => {
  expect(await warningsOf(runFile)).toEqual([]);
});

test.each(WARNED.filter(([, , { source }]) => source.includes("at least")))(
  "the intervals advised for %s are enough",
  async (_, runFile) => {
    const [warning] = await warningsOf(runFile);
    expect(await warningsOf(withSettings(runFile, { "grid.intervals": advisedIntervals(warning) }))).toEqual([]);
  },
);

test.each([
  ["a tilted beam", TILTED_BEAM],
  ["a lens", withSettings(LENS, { "time.steps": 1 })],
  ["joules", JOULES],
  ["a constant nonlinearity", CONSTANT_NONLINEARITY],
])("check and run both warn of %s", async (_, runFile) => {
  const expected = await warningsOf(runFile);
  expect((await check(runFile)).warnings).toEqual(expected);
  expect((await solve(runFile)).summary.warnings[0]).toBe(expected[0]);
});

test("with the advised intervals a tilted beam ends at theta z", async () => {
  const [warning] = await warningsOf(TILTED_BEAM);
  const solution = await solve(TILTED_BEAM, { set: { "grid.intervals": advisedIntervals(warning) } });
  expect(solution.summary.warnings).toEqual([]);
  expect(moments(solution).mean).toBeCloseTo((0.5 * Math.PI) / 180, 8);
});

test("with the advised intervals a lens focuses to its Gaussian waist", async () => {
  const spectral = withSettings(LENS, { "method.scheme": "split-step", "time.steps": 1 });
  const [warning] = await warningsOf(spectral);
  const solution = await solve(spectral, { set: { "grid.intervals": advisedIntervals(warning) } });
  expect((2 * moments(solution).rms) / ((500e-9 * 0.1) / (Math.PI * 1e-3))).toBeCloseTo(1, 2);
});

test("with the advised hbar the atom crosses its trap", async () => {
  const solution = await solve(JOULES, { set: { "equation.hbar": "hbar" } });
  expect(solution.summary.warnings).toEqual([]);
  expect(moments(solution).mean / 1e-6).toBeCloseTo(-1, 4);
});

test("a very long formula takes bounded work, and raises no alarm", async () => {
  const terms = Array.from({ length: 400 }, (_, n) => `cos(${(n % 7) + 1}*x+${n}*y/99)*sech(x-${n}/99)`);
  const began = performance.now();
  expect(await warningsOf(box(2, { "equation.potential": terms.join("+") }))).toEqual([]);
  expect(performance.now() - began).toBeLessThan(5000);
});
