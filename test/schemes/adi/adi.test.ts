import { describe, expect, test } from "vitest";
import { withSettings } from "../../../src/problem/settings.js";
import { prepare } from "../../../src/run/prepare.js";
import { drift, maxDifference, solve } from "../../support/solve.js";
import { expectSameOnThreads } from "../invariance.js";

const BOX = {
  grid: { x: [-6, 6], y: [-6, 6], intervals: 48, boundary: "dirichlet" },
  equation: { kinetic: 1 },
  initial: { u: "exp(-((x-1)^2+y^2)/2+i*y)" },
  time: { end: 0.1, steps: 4 },
  method: { scheme: "adi" },
};

const run = (set) => solve(withSettings(BOX, set), { threads: 1 });
const planOf = async (set) => (await prepare(withSettings(BOX, set), {})).plan;

describe("the choice of form", () => {
  const moving = { "equation.potential": "x*sin(t)" };
  const cubic = { "equation.nonlinearity": "rho" };
  const explicit = { phase: "factored", nonlinear: "midpoint-explicit" };

  test.each([
    [{}, { phase: "factored" }, false],
    [{ "equation.potential": "x*y" }, { phase: "factored" }, false],
    [moving, { phase: "split" }, false],
    [{ ...cubic, "grid.boundary": "periodic" }, { phase: "split" }, false],
    [{ ...cubic, "walls.u": "t" }, explicit, false],
    [{ ...cubic, "equation.source": "x" }, explicit, false],
    [{ ...moving, "walls.u": "t" }, { phase: "factored" }, true],
    [{ ...cubic, "method.nonlinear": "relaxation" }, { phase: "factored", nonlinear: "relaxation" }, true],
  ])("%j", async (set, options, warns) => {
    const plan = await planOf(set);
    expect(plan.options).toEqual(options);
    expect(/crank-nicolson/.test(String(plan.warnings))).toBe(warns);
  });

  test.each([
    ["walls.u", "t"],
    ["equation.source", "x"],
    ["method.nonlinear", "midpoint"],
  ])("split is refused with %s", async (key, value) => {
    await expect(planOf({ "method.phase": "split", [key]: value })).rejects.toThrow(/^method\.phase: .*"factored"/);
  });
});

const MODES = { dirichlet: (x) => `sin(2*${x})`, neumann: (x) => `cos(2*${x})`, periodic: (x) => `exp(2*i*${x})` };
const PAIRS = Object.keys(MODES).flatMap((x) => Object.keys(MODES).map((y) => [x, y]));

describe.each(PAIRS)("%s by %s", (x, y) => {
  const grid = { x: [0, "2*pi"], y: [0, "pi"], intervals: [23, 41], boundary: [x, y] };
  const mode = `${MODES[x]("x")}*${MODES[y]("y")}`;

  test("an eigenfunction is multiplied by the two Cayley factors, on the quick path and on the general one", async () => {
    const eigenvalue = (h) => (4 * Math.sin(h) ** 2) / h ** 2 / (1 - Math.sin(h) ** 2 / 3);
    const factor = (rate) => `((1-i*0.0125*(${rate}))/(1+i*0.0125*(${rate})))^4`;
    const [alongX, alongY] = [eigenvalue((2 * Math.PI) / 23), eigenvalue(Math.PI / 41)];
    const exact = `${mode}*${factor(-0.7 * alongX)}*${factor(`${-0.7 * alongY}+3-i`)}`;
    for (const potential of ["3-i", "3-i+(x>100)"]) {
      const { summary } = await run({
        grid,
        equation: { kinetic: -0.7, potential },
        "initial.u": mode,
        "exact.u": exact,
      });
      expect(summary.error.u.max).toBeLessThan(1e-12);
    }
  });

  test("a forced solution in a complex potential converges at order 2", async () => {
    const problem = {
      grid,
      parameters: { V: "cos(x)*cos(2*y)*(1-i/2)", wave: `${mode}*exp(-6*i*t)` },
      equation: { kinetic: 0.5, potential: "V", source: "(2-V)*wave" },
      initial: {},
      "exact.u": "wave",
      "grid.intervals": [61, 41],
      "time.end": 0.5,
    };
    const error = async (steps) => (await run({ ...problem, "time.steps": steps })).summary.error.u.max;
    expect(Math.log2((await error(10)) / (await error(20)))).toBeCloseTo(2, 0.7);
  });
});

test("both forms approach the same solution of two coupled components", async () => {
  const coupled = {
    equation: { kinetic: 0.5, components: ["u", "v"], potential: "x*y*cos(t)/9-i*x^2/30", nonlinearity: "2*rho" },
    "initial.v": "x*exp(-x^2-y^2)",
    "grid.intervals": [30, 27],
    "time.end": 0.4,
  };
  async function gap(steps) {
    const split = await run({ ...coupled, "time.steps": steps });
    const factored = await run({ ...coupled, "time.steps": steps, "method.phase": "factored" });
    return Math.max(...["u", "v"].map((name) => maxDifference(split.fields[name], factored.fields[name])));
  }
  expect(Math.log2((await gap(20)) / (await gap(40)))).toBeCloseTo(2, 1);
});

test.each([
  ["adi", { "equation.potential": "x*y" }],
  ["adi", { "equation.nonlinearity": "rho" }],
  ["crank-nicolson", { "method.solver": "fft" }],
  ["crank-nicolson", { "method.solver": "multigrid" }],
])("%s %j has the same bits when many blocks of rows are shared out", async (scheme, more) => {
  const set = { "grid.intervals": [37, 150], "method.scheme": scheme, ...more };
  await expectSameOnThreads(withSettings(BOX, set), [3]);
});

// The figures are from an independent computation with NumPy.
describe("long runs", () => {
  const massChange = async (set, dt, steps, every = 1) => {
    const time = { "time.end": dt * steps, "time.steps": steps, "output.diagnostic_steps": every };
    return drift((await run({ ...set, ...time })).diagnostics.mass);
  };
  const rocking = { "equation.potential": "5*cos(x)*cos(y)*sin(3*t)" };

  test("a potential in y alone keeps the mass", async () => {
    expect(await massChange({ "equation.potential": "y^2" }, 0.05, 10000, 100)).toBeLessThan(1e-11);
  });

  test("a static potential makes the mass oscillate by O(dt^2), without growth", async () => {
    const change = await massChange({ "equation.potential": "x^2+y^2+x*y" }, 0.05, 10000, 7);
    expect(change / 8.8e-3).toBeCloseTo(1, 1);
  });

  test("a moving potential blows the factored form up, and the split form keeps the mass", async () => {
    expect(await massChange({ ...rocking, "method.phase": "factored" }, 0.2, 2333, 100)).toBeGreaterThan(1e5);
    expect(await massChange(rocking, 0.2, 10000, 100)).toBeLessThan(1e-11);
  });

  test("relaxation blows the factored form up, and midpoint-explicit does not", async () => {
    const cubic = { "equation.nonlinearity": "rho" };
    expect(await massChange({ ...cubic, "method.nonlinear": "relaxation" }, 0.05, 587, 100)).toBeGreaterThan(1e3);
    expect((await massChange({ ...cubic, "method.phase": "factored" }, 0.05, 2000)) / 2.0e-4).toBeCloseTo(1, 1);
  });
});
