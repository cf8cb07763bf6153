import { describe, expect, test } from "vitest";
import { withSettings } from "../../../src/problem/settings.js";
import { prepare } from "../../../src/run/prepare.js";
import { EVOLUTIONS, evolving, expectCheckValues } from "../../equation/evolutions.js";
import { BACKENDS_HERE } from "../../support/backends.js";
import { drift, maxDifference, solve } from "../../support/solve.js";
import { expectSameInPieces } from "../invariance.js";

const METHOD = { scheme: "interaction-picture" };
const RING = { x: [0, "2*pi"], intervals: 16 };

const run = (runFile, set = {}) =>
  solve(withSettings({ method: METHOD, output: { snapshots: 1 }, ...runFile }, set), { threads: 1 });
const worstError = ({ summary }) => Math.max(...Object.values(summary.error).map(({ max }) => max));

test.each(EVOLUTIONS)("$name has its check values", async (evolution) => {
  expectCheckValues(evolution, await run(evolving(evolution, METHOD, { tolerance: 1e-9 })));
});

describe("the linear part is exact at any step", () => {
  const LINEAR = {
    "complex dispersion and a uniform potential": {
      equation: { kinetic: 1, dispersion: "0.3*k^3 - 0.01*i*k^2", potential: "40 + 0.1*i" },
      exact: { u: "exp(3*i*x - i*(9 + 8.1 - 0.09*i + 40 + 0.1*i)*t)" },
    },
    "symbols of t": {
      equation: { kinetic: "1 + cos(t)", dispersion: "k*t^2", potential: "sin(t)" },
      exact: { u: "exp(3*i*x - i*(9*(t + sin(t)) + t^3 + 1 - cos(t)))" },
    },
    "damping that would overflow backwards": {
      equation: { kinetic: 1, damping: 0.01, dispersion: "-i*(k^2 - 1)^2*1e4" },
      exact: { u: "exp(i*x - (i + 0.01)*t)" },
    },
    "two coupled components": {
      equation: { components: ["a", "b"], kinetic: { a: 1, b: 3 }, coupling: { a: "-1.5*i*k*b", b: "1.5*i*k*a" } },
      exact: { a: "exp(2*i*x - 8*i*t)*(cos(5*t) + 0.8*i*sin(5*t))", b: "exp(2*i*x - 8*i*t)*0.6*sin(5*t)" },
    },
    "a coupling one way, whose matrix has no eigenbasis": {
      equation: { components: ["a", "b"], kinetic: 1, coupling: { a: "k*b" } },
      exact: { a: "-2*i*t*exp(2*i*x - 4*i*t)", b: "exp(2*i*x - 4*i*t)" },
    },
    "two coupled components, one strongly damped": {
      equation: { components: ["a", "b"], kinetic: 0, dispersion: { a: "-1e4*i*k^2" }, coupling: { a: "1e4*k*b" } },
      exact: { a: "-i/2*exp(2*i*x)", b: "exp(2*i*x)" },
    },
    "a spin of 1, beside a component on its own": {
      equation: {
        components: ["p", "free", "o", "m"],
        kinetic: 1,
        coupling: { p: "5*k*o/sqrt(2)", o: "5*k*(p + m)/sqrt(2)", m: "5*k*o/sqrt(2)", free: "k*free" },
      },
      parameters: { wave: "exp(2*i*x - 4*i*t)" },
      exact: { p: "wave*cos(5*t)^2", free: "wave*exp(-2*i*t)", o: "-i*wave*sin(10*t)/sqrt(2)", m: "-wave*sin(5*t)^2" },
    },
  };

  test.each(Object.entries(LINEAR))("%s", async (_, problem) => {
    expect(worstError(await run({ grid: RING, time: { end: 1, steps: 3 }, ...problem }))).toBeLessThan(1e-12);
  });

  test.each(["dirichlet", "neumann"])("between %s walls", async (boundary) => {
    const wave = boundary === "dirichlet" ? "sin" : "cos";
    const solution = await run({
      grid: { x: [0, "pi"], y: [0, "2*pi"], intervals: [9, 8], boundary: [boundary, "periodic"] },
      equation: { kinetic: 1, dispersion: "kx^2*ky + k^4/10" },
      exact: { u: `${wave}(2*x)*exp(i*y - i*(5 + 4 + 2.5)*t)` },
      time: { end: 1, steps: 2 },
    });
    expect(worstError(solution)).toBeLessThan(1e-12);
  });

  test("adaptive steps resolve a symbol that changes fast, though nothing else has an error", async () => {
    const solution = await run({
      grid: RING,
      equation: { kinetic: "cos(t^2)*2*t" },
      exact: { u: "exp(i*x - i*sin(t^2))" },
      time: { end: 10, tolerance: 1e-9 },
    });
    expect(worstError(solution)).toBeLessThan(1e-8);
  });
});

test("couplings in Fourier space that change with t keep the order", async () => {
  const turning = {
    grid: RING,
    equation: { components: ["a", "b"], kinetic: { a: 1, b: 0 }, coupling: { a: "k*exp(-i*t)*b", b: "k*exp(i*t)*a" } },
    exact: { a: "exp(i*x - i*t)*cos(t)", b: "-i*exp(i*x)*sin(t)" },
  };
  const errors = [];
  for (const steps of [10, 20]) errors.push(worstError(await run({ ...turning, time: { end: 1, steps } })));
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(4, 0.6);
});

describe("rotation and a vector potential", () => {
  const vortex = (boundary) => ({
    grid: { x: [-8, 8], y: [-8, 8], intervals: 40, boundary },
    equation: { kinetic: 0.5, potential: "(x^2+y^2)/2", rotation: "0.6*t" },
    exact: { u: "(x + i*y)*exp(-(x^2+y^2)/2 - 2*i*t + 0.3*i*t^2)" },
    time: { end: 0.5, steps: 100 },
  });

  test.each(["periodic", "dirichlet"])("turn the phase of a vortex, in a %s box", async (boundary) => {
    expect(worstError(await run(vortex(boundary)))).toBeLessThan(1e-8);
  });

  test("a pure gauge only multiplies by its phase", async () => {
    const solution = await run({
      grid: { ...RING, intervals: 32 },
      equation: { components: ["a", "b"], kinetic: { a: 1, b: "t" }, vector_potential: ["cos(x)"] },
      exact: { a: "exp(i*sin(x) + i*x - i*t)", b: "exp(i*sin(x) + 2*i*x - 2*i*t^2)" },
      time: { end: 0.5, tolerance: 1e-10 },
    });
    expect(worstError(solution)).toBeLessThan(1e-8);
  });

  test("keep the mass and the energy of a field that reaches the walls", async () => {
    const { diagnostics } = await run({
      grid: { x: [-1, 2], y: [-1, 1], intervals: [10, 7], boundary: "dirichlet" },
      equation: { kinetic: 0.5, rotation: 0.7, vector_potential: ["x*y", "sin(x + y)"] },
      initial: { u: "(x + 1)*(2 - x)*(1 - y^2)*exp(i*x)" },
      time: { end: 0.2, tolerance: 1e-11 },
    });
    expect(drift(diagnostics.mass)).toBeLessThan(1e-9);
    expect(drift(diagnostics.energy)).toBeLessThan(1e-9);
  });
});

describe("agrees with runge-kutta", () => {
  const raman = { fraction: 0.18, tau1: 1.22, tau2: 3.2 };
  test.each([
    ["a fibre with loss", { dispersion: "0.02*k^3", steepening: [-0.1, -0.1], raman, potential: "-0.1*i" }],
    ["steepening beside other terms", { steepening: [-0.1, -0.1], nonlinearity: "-rho + rho^2/9" }],
    ["unlike steepening coefficients", { steepening: [0.1, -0.05], raman }],
    ["a long wave", { long_wave: { coupling: 1, drive: -2 } }],
  ])("on %s", async (_, terms) => {
    const pulse = {
      grid: { x: [-20, 20], intervals: 320 },
      equation: { components: ["u", "v"], kinetic: 0.5, nonlinearity: "-rho", ...terms },
      initial: { u: "sech(x)", v: "0.3*sech(x - 1)*exp(i*x)", ...(terms.long_wave && { long_wave: "-sech(x)^2" }) },
      time: { end: 0.2, tolerance: 1e-10 },
    };
    const [ours, theirs] = [await run(pulse), await run(pulse, { "method.scheme": "runge-kutta" })];
    for (const name of Object.keys(pulse.initial))
      expect(maxDifference(ours.fields[name], theirs.fields[name]), name).toBeLessThan(1e-7);
  });
});

test("a fibre that changes along its length has the same bits after a resume, on any back end", () =>
  expectSameInPieces(
    {
      grid: { x: [-1, 1], intervals: 64 },
      fibre: {
        wavelength: 835,
        betas: ["-0.01*(1 + t)", 1e-4],
        gamma: "1 + t",
        loss: "t",
        steepening: true,
        raman: "blow-wood",
      },
      initial: { u: "sech(x/0.1)" },
      time: { end: 1, tolerance: 1e-7 },
    },
    BACKENDS_HERE,
  ));

test("steepening follows a gamma that changes along the fibre", async () => {
  const [k, omega] = [3, (2 * Math.PI * 299792.458) / 60000];
  const solution = await run({
    grid: RING,
    fibre: { wavelength: 60000, gamma: "1 + t", steepening: true },
    exact: { u: `0.5*exp(${k}*i*x + 0.25*i*(1 - ${k / omega})*(t + t^2/2))` },
    time: { end: 1, tolerance: 1e-11 },
  });
  expect(worstError(solution)).toBeLessThan(1e-9);
});

describe("fields with a rate", () => {
  const withRate = (rate, initial = 0) => ({
    grid: RING,
    equation: { kinetic: 1 },
    fields: { n: { rate } },
    initial: { u: "exp(i*x)", n: initial },
    time: { end: 1, tolerance: 1e-9 },
  });

  test.each([
    ["relaxes fast", "200*(rho*cos(t) - n) - sin(t)", 1, Math.cos(1)],
    ["rises from 0 like a high power of t", "8*t^7", 0, 1],
    ["holds nothing but rounding noise", "x*(rho - 1)", 0, 0],
  ])("adaptive steps follow one that %s", async (_, rate, initial, expected) => {
    const { fields } = await run(withRate(rate, initial));
    expect(Math.max(...fields.n.map((n) => Math.abs(n - expected)))).toBeLessThan(1e-8);
  });
});

describe("imaginary time", () => {
  const trap = {
    grid: { x: [-8, 8], intervals: 48 },
    equation: { components: ["a", "b"], kinetic: 0.5, potential: { a: "x^2/2", b: "x^2/2 + 0.1" } },
    initial: { a: "exp(-x^2)", b: "2*exp(-x^2)" },
    time: { end: 10, tolerance: 1e-9, imaginary: true },
  };
  const start = Math.sqrt(Math.PI / 2);

  test("damps each level at its rate", async () => {
    const exact = { a: "exp(-x^2/2 - t/2)", b: "x*exp(-x^2/2 - 1.6*t)" };
    expect(worstError(await run({ ...trap, initial: exact, exact }, { "time.end": 1 }))).toBeLessThan(1e-8);
  });

  test.each([{ "time.tolerance": 1e-9 }, { "time.steps": 800 }])("keeps each mass with %j", async (steps) => {
    const { diagnostics } = await run(trap, { "time.keep_mass": "each", ...steps });
    expect(diagnostics.mass_a.at(-1)).toBeCloseTo(start, 12);
    expect(diagnostics.mass_b.at(-1)).toBeCloseTo(4 * start, 12);
    expect(diagnostics.energy.at(-1)).toBeCloseTo(start * (0.5 + 4 * 0.6), 8);
  });

  test("keeps the total mass, which drains into the lower component", async () => {
    const { diagnostics } = await run(trap, { "time.keep_mass": true });
    expect(diagnostics.mass.at(-1)).toBeCloseTo(5 * start, 12);
    expect(diagnostics.mass_b.at(-1) / diagnostics.mass_a.at(-1)).toBeCloseTo(4 * Math.exp(-2), 7);
  });
});

test.each([{ steps: 200 }, { tolerance: 1e-10 }])("runs backwards with %j", async (steps) => {
  const solution = await run({
    grid: { x: [-25, 25], intervals: 256 },
    equation: { kinetic: "t", nonlinearity: "-2*t*rho" },
    exact: { u: "sech(x)*exp(i*t^2/2)" },
    time: { start: 1, end: 0.2, ...steps },
  });
  expect(worstError(solution)).toBeLessThan(1e-8);
});

test("real noise in a uniform potential turns the phase, and keeps each path's mass", async () => {
  const { fields, diagnostics } = await run({
    grid: RING,
    equation: { kinetic: "xi", potential: "-4*xi" },
    noise: { xi: { kind: "real", spatial: false } },
    initial: { u: "exp(2*i*x) + 1" },
    time: { end: 1, steps: 10 },
  });
  expect(drift(diagnostics.mass)).toBeLessThan(1e-14);
  // One realisation serves both terms, so they cancel for k = 2, and leave k = 0 to turn.
  const [re, im] = [fields.u[0] - 1, fields.u[1]];
  expect(Math.hypot(re, im)).toBeCloseTo(1, 12);
  expect(Math.abs(im)).toBeGreaterThan(0.01);
});

test.each([
  [{ "equation.dispersion": "kx^3" }, /equation.dispersion: between walls it must be even in kx.*"periodic" along x/],
  [{ "equation.coupling": "ky*t*u" }, /equation.coupling: between walls it must be even in ky/],
  [{ "equation.rotation": 1, "grid.boundary": "neumann" }, /equation.rotation: .*Neumann walls.*"dirichlet" or/],
  [{ "walls.u": "x" }, /walls: interaction-picture does not support wall data/],
  [{ "method.tableau": "embedded" }, /method.tableau: .*Give time.tolerance/],
  [{ "time.tolerance": 1e-6, "method.tableau": "classical" }, /method.tableau: .*Use "embedded"/],
])("refuses %j", async (settings, message) => {
  const box = {
    grid: { x: [0, 1], y: [0, 1], intervals: 8, boundary: "dirichlet" },
    equation: { kinetic: 1 },
    initial: { u: "x*y" },
    time: { end: 1, steps: 1 },
    method: METHOD,
  };
  await expect(prepare(withSettings(box, settings), {})).rejects.toThrow(message);
});
