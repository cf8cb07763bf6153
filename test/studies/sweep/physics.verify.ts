import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sweep } from "../../../src/index.js";
import { loadHdf5 } from "../../../src/storage/hdf5/library.js";
import { psigrid, temporaryFolder } from "../../support/cli.js";
import { example } from "../../support/solve.js";
import { exactTransmission } from "./barrier.js";

test("one sweep draws the transmission of a square barrier, within 1% of the exact curve", async () => {
  const command = ["sweep", example("square-barrier"), "--vary", "parameters.E=linspace(0.5,3,11)", "--json"];
  const { code, stderr, json } = await psigrid(command, { cwd: temporaryFolder() });
  expect(code, stderr).toBe(0);
  expect(stderr).not.toContain("Warning");
  const errors = json.points.map(({ parameters, summary }) =>
    Math.abs(summary.observables.transmission.final / exactTransmission(parameters["parameters.E"]) - 1),
  );
  console.log(`the largest relative error is ${Math.max(...errors)}`);
  expect(errors).toHaveLength(11);
  expect(Math.max(...errors)).toBeLessThan(0.01);
  expect(json.files.plot).toMatch(/index.png$/);
});

const [SEEDS, POINTS] = [200, 8];

/**
 * Two problems at once, which halves the runs. `a` is damped and driven by complex noise, so at each point it is Gaussian, and
 * rho is exponential, with the mean (1 - exp(-2t))/(2 dV). `b` is exp(-i W) for one Wiener process W.
 */
const NOISY = {
  grid: { x: [0, 2], intervals: POINTS },
  equation: { kinetic: 0, components: ["a", "b"], potential: { a: "-i", b: "xi" }, source: { a: "eta" } },
  noise: { eta: { kind: "complex" }, xi: { kind: "real", spatial: false } },
  initial: { a: 0, b: 1 },
  time: { end: 3, steps: 300 },
  output: { snapshots: 3, diagnostic_steps: 100 },
  observables: { level: "integral(rho_a)/2", coherence: "integral(real(b))/2" },
};
const level = (t) => (1 - Math.exp(-2 * t)) / (2 * (2 / POINTS));
const EXACT = {
  level: { mean: level, deviation: (t) => level(t) / Math.sqrt(POINTS) },
  coherence: { mean: (t) => Math.exp(-t / 2), deviation: (t) => (1 - Math.exp(-t)) / Math.SQRT2 },
};

test("an ensemble of 200 seeds has the exact means of noise, and the exact standard errors", async () => {
  const seed = Array.from({ length: SEEDS }, (_, index) => index + 1);
  const { files } = await sweep(NOISY, { vary: { seed }, out: join(temporaryFolder(), "sweep") });
  expect(readFileSync(files.plot).toString("latin1", 1, 4)).toBe("PNG");
  const file = new (await loadHdf5()).File(files.ensemble, "r");
  const read = (path) => [...file.get(path).value];
  expect(read("diagnostics/t")).toEqual([0, 1, 2, 3]);
  for (const [name, { mean, deviation }] of Object.entries(EXACT)) {
    const [means, errors] = ["mean", "stderr"].map((kind) => read(`diagnostics/${name}_${kind}`));
    for (const t of [1, 2, 3]) {
      const [miss, ratio] = [(means[t] - mean(t)) / errors[t], (errors[t] * Math.sqrt(SEEDS)) / deviation(t)];
      console.log(`${name} at t = ${t}: off by ${miss.toFixed(2)} errors, which are ${ratio.toFixed(3)} of the exact`);
      expect(Math.abs(miss)).toBeLessThan(4);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.25);
    }
  }
  for (const mass of read("diagnostics/mass_b_mean")) expect(mass).toBeCloseTo(2, 3);
  for (const density of read("density_mean").slice(-POINTS))
    expect(Math.abs(density - 1 - level(3))).toBeLessThan((4 * level(3)) / Math.sqrt(SEEDS));
  file.close();
});
