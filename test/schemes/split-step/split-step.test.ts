import { describe, expect, it } from "vitest";
import { Terms } from "../../../src/equation/terms.js";
import { rowValues } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { withSettings } from "../../../src/problem/settings.js";
import { prepare } from "../../../src/run/prepare.js";
import { drift, example, maxDifference, solve } from "../../support/solve.js";
import { onOneThread } from "../../support/team.js";
import { expectSameOnThreads } from "../invariance.js";

const run = (runFile, set = {}) => solve(withSettings(runFile, { "output.snapshots": 1, ...set }), { threads: 1 });

const METHODS = [
  [1, { order: 1 }],
  [1, { order: 1, first: "linear" }],
  [2, {}],
  [2, { first: "linear" }],
  [4, { order: 4 }],
  [4, { order: 4, first: "linear" }],
  [4, { order: 4, composition: "triple-jump" }],
];

const LINE = {
  grid: { x: [-16, 16], intervals: 128 },
  equation: { kinetic: 0.5, nonlinearity: "-rho" },
  initial: { u: "sech(x)*exp(-x^2/20 + i*x/2)" },
  time: { end: 0.5, steps: 10 },
  method: { scheme: "split-step" },
};

const RAMAN = { fraction: 0.18, tau1: 1.22, tau2: 3.2 };
const LONG_WAVE = { "equation.long_wave": { coupling: 1, drive: -1 }, "initial.long_wave": "-exp(-x^2)" };

describe("order in time", () => {
  // A soliton in a uniform force cos t: it swings, and its momentum is -sin t.
  const forced = {
    grid: { x: [-32, 32], intervals: 384 },
    equation: { kinetic: 0.5, potential: "x*cos(t)", nonlinearity: "-rho" },
    exact: { u: "sech(x + 1 - cos(t))*exp(i*(t/4 + sin(2*t)/8 - x*sin(t)))" },
  };

  it.each(METHODS)("is %d for %j against an exact solution with a time-dependent potential", async (order, method) => {
    const error = async (steps) => (await run(forced, { method, time: { end: 1, steps } })).summary.error.u.max;
    expect(Math.log2((await error(32)) / (await error(64)))).toBeCloseTo(order, 0.7);
  });

  const lossy = { "equation.potential": "-i*exp(-x^2/4)*(1 + t)" };
  it.each([
    ["a complex potential and g", lossy],
    ["a complex potential and a Raman response", { ...lossy, "equation.raman": RAMAN }],
    ["a complex potential and a Poisson term", { ...lossy, "equation.poisson": { coupling: 1 } }],
    ["a long wave and a Poisson term", { ...LONG_WAVE, "equation.poisson": { coupling: 1 } }],
    ["steepening", { "equation.steepening": [0.3, 0.2], "method.tolerance": 1e-13 }],
    ["the Crank-Nicolson flow", { "method.linear": "crank-nicolson" }],
  ])("stays 4 with %s", async (_, set) => {
    for (const composition of ["blanes-moan", "triple-jump", "aba1064"]) {
      const method = { "method.order": 4, "method.composition": composition };
      const [a, b, c] = await Promise.all(
        [16, 32, 64].map(async (steps) => (await run(LINE, { ...set, ...method, "time.steps": steps })).fields.u),
      );
      expect(Math.log2(maxDifference(a, b) / maxDifference(b, c)), composition).toBeGreaterThan(3.7);
    }
  });
});

describe("exact properties", () => {
  const gaussian = (x) => `exp(-${x}^2/(1 + 2*i*t))/sqrt(1 + 2*i*t)`;

  it.each([63, 64, 97, 100])("a Gaussian spreads rightly on %d intervals", async (intervals) => {
    const axes = { x: [-8, 8], y: [-8, 8], z: [-8, 8] };
    const grids = [["periodic"], ["dirichlet"], ["neumann"], ["neumann", "periodic"], ["periodic", "dirichlet"]];
    for (const boundary of intervals === 63 ? [...grids, ["dirichlet", "neumann", "periodic"]] : grids) {
      const names = Object.keys(axes).slice(0, boundary.length);
      const { summary } = await run({
        grid: { ...Object.fromEntries(names.map((name) => [name, axes[name]])), intervals, boundary },
        equation: { kinetic: 0.5 },
        exact: { u: names.map(gaussian).join("*") },
        time: { end: 0.5, steps: 2 },
      });
      expect(summary.error.u.max, String(boundary)).toBeLessThan(1e-10);
    }
  });

  const plane = (shift) => ({
    parameters: { X: `x + ${shift}*pi`, Y: `y + ${shift}*pi` },
    grid: { x: [0, "2*pi"], y: [0, "2*pi"], intervals: [32, 24] },
    equation: { kinetic: 0.5, potential: "cos(X)*sin(Y - t)", nonlinearity: "rho" },
    initial: { u: "exp(sin(X) + i*cos(Y))/2" },
    time: { end: 0.2, steps: 20 },
  });

  it("a shift by half a periodic box only shifts the result", async () => {
    const [{ u }, { u: shifted }] = [(await run(plane(0))).fields, (await run(plane(1))).fields];
    const expected = u.map((_, at) => u[((Math.floor(at / 64) + 12) % 24) * 64 + ((at + 32) % 64)]);
    expect(maxDifference(shifted, expected)).toBeLessThan(1e-13);
    expect(maxDifference(shifted, u)).toBeGreaterThan(0.1);
  });

  it("a constant in V leaves the density alone", async () => {
    const moduli = async (constant) => {
      const { u } = (await run(plane(0), { "equation.potential": `cos(x)*sin(y) + ${constant}` })).fields;
      return u.map((value, at) => (at % 2 === 0 ? Math.hypot(value, u[at + 1]) : 0));
    };
    expect(maxDifference(await moduli(0), await moduli(1234.5))).toBeLessThan(1e-13);
  });

  it.each([2, 3])("threads do not change a bit in %dD", async (dimensions) => {
    const set = { "grid.intervals": [21, 18, 11].slice(0, dimensions), ...(dimensions === 3 && { "grid.z": [0, 1] }) };
    await expectSameOnThreads(withSettings(plane(0), set), [3]);
  });
});

describe("fibre terms", () => {
  const switches = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);

  it.each(switches)(
    "agree with Runge-Kutta for dispersion %d, steepening %d, Raman %d",
    async (dispersion, steepening, raman) => {
      const set = {
        "equation.dispersion": `${0.03 * dispersion}*k^3`,
        "equation.steepening": [0.2 * steepening, 0.1 * steepening],
        "equation.raman": { ...RAMAN, fraction: 0.4 * raman },
      };
      const split = await run(LINE, { ...set, "method.order": 4, "time.steps": 25 });
      const direct = await run(LINE, { ...set, method: { scheme: "runge-kutta" }, "time.steps": 400 });
      expect(maxDifference(split.fields.u, direct.fields.u)).toBeLessThan(1e-7);
    },
  );

  it("keep the corrected invariants under steepening, with two components too", async () => {
    const { diagnostics } = await run(LINE, {
      "grid.intervals": 256,
      "equation.steepening": [0.5, -0.4],
      "equation.components": ["u", "v"],
      "initial.v": "x*exp(-x^2 - i*x)",
      "method.order": 4,
      "time.steps": 50,
    });
    for (const name of ["mass", "momentum_x", "energy"]) expect(drift(diagnostics[name]), name).toBeLessThan(1e-7);
  });

  it("shift a soliton to the red at Gordon's rate, to first order in the delay", async () => {
    // For a short response, dk/dt = (8/15) f T, where T = 2 tau1^2 tau2/(tau1^2 + tau2^2) is the mean delay.
    const set = {
      "initial.u": "sech(x)",
      "equation.raman": { fraction: 0.5, tau1: 0.01, tau2: 0.01 },
      "time.steps": 100,
    };
    const { momentum_x, mass } = (await run(LINE, set)).summary.invariants;
    expect(momentum_x.final / mass.final / (0.5 * (8 / 15) * 0.5 * 0.01)).toBeCloseTo(1, 2);
  });
});

describe("absorbing layers", () => {
  it("leave the expected share of the mass", async () => {
    const { invariants, warnings } = (await solve(example("absorbing-layer"))).summary;
    expect(invariants.mass.final / invariants.mass.initial / 5.76e-8).toBeCloseTo(1, 2.7);
    expect(warnings).toEqual([]);
  });

  it("get a warning at order 4, unlike a uniform loss", async () => {
    const warnings = async (potential) =>
      (await run(LINE, { "equation.potential": potential, "method.order": 4 })).summary.warnings.join();
    expect(await warnings("-i*x^2/50")).toMatch(/backwards in time/);
    expect(await warnings("x^2 - i/5")).not.toMatch(/backwards in time/);
  });
});

describe("adaptive steps", () => {
  const soliton = {
    ...LINE,
    grid: { x: [-32, 32], intervals: 384 },
    initial: {},
    exact: { u: "sech(x - t)*exp(i*x)" },
  };

  it.each(METHODS)("land on the snapshots, within the tolerance per step, at order %d, %j", async (order, method) => {
    const tolerance = 10 ** -(4 + order);
    const { summary, times } = await run(soliton, { method, time: { end: 1, tolerance }, "output.snapshots": 4 });
    expect(times).toEqual([0, 0.25, 0.5, 0.75, 1]);
    expect(summary.error.u.max).toBeLessThan(summary.steps * tolerance);
  });

  it.each(METHODS)("estimate a step's true error at order %d, %j", async (_, method) => {
    const { problem, plan } = await prepare(withSettings(soliton, { method, time: { end: 1, tolerance: 0.1 } }), {});
    const { team, stepper } = onOneThread((team) => ({
      stepper: plan.create({ team, problem, mesh: gridMesh(problem.axes), terms: Terms.of(problem) }),
    }));
    const dt = 0.025;
    stepper.start(0);
    const estimate = stepper.advance.attempt(0, dt);
    stepper.advance.accept();
    const exact = Array.from({ length: 384 }, (_, j) =>
      Object.values(evaluate(problem.exact.u.tree, { x: j / 6 - 32, t: dt })),
    );
    expect(maxDifference(rowValues(team, stepper.outputs.u, 0), exact.flat()) / estimate).toBeCloseTo(1, 0.7);
  });

  it.each([{ "equation.nonlinearity": 0 }, { "initial.u": 0 }])(
    "stride on where there is no error: %j",
    async (set) => {
      expect((await run(LINE, { ...set, time: { end: 1, tolerance: 1e-9 } })).summary.steps).toBeLessThan(8);
    },
  );

  it("carry a long wave along", async () => {
    const adaptive = await run(LINE, { ...LONG_WAVE, "method.order": 4, time: { end: 0.5, tolerance: 1e-10 } });
    const fixed = await run(LINE, { ...LONG_WAVE, "method.order": 4, "time.steps": 100 });
    expect(maxDifference(adaptive.fields.long_wave, fixed.fields.long_wave)).toBeLessThan(1e-7);
  });
});

it.each([
  [{ "method.composition": "triple-jump" }, /method.composition: applies to order 4 only/],
  [{ "method.stencil": 3 }, /method.stencil: applies to/],
  [{ "method.derivative_modes": 9 }, /method.derivative_modes: the equation has no steepening/],
  [
    { "grid.boundary": "dirichlet", "equation.dispersion": "k^3" },
    /equation.dispersion: between walls it must be even/,
  ],
  [{ "grid.boundary": "neumann", "equation.raman": RAMAN }, /equation.raman: .* periodic grid only/],
  [
    { "method.linear": "crank-nicolson", "equation.dispersion": "k^4" },
    /method.linear: .* does not support equation.dispersion/,
  ],
  [
    { "method.linear": "runge-kutta", time: { end: 1, tolerance: 1e-6 } },
    /method.linear: .* does not support adaptive steps/,
  ],
  [{ ...LONG_WAVE, "method.long_wave": "staggered", time: { end: 1, tolerance: 1e-6 } }, /needs a fixed step/],
])("refuses %j", async (set, message) => {
  await expect(prepare(withSettings(LINE, set), {})).rejects.toThrow(message);
});
