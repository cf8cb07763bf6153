import { describe, expect, test } from "vitest";
import { readRunFile } from "../../../src/problem/read-run-file.js";
import { withSettings } from "../../../src/problem/settings.js";
import { refusal, save } from "../../problem/problems.js";
import { drift, example, maxDifference, solve } from "../../support/solve.js";
import { expectSameInPieces, expectSameOnThreads } from "../invariance.js";

const vortex = (settings) => withSettings(readRunFile(example("yi-vortex")), settings);
const run = (runFile, set = {}) => solve(runFile, { threads: 1, set });

/** u = exp(-i t) sin(x) cos(2 y), made exact by a source, under every kind of term. */
const MANUFACTURED = {
  parameters: {
    shape: "sin(x)*cos(2*y)",
    V: "cos(x+t)*y-0.3*i*x",
  },
  grid: { x: [0, "pi"], y: [0, "pi/2"], intervals: 4, boundary: ["dirichlet", "neumann"] },
  equation: {
    kinetic: -0.7,
    potential: "V",
    nonlinearity: "rho/(1+rho)",
    source: "(4.5-V-shape^2/(1+shape^2))*shape*exp(-i*t)",
  },
  exact: { u: "shape*exp(-i*t)" },
  time: { end: 0.005, steps: 10 },
  method: { scheme: "galerkin", tolerance: 1e-13 },
  output: { snapshots: 1, diagnostic_steps: 100 },
};

describe.each([1, 2, 3])("degree %i", (degree) => {
  test("has order degree + 1 against an exact solution", async () => {
    const errors = [];
    for (const intervals of [
      [7, 5],
      [56, 40],
    ]) {
      const { summary } = await run(MANUFACTURED, {
        "grid.intervals": intervals,
        "method.degree": degree,
        "method.wall_penalty": 15,
      });
      errors.push(summary.error.u.l2);
    }
    // The projected data excite short waves as large as the error itself, which beat. Three halvings average them out.
    expect(Math.abs(Math.log2(errors[0] / errors[1]) / 3 - (degree + 1))).toBeLessThan(0.2);
  });

  test("refuses a penalty below the threshold, and names that", async () => {
    const [faces, equal] = [
      [1, 1.333],
      [3, 4.431],
      [6, 9.464],
    ][degree - 1];
    const withPenalty = (penalty, more = {}) =>
      run(vortex({ "time.end": 0.01, "time.steps": 1, "method.degree": degree, "method.penalty": penalty, ...more }));
    const bothAt = (penalty) => withPenalty(penalty, { "method.wall_penalty": penalty });
    expect(await refusal(withPenalty(faces))).toMatch(new RegExp(`^method.penalty: .* above ${faces}\\.`));
    expect(await refusal(bothAt(equal - 0.01))).toMatch(new RegExp(`^method.wall_penalty: .* above ${equal} `));
    for (const accepted of [withPenalty(faces + 0.01), bothAt(equal + 0.01)])
      expect((await accepted).summary.steps).toBe(1);
  });
});

test("a penalty that would drown the result in rounding errors is refused", async () => {
  expect(await refusal(run(example("yi-attractive"), { "method.penalty": 1e13 }))).toMatch(
    /^method.penalty: .*rounding/,
  );
});

test("a wall penalty without a wall is refused", async () => {
  expect(await refusal(run(example("poisson-periodic"), { "method.wall_penalty": 10 }))).toMatch(
    /^method.wall_penalty: /,
  );
});

test.each([
  ["walls", { "method.wall_penalty": 10 }],
  [
    "a Poisson boundary of its own",
    { "grid.boundary": ["periodic", "neumann"], "equation.poisson.boundary": "dirichlet" },
  ],
])("mass and energy hold over 1000 steps, with %s", async (_, settings) => {
  const small = { "grid.x": [-4, 5], "grid.y": [-4, 4], "grid.intervals": [7, 6], "equation.poisson.background": 0.01 };
  const { diagnostics } = await run(
    vortex({ ...small, ...settings, "time.end": 5, "time.steps": 1000, "method.tolerance": 1e-14 }),
  );
  expect(drift(diagnostics.mass)).toBeLessThan(1e-11);
  expect(drift(diagnostics.energy)).toBeLessThan(1e-11);
});

describe("steps at which the plain sweep diverges", () => {
  const long = vortex({ "time.end": 0.3, "time.steps": 3, "method.tolerance": 1e-14 });

  test("Example 4.2 converges at dt = 0.1", async () => {
    const { summary, diagnostics } = await run(long);
    expect(summary.iterations.linear).toBeGreaterThan(0);
    expect(drift(diagnostics.mass)).toBeLessThan(1e-13);
    expect(drift(diagnostics.energy)).toBeLessThan(1e-13);
  });

  test("an eigenstate turns by the exact phase of the midpoint rule", async () => {
    const trap = {
      grid: { x: [-7, 7], y: [-7, 7], intervals: 28 },
      equation: { kinetic: 0.5, potential: "(x^2+y^2)/2" },
      exact: { u: "exp(-(x^2+y^2)/2-i*t*4*atan(1/4))" },
      time: { end: 1, steps: 2 },
      method: { scheme: "galerkin", degree: 3 },
    };
    const { summary } = await run(trap);
    expect(summary.iterations.linear).toBeGreaterThan(0);
    expect(summary.error.u.max).toBeLessThan(2e-4);
  });

  test("threads and a resume change no bit, with a corrected wall too", async () => {
    const small = withSettings(long, { "grid.intervals": [9, 7], "method.wall_penalty": 10, "method.tolerance": 1e-6 });
    await expectSameOnThreads(small, [3]);
    await expectSameInPieces(small);
  });

  test("a step too long for the Poisson term is a numerical failure", async () => {
    const failure = run(example("poisson-periodic"), {
      "equation.poisson.coupling": 5000,
      "grid.intervals": 4,
      "time.steps": 10,
    });
    await expect(failure).rejects.toMatchObject({
      kind: "numerical",
      message: expect.stringContaining("more time.steps"),
    });
  });
});

test("the momentum is that of the wave, and the stored potential solves its equation", async () => {
  const { summary, fields, layout } = await run(example("poisson-periodic"), {
    "initial.u": "sqrt(1.07+0.2*cos(x-2*y))*exp(i*(x-2*y))",
    "grid.intervals": [20, 27],
    "method.degree": 3,
    "time.end": 1e-9,
    "time.steps": 1,
  });
  const { mass, momentum_x, momentum_y } = summary.invariants;
  expect(momentum_x.final / mass.final).toBeCloseTo(1, 5);
  expect(momentum_y.final / mass.final).toBeCloseTo(-2, 5);
  const [x, y] = layout.axes.map(({ coordinates }) => [...coordinates]);
  const exact = y.flatMap((atY) => x.map((atX) => 0.04 * Math.cos(atX - 2 * atY)));
  expect(maxDifference(fields.poisson_potential, exact)).toBeLessThan(1e-5);
  expect(summary.warnings).toEqual([]);
});

test("arrays on the grid support as the initial field and the potential", async () => {
  const grid = { x: [0, 3], y: [0, "2*pi"], intervals: [18, 25], boundary: ["dirichlet", "periodic"] };
  const table = (name, value) => {
    const row = (j) => Array.from({ length: 19 }, (_, i) => value(i / 6, (2 * Math.PI * j) / 25)).join(" ");
    return { file: save(name, Array.from({ length: 25 }, (_, j) => row(j)).join("\n")) };
  };
  const runWith = (u, potential) =>
    run({
      grid,
      equation: { kinetic: 1, potential },
      initial: { u },
      time: { end: 0.1, steps: 5 },
      method: { scheme: "galerkin" },
    });
  const fromFormulas = await runWith("x*(3-x)*(2+sin(y)+i)", "x*cos(y)");
  const fromArrays = await runWith(
    table("u.txt", (x, y) => `${x * (3 - x) * (2 + Math.sin(y))}+${x * (3 - x)}j`),
    table("v.txt", (x, y) => x * Math.cos(y)),
  );
  expect(maxDifference(fromArrays.fields.u, fromFormulas.fields.u)).toBeLessThan(1e-5);
  expect(fromArrays.summary.invariants.energy.final / fromFormulas.summary.invariants.energy.final).toBeCloseTo(1, 5);
});
