import { describe, expect, test } from "vitest";
import { featuresOf } from "../../src/equation/features.js";
import { describeEquation } from "../../src/problem/describe.js";
import { evaluate } from "../../src/problem/formula/evaluate.js";
import { problemWith, refusal } from "./problems.js";

const PAIR = { "equation.components": ["a", "b"], initial: { a: 1, b: "x" } };
const PLANE = { "grid.y": [0, 1] };
const ETA = { "noise.eta": { kind: "complex" } };
const XI = { "noise.xi": { kind: "real", spatial: false } };
const RESERVOIR = { "fields.n": { rate: "1 - rho*n" }, "initial.n": 0 };
const FIBRE = { equation: undefined, fibre: { wavelength: 835, betas: [-2e-2, 6e-5, -24e-8], gamma: 0.11 } };

const equationWith = async (settings) => (await problemWith(settings)).equation;
const valueAt = (formula, point) => evaluate(formula.tree, point);

test("a component that a table leaves out has 0, and what is written once is shared", async () => {
  const { byComponent, potential, nonlinearity, kinetic } = await equationWith({
    ...PAIR,
    equation: {
      components: ["a", "b"],
      hbar: 2,
      kinetic: { a: 1, b: "3*t" },
      potential: { b: "x" },
      nonlinearity: "rho_b",
    },
  });
  const [a, b] = byComponent;
  expect([a.kinetic, valueAt(b.kinetic, { t: 1 }).re, kinetic]).toEqual([0.5, 1.5, Number.NaN]);
  expect([a.potential, valueAt(b.potential, { x: 3 }).re, potential]).toEqual([undefined, 1.5, undefined]);
  expect(a.nonlinearity).toBe(nonlinearity);
  expect(b.nonlinearity).toBe(nonlinearity);
});

test("a coupling is parted into its pointwise terms and a symbol for each component", async () => {
  const coupling = { a: "2*(x*b - (kx - i*ky)*(a/4 + b)) + t*k^2*b + b^2*conj(a)" };
  const [a, b] = (await equationWith({ ...PAIR, ...PLANE, "equation.coupling": coupling })).byComponent;
  const at = { x: 3, t: 2, kx: 3, ky: 4, k: 5, a: { re: 0, im: 1 }, b: 2 };
  expect(valueAt(a.coupling, at)).toEqual({ re: 12, im: -4 });
  expect(a.spectralCouplings.map(({ component, symbol }) => [component, valueAt(symbol, at)])).toEqual([
    [0, { re: -1.5, im: 2 }],
    [1, { re: 44, im: 8 }],
  ]);
  expect(b).toStrictEqual({ kinetic: 1 });
});

test("parameters may hold densities, fields and noises", async () => {
  const parameters = { spin: "rho_a - rho_b + n", kick: "0.1*eta" };
  const settings = {
    ...PAIR,
    ...RESERVOIR,
    ...ETA,
    parameters,
    "equation.nonlinearity": "spin",
    "equation.source": "kick",
  };
  const { nonlinearity, source } = await equationWith(settings);
  expect([nonlinearity.variables, source.variables, source.tree.complex]).toEqual([
    ["rho_a", "rho_b", "n"],
    ["eta"],
    true,
  ]);
});

test("a noise that is switched off leaves the equation, and one that is never used is reported", async () => {
  const off = await problemWith({ ...ETA, "equation.source": "0*eta" });
  expect([off.equation.noises, off.warnings]).toEqual([undefined, []]);
  expect((await problemWith(ETA)).warnings).toEqual([expect.stringMatching(/^noise.eta stands in no term/)]);
});

test("a component may share its name with a parameter until it is read as a value", async () => {
  const named = { ...PAIR, "parameters.b": 2, "equation.potential": "b*x" };
  expect(valueAt((await equationWith(named)).potential, { x: 3 }).re).toBe(6);
  expect(await refusal(problemWith({ ...named, "equation.coupling": { a: "b" } }))).toMatch(
    /"b" is both a component and a parameter/,
  );
});

describe("a fibre", () => {
  test("has the terms of its units", async () => {
    const settings = { ...FIBRE, "fibre.loss": "2*t", "fibre.steepening": true, "fibre.raman": "blow-wood" };
    const { kinetic, dispersion, nonlinearity, potential, steepening, raman } = await equationWith(settings);
    expect(kinetic).toBe(0.01);
    expect(valueAt(dispersion, { k: 10 }).re).toBeCloseTo(1e-2 + 1e-4, 16);
    expect(valueAt(nonlinearity, { rho: 2 }).re).toBe(-0.22);
    // 10 dB/m leaves a tenth of the power after a metre.
    expect(Math.exp(2 * valueAt(potential, { t: 5 }).im)).toBeCloseTo(0.1, 15);
    for (const s of steepening) expect(s).toBeCloseTo(-0.11 / 2255.8701, 11);
    expect(raman).toEqual({ fraction: 0.18, tau1: 0.0122, tau2: 0.032 });
  });

  test("adds the terms of [equation]", async () => {
    const equation = { components: ["a", "b"], kinetic: 1, nonlinearity: { b: "rho_a" }, steepening: [1, 2] };
    const { byComponent, kinetic, steepening } = await equationWith({ ...FIBRE, ...PAIR, equation });
    expect(byComponent.map(({ nonlinearity }) => valueAt(nonlinearity, { rho: 100, rho_a: 1 }).re)).toEqual([-11, -10]);
    expect([kinetic, steepening]).toEqual([1.01, [1, 2]]);
  });

  test("ends at its length, unless a setting replaces that", async () => {
    const settings = { ...FIBRE, fibre: undefined, fiber: FIBRE.fibre, "fiber.length": 0.15 };
    expect((await problemWith(settings)).time.end).toBe(0.15);
    expect((await problemWith({ ...settings, "time.end": 2 })).time.end).toBe(2);
  });
});

test.each([
  [{ "equation.potential": "x + xi - i", ...XI }, "real noise in the potential"],
  [{ "equation.potential": "i*xi", ...XI }, "general noise"],
  [{ "equation.potential": "real(eta)", ...ETA }, "general noise"],
  [{ ...PAIR, "equation.coupling": { a: "exp(i*x*t)*b", b: "a - b" } }, "a linear coupling of two components"],
  [{ ...PAIR, "equation.coupling": { a: "conj(b)" } }, "a general coupling"],
  [{ ...PAIR, "equation.coupling": { a: "rho*b" } }, "a general coupling"],
  [{ ...PAIR, "equation.potential": { a: "-i" } }, "a complex potential by component"],
  [{ ...FIBRE, "fibre.gamma": "t", "fibre.steepening": true }, "steepening that varies"],
])("%j has %s", async (settings, feature) => {
  expect(featuresOf(await problemWith(settings)).at(-1)).toBe(feature);
});

test("the description has every term", async () => {
  const problem = await problemWith({
    ...PAIR,
    ...PLANE,
    ...RESERVOIR,
    ...ETA,
    "fields.w": { kernel: "exp(-k^2)", of: "rho_a" },
    parameters: { B: 2 },
    equation: {
      components: ["a", "b"],
      hbar: 2,
      kinetic: { a: 0.5, b: "t" },
      potential: { a: "w + n" },
      coupling: { a: "kx*b" },
      source: "eta",
      rotation: 0.3,
      vector_potential: ["-B*y", 0],
      damping: 0.1,
      poisson: { coupling: "-t", boundary: "free" },
    },
  });
  expect(describeEquation(problem).split("\n")).toEqual([
    "i hbar du_m/dt = (1 - 0.1 i) (kinetic_m (-i grad - A)^2 u_m - hbar Omega Lz u_m + V_m u_m + b_P Phi u_m + C_m) + f",
    "hbar = 2",
    "-Lap(Phi) = rho, in free space",
    "u_m = a, b",
    "kinetic_a = 0.5",
    "kinetic_b = t",
    "V_a = w + n",
    "V_b = 0",
    "C_a = kx*b",
    "C_b = 0",
    "f = eta",
    "A = (-B*y, 0)",
    "Omega = 0.3",
    "Lz = -i (x d/dy - y d/dx)",
    "b_P = -t",
    "w = the filter exp(-k^2) on rho_a",
    "dn/dt = 1 - rho*n",
    "eta = complex white noise, with <eta conj(eta')> = delta(r - r') delta(t - t')",
    "rho = |a|^2 + |b|^2",
    "parameters: B = 2",
  ]);
});

test.each([
  [{ ...PAIR, "equation.kinetic": { a: 1 } }, /^equation.kinetic.b: missing/],
  [{ ...PAIR, "equation.potential": { c: "x" } }, /^equation.potential.c: .*none of equation.components \(a, b\)/],
  [{ ...PAIR, "equation.nonlinearity": "rho_c" }, /^equation.nonlinearity: .*rho_c.*rho_a, rho_b/],
  [{ "equation.source": { file: "f.npy" } }, /^equation.source.file: .*\[inputs\]/],
  [{ "equation.kinetic": "x" }, /^equation.kinetic: .*cannot depend on x/],
  [{ "equation.kinetic": "1 - i" }, /^equation.kinetic: .*must be real.*dispersion/],
  [{ "equation.dispersion": "ky" }, /^equation.dispersion: .*ky needs grid.y/],
  [{ ...PAIR, "equation.coupling": { a: "kx*a*b" } }, /^equation.coupling.a: a wavenumber multiplies a product/],
  [{ ...PAIR, "equation.coupling": { a: "k*conj(b)" } }, /^equation.coupling.a: a wavenumber multiplies/],
  [{ ...PAIR, "equation.coupling": { a: "x*kx*b" } }, /^equation.coupling.a: a term has both a wavenumber and x/],
  [
    { ...PAIR, "equation.coupling": { a: "2*(b + rho_a)" } },
    /^equation.coupling.a: .*no component.*nonlinearity.*source/,
  ],
  [{ "equation.coupling": 0.5 }, /^equation.coupling: .*no component/],
  [{ "equation.potential": "u" }, /^equation.potential: "u" is not defined/],
  [{ "equation.rotation": 1 }, /^equation.rotation: .*1D/],
  [{ ...PLANE, "equation.vector_potential": ["y"] }, /^equation.vector_potential: .*each axis/],
  [{ "equation.vector_potential": ["i*x"] }, /^equation.vector_potential: .*must be real/],
  [{ "equation.damping": -1 }, /^equation.damping: .*below 0/],
  [
    { "equation.poisson": { coupling: 1, boundary: "free", background: 1 } },
    /^equation.poisson.background: in free space/,
  ],
  [{ ...PLANE, "equation.poisson": { coupling: 1, boundary: ["free", "periodic"] } }, /some axes only/],
  [{ "equation.raman": { fraction: 0.1, tau1: 1, response: "exp(-x)" } }, /^equation.raman: .*exclude/],
  [{ ...ETA, "equation.source": "eta^2" }, /^equation.source: .*eta must enter linearly/],
  [{ ...ETA, ...XI, "equation.potential": "eta*xi" }, /^equation.potential: .*eta and xi must enter linearly/],
  [{ ...XI, "equation.kinetic": "exp(xi)" }, /^equation.kinetic: .*linearly/],
  [{ ...ETA, "equation.dispersion": "eta*k" }, /^equation.dispersion: .*cannot depend on eta/],
  [{ ...ETA, "equation.source": "eta", "time.tolerance": 1e-6 }, /^time.tolerance: noise needs fixed steps/],
  [{ "noise.eta": {} }, /^noise.eta.kind: missing/],
  [{ "noise.sin": { kind: "real" } }, /^noise.sin: .*built into formulas/],
  [{ "fields.u": { kernel: 1 } }, /^fields.u: .*a component/],
  [{ "fields.g": { kernel: 1 }, "parameters.g": 1, "equation.potential": "g" }, /^fields.g: .*a parameter/],
  [{ "fields.eta": { kernel: 1 }, ...ETA }, /^noise.eta: .*\[fields\]/],
  [{ "fields.diagnostics": { kernel: 1 } }, /^fields.diagnostics: .*another object/],
  [{ "fields.w": "rho" }, /^fields.w: expected a table/],
  [{ "fields.w": { kernel: 1, rate: 1 } }, /^fields.w: .*exclude/],
  [{ "fields.w": { kernel: 1, of: "u" } }, /^fields.w.of: .*must be real/],
  [{ "fields.n": { rate: "1" } }, /^initial.n: missing/],
  [{ ...RESERVOIR, "initial.n": "i" }, /^initial.n: .*must be real/],
  [{ "time.imaginary": true, "equation.source": 1 }, /^time.imaginary: .*equation.source/],
  [{ "time.imaginary": true, "time.end": -1 }, /^time.imaginary: .*time.end before/],
  [{ "time.imaginary": true, ...RESERVOIR }, /^time.imaginary: .*fields.n.rate/],
  [{ "time.keep_mass": "total" }, /^time.keep_mass: expected true, false or "each"/],
  [{ seed: 1.5 }, /^seed: .*whole/],
  [{ ...FIBRE, "equation.hbar": 1 }, /^equation.hbar: \[fibre\]/],
  [
    { ...FIBRE, "fibre.raman": "none", "equation.raman": { fraction: 0.1, tau1: 1, tau2: 1 } },
    /^fibre.raman: equation.raman/,
  ],
  [{ ...FIBRE, "fibre.wavelength": 1.55 }, /^fibre.wavelength: it is in nm/],
  [{ ...FIBRE, "fibre.gamma": "x" }, /^fibre.gamma: .*cannot depend on x/],
  [{ ...FIBRE, "fibre.alpha": 1 }, /^fibre.alpha: .*"loss"/],
  [{ ...FIBRE, fibre: { wavelength: 835, length: 2 } }, /^fibre.length: it stands for time.end/],
  [{ ...FIBRE, fiber: FIBRE.fibre }, /fibre and fiber exclude/],
  [{ ...FIBRE, ...PLANE }, /^fibre: .*Remove grid.y/],
])("refuses %j", async (settings, message) => {
  expect(await refusal(problemWith(settings))).toMatch(message);
});
