import FFT from "fft.js";
import { describe, expect, test } from "vitest";
import { supercontinuum } from "../../../scripts/bench/problems.js";
import { distance } from "../../../src/studies/distance.js";
import { EVOLUTIONS, evolving } from "../../equation/evolutions.js";
import { solve } from "../../support/solve.js";

const METHOD = { scheme: "interaction-picture" };

test.each(EVOLUTIONS)("$name converges at order 4 with fixed steps", async (evolution) => {
  const solutions = [];
  for (const steps of [100, 200, 400])
    solutions.push(await solve(evolving(evolution, METHOD, { steps }), { threads: 1 }));
  const observed = Math.log2(distance(solutions[0], solutions[1]) / distance(solutions[1], solutions[2]));
  expect(Math.abs(observed - 4), `order ${observed}`).toBeLessThan(0.2);
});

// Dudley, Genty and Coen (2006). The values are from an independent NumPy computation on this grid.
test("the supercontinuum", async () => {
  const { fields, axes, diagnostics } = await solve(supercontinuum(1e-8));
  const [{ from, spacing, points }] = axes;
  const power = Array.from({ length: points }, (_, j) => fields.u[2 * j] ** 2 + fields.u[2 * j + 1] ** 2);
  const [energy, peak] = [diagnostics.mass.at(-1), Math.max(...power)];
  const found = {
    energy,
    delay: power.reduce((sum, each, j) => sum + each * (from + j * spacing) * spacing, 0) / energy,
    k: meanWavenumber(fields.u, spacing),
    peak,
    peakDelay: from + power.indexOf(peak) * spacing,
  };
  const expected = { energy: 517.3986, delay: 1.755273, k: 55.47575, peak: 4823.0, peakDelay: 3.3447 };
  for (const [name, value] of Object.entries(expected))
    expect(Math.abs(found[name] / value - 1), name).toBeLessThan(1e-4);
});

function meanWavenumber(u, spacing) {
  const points = u.length / 2;
  const transform = new FFT(points);
  const modes = transform.createComplexArray();
  transform.transform(modes, u);
  let [sum, moment] = [0, 0];
  for (let m = 0; m < points; m++) {
    const power = modes[2 * m] ** 2 + modes[2 * m + 1] ** 2;
    sum += power;
    moment += power * (2 * m < points ? m : m - points);
  }
  return ((moment / sum) * 2 * Math.PI) / (points * spacing);
}

describe("over the seeds 1 to 200", () => {
  /** Expects each of the `measure`s of a path to have its mean within 4 standard errors. */
  async function expectMeans(runFile, measure, expected) {
    const samples = [];
    for (let seed = 1; seed <= 200; seed++)
      samples.push(
        measure(await solve({ ...runFile, seed, method: METHOD, output: { snapshots: 1 } }, { threads: 1 })),
      );
    for (const [index, value] of expected.entries()) {
      const values = samples.map((sample) => sample[index]);
      const mean = values.reduce((sum, each) => sum + each) / values.length;
      const variance = values.reduce((sum, each) => sum + (each - mean) ** 2, 0) / (values.length - 1);
      expect(Math.abs(mean - value)).toBeLessThan(4 * Math.sqrt(variance / values.length));
    }
  }

  test("a damped field that noise drives has the density 1/(2 dV)", () =>
    expectMeans(
      {
        grid: { x: [0, 4], intervals: 16 },
        equation: { kinetic: 0, potential: "-i", source: "eta" },
        noise: { eta: { kind: "complex" } },
        initial: { u: 0 },
        time: { end: 8, steps: 160 },
      },
      ({ diagnostics }) => [diagnostics.mass.at(-1) / 4],
      [1 / (2 * 0.25)],
    ));

  test.each([
    ["in the linear part", "xi"],
    ["in the stages", "xi*(x < 9)"],
  ])("noise in V, %s, keeps each mass and damps the mean field as exp(-t/2)", (_, potential) =>
    expectMeans(
      {
        grid: { x: [0, 4], intervals: 8 },
        equation: { kinetic: 0, potential },
        noise: { xi: { kind: "real", spatial: false } },
        initial: { u: 1 },
        time: { end: 1, steps: 200 },
      },
      ({ fields: { u } }) => {
        expect(Math.hypot(u[0], u[1])).toBeCloseTo(1, 4);
        return [u[0], u[1]];
      },
      [Math.exp(-1 / 2), 0],
    ),
  );
});
