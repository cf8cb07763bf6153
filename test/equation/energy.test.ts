import { expect, test } from "vitest";
import { createInvariants } from "../../src/equation/invariants.js";
import { createLinearInvariants } from "../../src/equation/linear-invariants.js";
import { createNonlocal } from "../../src/equation/nonlocal.js";
import { Terms } from "../../src/equation/terms.js";
import { gridMesh } from "../../src/fields/mesh.js";
import { createSpectral } from "../../src/operators/spectral/spectral.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { createUnknowns } from "../../src/stepping/unknowns.js";
import { onOneThread } from "../support/team.js";

const { PI, cos, exp, log, sin, sqrt } = Math;
const T = 0.8;

async function energyOf(runFile) {
  const problem = await resolveProblem({ ...runFile, time: { start: T, end: 1, steps: 1 } });
  const { unknowns, nonlocal, observe } = onOneThread((team) => {
    const context = { team, problem, mesh: gridMesh(problem.axes), terms: Terms.of(problem), warn() {} };
    const unknowns = createUnknowns(context, { space: "spectral" });
    const linear = createLinearInvariants(context, createSpectral(team, problem.axes), unknowns.u);
    const nonlocal = createNonlocal(context, unknowns.u, { poisson: unknowns.poisson });
    const observe = createInvariants(context, { ...unknowns, kernelFields: nonlocal.fields }, linear);
    return { unknowns, nonlocal, observe };
  });
  unknowns.start(T);
  nonlocal.update(T);
  return observe(T).invariants.energy;
}

/** Of the Gaussian G = exp(-x^2/2), to a power. */
const integral = (power) => sqrt((2 * PI) / power);
const MASS = integral(2);
const onLine = ({ fields, noise, ...equation }) => ({
  grid: { x: [-10, 10], intervals: 96 },
  equation: { components: ["a", "b"], kinetic: 0, ...equation },
  ...(fields && { fields }),
  ...(noise && { noise }),
  initial: { a: "exp(-x^2/2 + i*x)", b: "exp(-x^2/2 + i*x + 0.6*i)/2" },
});
const sum = (f) => Array.from({ length: 400 }, (_, j) => f(exp(-((j / 20 - 10) ** 2))) / 20).reduce((a, b) => a + b);

// biome-ignore format: a table
test.each([
  ["unlike masses", { kinetic: { a: 0.5, b: "t" } }, 1.5 * MASS * (0.5 + T / 4)],
  ["unlike traps", { potential: { a: "x^2", b: "3 - i" } }, MASS * (1 / 2 + 3 / 4)],
  ["a mixture", { nonlinearity: { a: "3*rho_a + 2*rho_b", b: "2*rho_a - rho_b" } }, integral(4) * (3 / 2 + 2 / 4 - 1 / 32)],
  ["a droplet", { nonlinearity: { a: "(rho_a + 2*rho_b)^1.5", b: "2*(rho_a + 2*rho_b)^1.5" } }, 0.4 * 1.5 ** 2.5 * integral(5)],
  ["a logarithm", { nonlinearity: { b: "log(rho_b)" } }, (MASS / 4) * (log(1 / 4) - 1 / 2 - 1)],
  ["saturation", { nonlinearity: { a: "t/(1 + rho_a + 4*rho_b)", b: "4*t/(1 + rho_a + 4*rho_b)" } }, T * sum((rho) => log(1 + 2 * rho))],
  ["a Rabi coupling", { coupling: { a: "exp(i*t)*b", b: "exp(-i*t)*a" } }, MASS * cos(0.6 + T)],
  ["a second harmonic", { coupling: { a: "b*conj(a)", b: "a^2/2" } }, (integral(3) / 2) * exp(-1 / 6) * cos(0.6)],
  ["four-wave mixing", { coupling: { a: "b^2*conj(a)", b: "a^2*conj(b)" } }, (integral(4) / 4) * cos(1.2)],
  ["a saturable coupling", { coupling: { a: "a/(1 + abs(a)^2)" } }, sum((rho) => log(1 + rho))],
  ["dispersion", { kinetic: 1, dispersion: { b: "t*k^3" } }, MASS * (1.5 * 1.25 + (T * 2.5) / 4)],
  ["spin and orbit", { coupling: { a: "i*k*b", b: "-i*k*a" } }, -MASS * sin(0.6)],
  // G^2 and its blur by exp(-k^2/2) overlap by sqrt(pi)/2. The mean of |x - x'| over G^2 is sqrt(2/pi).
  ["a kernel", { nonlinearity: "3*w", fields: { w: { kernel: "exp(-k^2/2)" } } }, (3 / 2) * 1.25 ** 2 * (MASS / 2)],
  ["crossed kernels", { potential: { a: "w", b: "v" }, fields: { v: { kernel: "exp(i*k)", of: "rho_a" }, w: { kernel: "exp(-i*k)", of: "rho_b" } } }, (integral(4) / 4) * exp(-1 / 2)],
  ["a kernel with a background", { nonlinearity: "w", fields: { w: { kernel: "exp(-k^2/2)", of: "rho - 2*exp(-x^2)" } } }, (1.25 ** 2 / 2 - 2.5) * (MASS / 2)],
  ["a smoothed potential", { potential: "w", fields: { w: { kernel: "exp(-k^2/2)", of: "exp(-x^2)" } } }, 1.25 * (MASS / 2)],
  ["free-space Poisson", { poisson: { coupling: "t", boundary: "free" } }, (-T / 4) * 1.25 ** 2 * PI * sqrt(2 / PI)],
  ["noise", { kinetic: "1 + xi", dispersion: "k*(1 + xi)", potential: "2 + xi", noise: { xi: { kind: "real", spatial: false } } }, 1.25 * MASS * 4.5],
])("the energy of %s", async (_, equation, exact) => {
  expect(await energyOf(onLine(equation))).toBeCloseTo(exact, 12);
});

// The vortex has the mass pi, Lz = pi, <k^2> = 2 and <r^2> = 2.
test.each([
  ["rotation", { rotation: "t" }, PI * (1 - T)],
  ["a magnetic field", { vector_potential: ["-0.3*y", "0.3*x"] }, (PI * (2 - 0.6 + 0.18)) / 2],
  ["the same in Landau's gauge", { vector_potential: ["-0.6*y", "0"] }, (PI * (2 - 0.6 + 0.36)) / 2],
  ["dispersion on a plane", { dispersion: "kx^2*ky^2", rotation: 0.2 }, PI * (1 + 3 / 4 - 0.2)],
])("the energy of a vortex under %s", async (_, equation, exact) => {
  const grid = { x: [-8, 8], y: [-8, 8], intervals: 48 };
  const initial = { u: "(x + i*y)*exp(-(x^2+y^2)/2)" };
  expect(await energyOf({ grid, equation: { kinetic: 0.5, ...equation }, initial })).toBeCloseTo(exact, 11);
});

test("an equation with no energy reports none", async () => {
  expect(await energyOf(onLine({ coupling: { a: "b" } }))).toBeUndefined();
});
