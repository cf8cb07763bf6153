import { expect, test } from "vitest";
import { drift, example, solve } from "./support/solve.js";

const densityOf = (field) =>
  Array.from({ length: field.length / 2 }, (_, at) => field[2 * at] ** 2 + field[2 * at + 1] ** 2);
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The root mean square of (rho_a - rho_b)/rho: 0 in a mixture, and 1 in pure domains. */
async function polarisation(set) {
  const { fields } = await solve(example("mixture-separation"), { set: { "grid.intervals": 96, ...set } });
  const [a, b] = [densityOf(fields.a), densityOf(fields.b)];
  return Math.sqrt(meanOf(a.map((rho, at) => ((rho - b[at]) / (rho + b[at])) ** 2)));
}

test("the mixture separates at Bogoliubov's rate, and only if g12 > g", async () => {
  const until = (end, set) => polarisation({ "time.end": end, "time.steps": 50 * end, ...set });
  expect(await until(20)).toBeGreaterThan(0.7);
  expect(await until(20, { "parameters.g12": 0.5 })).toBeLessThan(0.05);
  // The fastest wave has k = 1, and grows at the rate g12 - g.
  const seeded = { "initial.a": "1 + 1e-6*cos(5*pi*x/16)", "initial.b": 1, "grid.intervals": 32 };
  const free = ((5 * Math.PI) / 16) ** 2 / 2;
  const rate = Math.log((await until(16, seeded)) / (await until(12, seeded))) / 4;
  expect(rate).toBeCloseTo(Math.sqrt(free * (1 - free)), 3);
});

test("spin mixing keeps the magnetisation, and follows the single-mode equations", async () => {
  const { diagnostics } = await solve(example("spin-mixing"), { set: { "time.end": 100 } });
  const { t, mass_plus, mass_zero, mass_minus } = diagnostics;
  expect(drift(mass_plus.map((mass, row) => mass - mass_minus[row]))).toBeLessThan(1e-6);
  // Zhang et al. (2005), for the share n of m = 0 and the phase theta, with c = c2 times the integral of the squared density.
  const [c, q, m] = [-0.1 / Math.sqrt(2.4 * Math.PI), 0.01, 0.03];
  let [n, theta, now] = [0.95, 0, 0];
  for (const [row, time] of t.entries()) {
    for (; now < time; now += 1e-3) {
      const root = Math.sqrt((1 - n) ** 2 - m * m);
      n += 2e-3 * c * n * root * Math.sin(theta);
      theta += 2e-3 * (-q + c * (1 - 2 * n) + (c * ((1 - n) * (1 - 2 * n) - m * m) * Math.cos(theta)) / root);
    }
    expect(Math.abs(mass_zero[row] - n), `t = ${time}`).toBeLessThan(0.03);
  }
  expect(Math.min(...mass_zero)).toBeLessThan(0.5);
});

test("polaritons condense above threshold, where the reservoir's gain balances their loss", async () => {
  const { fields } = await solve(example("polariton-condensate"));
  const rho = densityOf(fields.u);
  expect(meanOf(rho.map((value, at) => value * fields.n[at])) / meanOf(rho)).toBeCloseTo(1, 3);
  const centre = 48 * 96 + 48;
  expect(fields.n[centre]).toBeCloseTo(6 / (2 + rho[centre]), 3);
  const { invariants } = (await solve(example("polariton-condensate"), { set: { "parameters.power": 0.8 } })).summary;
  expect(invariants.mass.final).toBeLessThan(1e-3 * invariants.mass.initial);
});

test("the packet is across its circle after half a period, with the same shape", async () => {
  const { fields, layout, summary } = await solve(example("cyclotron-orbit"), { set: { "time.end": "pi" } });
  const [xs, ys] = layout.axes.map(({ coordinates }) => coordinates);
  const misses = densityOf(fields.u).map((rho, at) => {
    const [x, y] = [xs[at % xs.length], ys[Math.floor(at / xs.length)]];
    return Math.abs(rho - Math.exp(-(x * x + (y + 4) ** 2) / 2) / (2 * Math.PI));
  });
  expect(Math.max(...misses)).toBeLessThan(1e-6);
  // The lowest Landau level, and the motion.
  expect(summary.invariants.energy.final).toBeCloseTo(1 / 2 + 2, 6);
});
