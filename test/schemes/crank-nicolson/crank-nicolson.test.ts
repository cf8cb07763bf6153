import { describe, expect, test } from "vitest";
import { withSettings } from "../../../src/problem/settings.js";
import { TREATMENT_NAMES } from "../../../src/stepping/implicit/treatments.js";
import { drift, example, maxDifference, solve } from "../../support/solve.js";
import { expectSameOnThreads } from "../invariance.js";

const LINE = {
  grid: { x: [-12, 12], intervals: 200 },
  equation: { kinetic: 1, potential: "x^2/20", nonlinearity: "-4*rho/(1+rho)" },
  initial: { u: "1.5*sech(x-1)*exp(2*i*x)" },
  time: { end: 10, steps: 500 },
  method: { scheme: "crank-nicolson" },
};

const PLANE = {
  grid: { x: [-5, 5], y: [-4, 4], intervals: [24, 19], boundary: ["dirichlet", "periodic"] },
  equation: { kinetic: -0.5, potential: "x*y/5", nonlinearity: "2*rho-rho^2" },
  initial: { u: "exp(-(x-1)^2-y^2+i*y)" },
  time: { end: 1, steps: 40 },
  method: { scheme: "crank-nicolson" },
};

const run = (runFile, set) => solve(withSettings(runFile, set), { threads: 1 });

describe.each(["central", "compact"])("%s invariants", (space) => {
  test.each(["dirichlet", "neumann", "periodic"])(
    "conservative keeps mass and energy with %s ends",
    async (boundary) => {
      const { diagnostics } = await run(LINE, { "method.space": space, "grid.boundary": boundary });
      expect(drift(diagnostics.mass)).toBeLessThan(1e-11);
      expect(drift(diagnostics.energy)).toBeLessThan(1e-11);
    },
  );

  test("mean-density keeps the energy for a cubic g only", async () => {
    const set = { "method.space": space, "method.nonlinear": "mean-density" };
    expect(drift((await run(LINE, { ...set, "equation.nonlinearity": "-2*rho" })).diagnostics.energy)).toBeLessThan(
      1e-11,
    );
    expect(drift((await run(LINE, set)).diagnostics.energy)).toBeGreaterThan(1e-8);
  });

  test.each(["midpoint", "relaxation", "extrapolated"])("%s keeps the mass of each component", async (nonlinear) => {
    const two = { "equation.components": ["u", "v"], "initial.v": "sech(x+3)", "time.end": 2, "time.steps": 100 };
    const { diagnostics } = await run(LINE, { ...two, "method.space": space, "method.nonlinear": nonlinear });
    expect(Math.max(drift(diagnostics.mass_u), drift(diagnostics.mass_v))).toBeLessThan(1e-11);
  });

  test.each(["fft", "multigrid"])("conservative keeps mass and energy in 2D, by %s", async (solver) => {
    const { diagnostics } = await run(PLANE, { "method.space": space, "method.solver": solver });
    expect(drift(diagnostics.mass)).toBeLessThan(1e-11);
    expect(drift(diagnostics.energy)).toBeLessThan(1e-11);
  });
});

test.each([
  ["relaxation", 0],
  ["mean-density", "rho-1"],
  ["conservative", "rho^2"],
])("%s keeps the energy with a long wave and g = %s", async (nonlinear, g) => {
  const { diagnostics } = await run(LINE, {
    equation: { kinetic: 0.5, nonlinearity: g, long_wave: { coupling: 1, drive: -2 } },
    "initial.long_wave": "-2*sech(x)^2",
    "method.nonlinear": nonlinear,
    "time.end": 2,
  });
  for (const name of ["mass", "energy", "long_wave_mass"]) expect(drift(diagnostics[name])).toBeLessThan(1e-11);
});

test.each(TREATMENT_NAMES)("%s converges to a forced solution between moving walls", async (nonlinear) => {
  const forced = {
    parameters: { wave: "(2+sin(x))*exp(i*t)", V: "x*cos(2*t)-i*t/2", g: "t*(2+sin(x))^2/9" },
    grid: { x: [0, 2], intervals: 200, boundary: "dirichlet" },
    equation: { kinetic: -1, potential: "V", nonlinearity: "t*rho/9", source: "sin(x)*exp(i*t)-(1+V+g)*wave" },
    exact: { u: "wave" },
    walls: { u: "exact" },
    time: { end: 1, steps: 1 },
    method: { scheme: "crank-nicolson", space: "compact", nonlinear },
  };
  const error = async (steps) => (await run(forced, { "time.steps": steps })).summary.error.u.max;
  const order = Math.log2((await error(100)) / (await error(200)));
  expect(Math.abs(order - (nonlinear === "lagged" ? 1 : 2))).toBeLessThan(0.15);
});

// Along y the neighbours of `lagged` are the point itself, which halves its error in space.
test.each(TREATMENT_NAMES.filter((name) => name !== "lagged"))(
  "%s gives the 1D result on a field that is constant in y",
  async (nonlinear) => {
    const set = {
      "grid.intervals": 60,
      "time.end": 0.2,
      "time.steps": 10,
      "method.nonlinear": nonlinear,
      "method.space": "compact",
    };
    const line = (await run(LINE, set)).fields.u;
    const plane = (await run(LINE, { ...set, "grid.y": [0, 1], "grid.intervals": [60, 4] })).fields.u;
    expect(maxDifference(plane.subarray(-line.length), line)).toBeLessThan(1e-9);
  },
);

describe.each(["fft", "multigrid"])("orders by %s", (solver) => {
  const error = async (space, intervals, steps) => {
    const set = { "method.space": space, "method.solver": solver, "grid.intervals": intervals, "time.steps": steps };
    return (await solve(example("oblique-soliton"), { threads: 1, set: { ...set, "time.end": 0.2 } })).summary.error.u
      .max;
  };

  test.each([
    ["time", 2, "compact", [96, 3], [96, 6]],
    ["central space", 2, "central", [24, 20], [48, 20]],
    ["compact space", 4, "compact", [16, 40], [32, 40]],
  ])("%s: %i", async (_, order, space, coarse, fine) => {
    expect(Math.abs(Math.log2((await error(space, ...coarse)) / (await error(space, ...fine))) - order)).toBeLessThan(
      0.2,
    );
  });
});

test("a long line is solved alike on any number of threads", async () => {
  const set = { "grid.intervals": 20011, "method.space": "compact", "time.end": 0.01, "time.steps": 4 };
  await expectSameOnThreads(withSettings(LINE, set), [3]);
});

describe("the nonlinear iteration", () => {
  test("ends at rounding level when the tolerance is below it", async () => {
    const { summary } = await run(LINE, {
      "grid.intervals": 20000,
      "method.tolerance": 1e-18,
      "time.end": 0.1,
      "time.steps": 5,
    });
    expect(summary.iterations.nonlinear).toBeLessThan(5 * 15);
  });

  test("takes one pass on a zero field", async () => {
    const { summary } = await run(LINE, { "initial.u": 0, "time.steps": 5 });
    expect([summary.iterations.nonlinear, summary.max_abs.u]).toEqual([5, 0]);
  });

  test.each(["conservative", "midpoint-explicit"])(
    "%s fails in words when the step is far too long",
    async (nonlinear) => {
      const failure = run(LINE, {
        "equation.nonlinearity": "-30*rho^2",
        "time.steps": 20,
        "method.nonlinear": nonlinear,
      });
      await expect(failure).rejects.toMatchObject({
        kind: "numerical",
        message: expect.stringMatching(/nonlinear iteration.*time\.steps/),
      });
    },
  );
});

test.each([
  [LINE, { "method.solver": "multigrid" }, /^method\.solver: "multigrid" does not work in 1D/],
  [PLANE, { "method.solver": "direct" }, /^method\.solver: "direct" does not work in 2D/],
  [PLANE, { "grid.boundary": "neumann" }, /^grid\.boundary: .*1D only.*adi/],
])("an unsuitable pairing is refused (%#)", async (runFile, set, message) => {
  await expect(run(runFile, set)).rejects.toThrow(message);
});
