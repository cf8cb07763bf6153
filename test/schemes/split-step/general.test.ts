import { describe, expect, it } from "vitest";
import { withSettings } from "../../../src/problem/settings.js";
import { prepare } from "../../../src/run/prepare.js";
import { EVOLUTIONS, evolving, expectCheckValues } from "../../equation/evolutions.js";
import { drift } from "../../support/solve.js";
import { bySplitting, COMBINATIONS, distance, plainProblem, run } from "./combinations.js";

it.each([
  ["mixture", { order: 4 }, 40],
  ["soft core", { order: 4 }, 24],
  ["expansion", { order: 4 }, 12],
])("matches the check values of the %s", async (name, method, steps) => {
  const evolution = EVOLUTIONS.find((each) => each.name === name);
  expectCheckValues(evolution, await run(evolving(evolution, { scheme: "split-step", ...method }, { steps }), {}));
});

// general.verify.ts has all of them at each order, and compares with another scheme.
const SAMPLED = COMBINATIONS.filter(({ name }) =>
  /lopsided|phases|losses by|rotation, a kernel|rotating mix/.test(name),
);

it.each(SAMPLED)("keeps its highest order with $name", async ({ runFile, highestOrder: order }) => {
  const method = order === 4 ? { order, composition: "triple-jump" } : { order };
  const [a, b, c] = await Promise.all([8, 16, 32].map((steps) => bySplitting(runFile, method, steps)));
  expect(Math.abs(Math.log2(distance(a, b) / distance(b, c)) - order)).toBeLessThan(0.2);
});

describe("a flow that is alone is exact in one step:", () => {
  const pair = (coupling, exact, settings) => ({
    grid: { x: [-2, 2], intervals: 8 },
    equation: { components: ["a", "b"], kinetic: 0, coupling, ...settings },
    exact,
    time: { end: 1.5 },
  });
  const packet = (dispersion, u) => ({
    grid: { x: [0, "2*pi"], y: [0, "2*pi"], intervals: [8, 12] },
    equation: { kinetic: "t^4", dispersion },
    exact: { u },
    time: { end: 1.5 },
  });

  it.each([
    ["a coupling that vanishes at a point", pair({ a: "x*b", b: "x*a" }, { a: "cos(x*t)", b: "-i*sin(x*t)" })],
    ["a one-way coupling", pair({ a: "2*a + x*b", b: "2*b" }, { a: "-i*x*t*exp(-2*i*t)", b: "exp(-2*i*t)" })],
    ["a coupling that amplifies", pair({ a: "2*b", b: "-2*a" }, { a: "cosh(2*t)", b: "i*sinh(2*t)" })],
    [
      "a damped coupling",
      pair({ a: "b", b: "a" }, { a: "cos((1 - i/4)*t)", b: "-i*sin((1 - i/4)*t)" }, { damping: 0.25 }),
    ],
    ["a symbol of t", packet("kx^3 - t*k^2/2 + 3", "exp(i*(x - 2*y - t^5 - 4*t + 5*t^2/4))")],
    ["one that mixes the axes", packet("kx*ky*t - i*k^2/5", "exp(i*(x - 2*y - t^5 + t^2) - t)")],
  ])("%s", async (_, runFile) => {
    const { summary } = await bySplitting(runFile, {}, 1);
    for (const { max } of Object.values(summary.error)) expect(max).toBeLessThan(1e-12);
  });
});

it("turns a packet in a round trap by the integral of Omega, and keeps its mass", async () => {
  const { summary, diagnostics } = await bySplitting(
    {
      parameters: { angle: "t/2 + t^2/2", along: "x*cos(angle) - y*sin(angle)", across: "x*sin(angle) + y*cos(angle)" },
      grid: { x: [-8, 8], y: [-8, 8], intervals: [48, 47] },
      equation: { kinetic: 0.5, potential: "(x^2 + y^2)/2", rotation: "1/2 + t" },
      exact: { u: "exp(-((along - cos(t))^2 + across^2)/2 - i*(along*sin(t) + t - sin(2*t)/4))" },
      time: { end: 1 },
    },
    { order: 4 },
    20,
  );
  expect(summary.error.u.max).toBeLessThan(1e-7);
  expect(drift(diagnostics.mass)).toBeLessThan(1e-13);
});

it("finds a ground state in imaginary time, at fixed and adaptive steps", async () => {
  const trap = withSettings(plainProblem(1), {
    equation: { kinetic: 0.5, potential: "x^2/2" },
    method: { scheme: "split-step" },
  });
  for (const steps of [{ steps: 800 }, { tolerance: 1e-6 }]) {
    const { diagnostics } = await run(trap, { time: { end: 16, imaginary: true, keep_mass: true, ...steps } });
    expect(drift(diagnostics.mass)).toBeLessThan(1e-14);
    expect(diagnostics.energy.at(-1) / diagnostics.mass[0]).toBeCloseTo(0.5, 6);
  }
});

describe("noise is constant over each step", () => {
  const noisy = (dimensions, settings) =>
    withSettings(plainProblem(dimensions), {
      noise: { xi: { kind: "real" }, eta: { kind: "real", spatial: false } },
      "equation.potential": "(xi + x*eta)*cos(t)/5",
      ...settings,
    });

  // A mass that is kept makes each step close itself. These equations keep it anyway.
  it.each([
    ["alone", noisy(1, {})],
    ["with rotation", noisy(2, { "equation.rotation": 0.5 })],
    ["with a kernel", noisy(1, { "fields.w": { kernel: "exp(-k^2)" }, "equation.nonlinearity": "w" })],
  ])("in the stage that is left to the next one, %s", async (_, runFile) => {
    for (const order of [2, 4]) {
      const closed = await bySplitting(withSettings(runFile, { "time.keep_mass": true }), { order }, 7);
      expect(distance(await bySplitting(runFile, { order }, 7), closed)).toBeLessThan(1e-13);
    }
  });

  it("and is the same path for every order and scheme", async () => {
    const runFile = noisy(1, { equation: { kinetic: 0, potential: "(xi + eta)/99" } });
    const reference = await run(runFile, { "method.scheme": "interaction-picture", "time.steps": 7 });
    expect(distance(reference, await bySplitting(withSettings(runFile, { seed: 2 }), {}, 7))).toBeGreaterThan(1e-3);
    for (const method of [{ order: 1 }, {}, { first: "linear" }, { order: 4 }])
      expect(distance(await bySplitting(runFile, method, 7), reference)).toBeLessThan(1e-10);
  });
});

it.each([
  [{ "method.order": 4, "time.imaginary": true }, /^method.order: .*time.imaginary.*method.order = 2/],
  [{ "method.order": 4, "equation.damping": 0.1 }, /^method.order: .*equation.damping.*method.order = 2/],
  [{ "method.order": 4, "equation.dispersion": "-i*k^2" }, /^method.order: .*complex equation.dispersion/],
  [{ "method.linear": "crank-nicolson", "equation.kinetic": "1 + t" }, /^method.linear: .*kinetic.*"fourier"/],
  [{ "method.linear": "runge-kutta", "equation.damping": 0.1 }, /^method.linear: .*damping.*"fourier"/],
  [{ "equation.coupling": "conj(u)" }, /^equation.coupling: .*interaction-picture/],
  [{ "equation.vector_potential": ["x"] }, /^equation.vector_potential: .*interaction-picture/],
  [{ "noise.xi": { kind: "complex" }, "equation.potential": "xi" }, /^equation.potential: .*interaction-picture/],
  [{ "equation.dispersion": "t*k^3", "grid.boundary": "dirichlet" }, /^equation.dispersion: .*even in k/],
])("refuses %j", async (settings, message) => {
  const runFile = withSettings(plainProblem(1), { "method.scheme": "split-step", "time.steps": 4, ...settings });
  await expect(prepare(runFile, {})).rejects.toThrow(message);
});
