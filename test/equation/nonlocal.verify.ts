// The examples with fibres and nonlocal terms, against what is known of them, and each way of sharing out a convolution.
import { expect, test } from "vitest";
import { expectSameOnThreads } from "../schemes/invariance.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { example, solve } from "../support/solve.js";

const densityOf = (u) => Array.from({ length: u.length / 2 }, (_, at) => u[2 * at] ** 2 + u[2 * at + 1] ** 2);
const largest = (values) => values.reduce((a, b) => Math.max(a, b));

/** The sum of |c_k|^2/(omega0 - k), by the plain sums. */
function photons(u, { points, spacing }, omega0) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) =>
    Float64Array.from({ length: points }, (_, j) => f((2 * Math.PI * j) / points)),
  );
  let sum = 0;
  for (let mode = 0; mode < points; mode++) {
    let re = 0;
    let im = 0;
    for (let j = 0, turn = 0; j < points; j++, turn = (turn + mode) % points) {
      re += u[2 * j] * cos[turn] + u[2 * j + 1] * sin[turn];
      im += u[2 * j + 1] * cos[turn] - u[2 * j] * sin[turn];
    }
    sum +=
      (re * re + im * im) / (omega0 - (2 * Math.PI * (2 * mode < points ? mode : mode - points)) / (points * spacing));
  }
  return sum;
}

test("the supercontinuum keeps its photons, and its first soliton leaves as SciPy's does", async () => {
  let first;
  const { fields, axes, diagnostics } = await solve(example("supercontinuum"), {
    onSnapshot(_, { u }) {
      first ??= u.slice();
    },
  });
  const [before, after] = [first, fields.u].map((u) => photons(u, axes[0], (2 * Math.PI * 299792.458) / 835));
  expect(Math.abs(after / before - 1)).toBeLessThan(1e-5);
  // SciPy's figures are for a coarser grid, which cuts off the ends of the spectrum where the pulse is shortest.
  const power = densityOf(fields.u);
  const delayOf = (at) => axes[0].from + axes[0].spacing * at;
  const meanDelay =
    power.reduce((sum, each, at) => sum + each * delayOf(at), 0) / power.reduce((sum, each) => sum + each);
  expect(Math.abs(diagnostics.mass.at(-1) / 517.3986 - 1)).toBeLessThan(1e-3);
  expect(Math.abs(meanDelay / 1.755273 - 1)).toBeLessThan(1e-3);
  // The soliton beats with the blue light that it traps, so the height of the highest sample depends on the grid.
  expect(delayOf(power.indexOf(largest(power)))).toBeCloseTo(3.3447, 2);
});

test("the Kerr comb settles to the soliton that Newton's method finds", async () => {
  const { fields } = await solve(example("kerr-comb"));
  // On the far side of the ring, and at the peak.
  const found = [...fields.u.slice(0, 2), ...fields.u.slice(512, 514)];
  for (const [at, value] of [0.03552258, -0.35080932, 3.80029404, 2.68700784].entries())
    expect(found[at]).toBeCloseTo(value, 6);
});

test("the dipolar droplet is bound, and obeys the virial theorem", async () => {
  const { summary, fields, axes } = await solve(example("dipolar-droplet"), { groundState: true });
  const { energy, chemical_potential: mu } = summary;
  // From a gradient flow in NumPy.
  expect(energy).toBeCloseTo(-414.96896, 4);
  expect(mu).toBeCloseTo(-1.540328, 5);
  // No change of scale lowers the energy, which makes that of the fluctuations -(E + mu N).
  const [aS, aDd] = [80 * 5.2918e-5, 131 * 5.2918e-5];
  const strength = (32 / 3) * 4 * Math.PI * 0.3874 * aS * Math.sqrt(aS ** 3 / Math.PI) * (1 + 1.5 * (aDd / aS) ** 2);
  const cell = axes.reduce((volume, { spacing }) => volume * spacing, 1);
  const fluctuations = densityOf(fields.u).reduce((sum, rho) => sum + 0.4 * strength * rho ** 2.5 * cell, 0);
  expect(Math.abs(fluctuations / -(energy + 2500 * mu) - 1)).toBeLessThan(1e-3);
});

test("the dark-matter soliton has the known profile, and obeys the virial theorem", async () => {
  const { summary, fields } = await solve(example("dark-matter-soliton"), { groundState: true });
  const { energy, chemical_potential: mu } = summary;
  expect(largest(densityOf(fields.u))).toBeCloseTo(1, 5);
  expect(mu).toBeCloseTo(-2.453887, 5);
  expect(energy).toBeCloseTo((mu * 3.882765) / 3, 6);
});

// biome-ignore format: a table
const GRIDS = [
  [[65540], ["periodic"]], [[32771], ["periodic"]], [[33000], ["neumann"]],
  [[141, 37], ["periodic", "dirichlet"]], [[134, 21], ["neumann", "periodic"]],
  [[70, 9, 13], ["periodic", "periodic", "periodic"]], [[11, 14, 6], ["dirichlet", "neumann", "dirichlet"]],
];

test.each(GRIDS)(
  "3 threads give the bits of 1 on %j intervals, %j, on the first back end and the last",
  (intervals, boundary) => {
    const names = intervals.map((_, axis) => "xyz"[axis]);
    const isRing = boundary[0] === "periodic";
    const raman = isRing && names.length === 1 && { raman: { fraction: 0.3, response: "exp(-x)*(1 + (x < 2.1))" } };
    const runFile = {
      grid: { ...Object.fromEntries(names.map((name, axis) => [name, [0, intervals[axis] / 3]])), intervals, boundary },
      equation: { kinetic: 0.5, nonlinearity: "w - rho", poisson: { coupling: 1e-6, boundary: "free" }, ...raman },
      fields: { w: { kernel: isRing ? "exp(-k^2/4)*(1 + i*kx/3)" : "1/(1 + k^2)" } },
      initial: { u: `exp(i*x)*cos(${names.join("*")}/3)` },
      time: { end: 0.02, steps: 2 },
      method: { scheme: "split-step" },
      output: { snapshots: 1 },
    };
    return expectSameOnThreads(runFile, [3], [BACKENDS_HERE[0], BACKENDS_HERE.at(-1)]);
  },
);
