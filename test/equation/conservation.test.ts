import { expect, test } from "vitest";
import { conservedBy, whyNoEnergy } from "../../src/equation/conservation.js";
import { resolveProblem } from "../../src/problem/resolve.js";

/** Components a and b on a line, unless the equation says otherwise. */
function problemOf({ fields, noise, grid, time, ...equation }) {
  const components = equation.components ?? ["a", "b"];
  const rates = Object.keys(fields ?? {}).filter((name) => fields[name].rate);
  return resolveProblem({
    grid: { x: [-8, 8], intervals: 64, ...grid },
    equation: { components, kinetic: 0.5, ...equation },
    ...(fields && { fields }),
    ...(noise && { noise }),
    initial: Object.fromEntries([...components, ...rates].map((name) => [name, "exp(-x^2)"])),
    time: { end: 4, steps: 10, ...time },
  });
}

const PLANE = { y: [-8, 8] };
const BLUR = "exp(-k^2)";
const SPIN_ONE = {
  components: ["p", "o", "m"],
  nonlinearity: { p: "4*rho - 2*(rho - 2*rho_m)", o: "4*rho - 2*(rho - rho_o)", m: "4*rho - 2*(rho - 2*rho_p)" },
  coupling: { p: "-2*o^2*conj(m)", o: "-4*p*m*conj(o)", m: "-2*o^2*conj(p)" },
};
const PULSE = "exp(-((t-2.3)/1e-4)^2)";

// biome-ignore format: a table
const CASES = [
  // The equation; what it conserves; the key to blame if it has no energy.
  ["a mixture", { nonlinearity: { a: "3*rho_a + 2*rho_b", b: "2*rho_a - rho_b" } }, "mass a b energy"],
  ["one in SI units", { nonlinearity: { a: "3e-17*rho_a + 2e-17*rho_b + 500", b: "2e-17*rho_a" } }, "mass a b energy"],
  ["a droplet", { nonlinearity: { a: "-rho_b + (rho_a + 2*rho_b)^1.5", b: "-rho_a + 2*(rho_a + 2*rho_b)^1.5" } }, "mass a b energy"],
  ["saturation", { nonlinearity: { a: "log(1 + rho) + sin(rho_a)", b: "log(1 + rho)" } }, "mass a b energy"],
  ["unequal cross terms", { nonlinearity: { a: "2*rho_b", b: "2.001*rho_a" } }, "mass a b", "equation.nonlinearity"],
  ["the same in SI units", { nonlinearity: { a: "2e-20*rho_b + 500", b: "1e-20*rho_a" } }, "mass a b", "equation.nonlinearity"],
  ["weak three-body loss", { nonlinearity: { a: "1000*rho - 1e-9*i*rho_a^2", b: "1000*rho" } }, "b", "equation.nonlinearity.a"],
  ["an absorber for one", { potential: { a: "-i*x^2" } }, "b"],
  ["a source for one", { source: { b: "exp(-x^2)" } }, "a"],
  ["a Raman beam", { coupling: { a: "exp(i*x)*b", b: "(cos(x) - i*sin(x))*a" } }, "mass energy"],
  ["one that is pulsed", { coupling: { a: `2*${PULSE}*b`, b: `a*${PULSE}*2` } }, "mass"],
  ["a missing conjugate", { coupling: { a: "exp(i*x)*b", b: "exp(i*x)*a" } }, "", "equation.coupling"],
  ["a one-way coupling", { coupling: { a: "b" } }, "b", "equation.coupling"],
  ["one in a short pulse", { coupling: { a: `b + ${PULSE}*b`, b: "a" } }, "", "equation.coupling"],
  ["one in a narrow window", { coupling: { a: "(x > 1)*(x < 1.01)*b" } }, "b", "equation.coupling"],
  ["spin 1", SPIN_ONE, "mass energy"],
  ["a second harmonic", { coupling: { a: "b*conj(a)", b: "a^2" } }, "mass", "equation.coupling"],
  ["one with its half", { coupling: { a: "b*conj(a)", b: "a^2/2" } }, "energy"],
  ["cross-phase as a coupling", { coupling: { a: "abs(b)^2*a", b: "abs(a)^2*b" } }, "mass a b energy"],
  ["Rashba", { grid: PLANE, coupling: { a: "(kx - i*ky)*b", b: "(kx + i*ky)*a" } }, "mass energy"],
  ["Rashba with a slip", { grid: PLANE, coupling: { a: "(kx - i*ky)*b", b: "(kx - i*ky)*a" } }, "", "equation.coupling"],
  ["a symbol written in two ways", { coupling: { a: "(1 + k)*b", b: "a + k*a" } }, "mass energy"],
  ["walk-off", { dispersion: { b: "k" }, coupling: { a: "k^3*a" } }, "mass a b energy"],
  ["a filter", { dispersion: { b: "-i*k^2" } }, "a", "equation.dispersion"],
  ["a kinetic term of t", { kinetic: "1/(1+t)" }, "mass a b"],
  ["rotation in a magnetic field", { grid: PLANE, rotation: 0.3, vector_potential: ["-y", "0"] }, "mass a b energy"],
  ["rotation that speeds up", { grid: PLANE, rotation: "t" }, "mass a b"],
  ["damping", { damping: 0.1 }, ""],
  ["imaginary time", { time: { imaginary: true } }, ""],
  ["a loss that is made up", { potential: "-i*x^2", time: { keep_mass: true } }, "mass"],
  ["a mass that is kept anyway", { coupling: { a: "b", b: "a" }, time: { keep_mass: true } }, "mass energy"],
  ["masses that are kept by force", { coupling: { a: "b", b: "a" }, time: { keep_mass: "each" } }, "mass a b"],
  ["a kernel", { nonlinearity: "w + rho^1.5", fields: { w: { kernel: BLUR } } }, "mass a b energy"],
  ["one in V", { potential: "1e9*x^2 + x*w", fields: { w: { kernel: BLUR, of: "x*(rho - 1)" } } }, "mass a b energy"],
  ["one that is only stored", { fields: { w: { kernel: "i*k", of: "t*rho" } } }, "mass a b energy"],
  ["crossed kernels", { nonlinearity: { a: "w", b: "v" }, fields: { v: { kernel: "exp(i*k)", of: "rho_a" }, w: { kernel: "exp(-i*k)", of: "rho_b" } } }, "mass a b energy"],
  ["a shifted kernel", { nonlinearity: "w", fields: { w: { kernel: "exp(i*k)" } } }, "mass a b", "fields.w"],
  ["a kernel of a on b", { nonlinearity: { b: "w" }, fields: { w: { kernel: BLUR, of: "rho_a" } } }, "mass a b", "fields.w"],
  ["a weighted kernel", { nonlinearity: "x*w", fields: { w: { kernel: BLUR } } }, "mass a b", "fields.w"],
  ["a squared kernel", { nonlinearity: "w^2", fields: { w: { kernel: BLUR } } }, "mass a b", "equation.nonlinearity"],
  ["a smoothed potential", { potential: "w^2", fields: { w: { kernel: BLUR, of: "x > 0" } } }, "mass a b energy"],
  ["a heated medium", { potential: "n", fields: { n: { rate: "rho - n" } } }, "mass a b", "fields.n"],
  ["a reservoir", { nonlinearity: "i*(n - 1)", fields: { n: { rate: "2 - rho*n" } } }, "", "fields.n"],
  ["a meter", { fields: { n: { rate: "t*rho" } } }, "mass a b energy"],
  ["real noise", { potential: "xi", noise: { xi: { kind: "real" } } }, "mass a b"],
  ["a noisy coupling", { coupling: { a: "eta*b", b: "conj(eta)*a" }, noise: { eta: { kind: "complex" } } }, "mass"],
  ["a noisy loss", { coupling: { a: "i*xi*a" }, noise: { xi: { kind: "real" } } }, "b"],
  ["steepening", { steepening: [1, 1], nonlinearity: "rho" }, "mass energy"],
  ["steepening with Raman", { steepening: [1, 1], raman: { fraction: 0.2, tau1: 1, tau2: 2 } }, "", "equation.raman"],
];

test.each(CASES)("%s", async (_, equation, expected, key = undefined) => {
  const problem = await problemOf(equation);
  const { mass, masses, energy } = conservedBy(problem);
  const names = [mass && "mass", ...problem.equation.components.filter((_, m) => masses[m]), energy && "energy"];
  expect(names.filter(Boolean).join(" ")).toBe(expected);
  expect(whyNoEnergy(problem)?.key).toBe(key);
});
