import { describe, expect, it } from "vitest";
import { explained } from "../../../src/problem/causes.js";
import { createPlaneSolver } from "../../../src/solvers/plane/index.js";
import { maxDifference } from "../../support/solve.js";
import { axis, noise, recover, setUp, square } from "./support.js";

const BOUNDARIES = [
  ["dirichlet", "dirichlet"],
  ["periodic", "periodic"],
  ["dirichlet", "periodic"],
  ["periodic", "dirichlet"],
];
const COUNTS = [
  [4, 4],
  [32, 24],
  [33, 27],
  [5, 70],
  [50, 7],
];
const POTENTIALS = [[30, -20], (x, y) => 90 * Math.sin(5 * x + y), (x, y) => [200 * x * y, 10 - 90 * y]];

describe.each(["fft", "multigrid"])("the %s solver", (name) => {
  it.each(BOUNDARIES)("finds a known solution with a %s x and a %s y", (alongX, alongY) => {
    for (const [nx, ny] of COUNTS) {
      for (const space of ["central", "compact"]) {
        for (const [index, W] of POTENTIALS.entries()) {
          const axes = [axis("x", nx, alongX), axis("y", ny, alongY, 0.8)];
          const { error, iterations } = recover(name, { axes, space, W, kinetic: index === 1 ? -0.5 : 1 });
          const label = `${nx} by ${ny}, ${space}, potential ${index}`;
          expect(error, label).toBeLessThan(name === "fft" && index === 0 ? 1e-13 : 1e-10);
          expect(iterations, label).toBeLessThan(30);
        }
      }
    }
  });

  it.each([1e-3, 1, 1e3, 1e6, 1e9])("keeps a smooth error below the tolerance at dt/h^2 = %s", (ratio) => {
    const smooth = (size) =>
      Float64Array.from({ length: size }, (_, at) => Math.sin((Math.PI * ((at >> 1) % 65)) / 64));
    for (const tolerance of [1e-3, 1e-7, 1e-11]) {
      const options = { axes: square(64), space: "compact", weight: ratio / 2 / 64 ** 2, W: (x) => x, tolerance };
      expect(recover(name, options, smooth).error).toBeLessThan(tolerance);
    }
  });

  it("takes rounding level for convergence", () => {
    for (const W of [(x) => x, (x) => 3000 * x]) {
      const { error, iterations } = recover(name, { axes: square(32), W, tolerance: 1e-30 });
      expect(error).toBeLessThan(1e-13);
      expect(iterations).toBeLessThan(200);
    }
  });

  it.each([0, 1e-200, 1e200])("solves for a field of size %s", (amplitude) => {
    const scaled = (size) => noise(size).map((value) => value * amplitude);
    expect(recover(name, { axes: square(16), W: (x) => 100 * x }, scaled).error).toBeLessThanOrEqual(1e-10 * amplitude);
  });

  it("refuses a gain that can make the system singular", () => {
    expect(() => recover(name, { axes: square(16), W: (x) => [0, 300 * x] })).toThrow(
      /gain.*3 times as many time\.steps/,
    );
  });

  it("says so when values are not finite", () => {
    const spoilt = (size) => noise(size).fill(Number.NaN, 200, 201);
    expect(() => recover(name, { axes: square(16), W: (x) => x }, spoilt)).toThrow(/not finite.*time\.steps/);
    expect(() => recover(name, { axes: square(16), W: (x) => 1 / x })).toThrow(/potential.*not finite/);
  });
});

// Unless stated: the unit square, central differences, a = 1 and dt = 0.01.
const barrier = (x) => (Math.round(128 * x) === 63 ? 1e5 : 0);
const box = (nx, ny, hx, hy) => [axis("x", nx, "dirichlet", nx * hx), axis("y", ny, "dirichlet", ny * hy)];
const HARD_CASES = [
  ...[-100, -200, -400, -1000, -4000].flatMap((V) => [
    [`V = ${V}`, { W: [V, 0] }, V === -100 ? 18 : 13],
    [`V = ${V} as a field`, { W: () => V }, V === -100 ? 18 : 13],
  ]),
  ["V = 400 with a = -1", { W: [400, 0], kinetic: -1 }, 13],
  ["V = 2e5", { W: [2e5, 0] }, 8],
  ["a barrier on one odd line", { W: barrier }, 35],
  ["a deep well on a torus", { axes: square(96, "periodic"), space: "compact", W: (x, y) => -900 * x * y }, 16],
  ...[2, 4, 16].map((ratio) => [`hx/hy = ${ratio}`, { axes: box(64, 64, ratio / 64, 1 / 64) }, 14]),
  ["hy/hx = 16, compact", { axes: box(64, 64, 1 / 64, 1 / 4), space: "compact" }, 21],
  ...[
    [100, 100],
    [101, 75],
    [129, 129],
  ].map(([nx, ny]) => [`${nx} by ${ny} intervals`, { axes: box(nx, ny, 0.01, 0.01) }, 17]),
  ["an odd torus", { axes: square(65, "periodic") }, 19],
];

describe("where the plain methods fail", () => {
  it.each(HARD_CASES)("multigrid converges for %s", (_, options, mostCycles) => {
    const { error, iterations } = recover("multigrid", { axes: square(128), ...options });
    expect(error).toBeLessThan(1e-10);
    expect(iterations).toBeLessThanOrEqual(mostCycles);
  });

  it("multigrid gives way to transforms where a well allows no coarse level and no elimination", () => {
    const options = {
      axes: square(140),
      weight: 2e-4,
      W: (x, y) => -9000 * Math.exp(-300 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)),
    };
    const outcome = recover("multigrid", options);
    expect(outcome.error).toBeLessThan(1e-10);
    expect(outcome).toEqual(recover("fft", options));
  });

  it("auto takes transforms for a gentle potential, and multigrid for a steep one", () => {
    const iterations = (name, height) => recover(name, { axes: square(32), W: (x) => height * x }).iterations;
    expect(iterations("auto", 1)).toBe(iterations("fft", 1));
    expect(iterations("auto", 1)).toBeLessThan(iterations("multigrid", 1));
    expect(iterations("auto", 1e5)).toBe(iterations("multigrid", 1e5));
    expect(iterations("auto", 1e5)).toBeLessThan(iterations("fft", 1e5));
  });

  it("names the cause and the fix when nothing converges", () => {
    const W = (x, y) => 1e5 * Math.sin(1e4 * (x * x + y * y * y));
    const explaining = () => {
      try {
        recover("fft", { axes: square(48), W });
      } catch (error) {
        return explained(error, { equation: { byComponent: [{ potential: {} }] } });
      }
    };
    expect(explaining()).toMatch(
      /did not converge.*sign opposite to equation\.kinetic.*1000 times as many time\.steps/,
    );
  });

  it.each([
    ["a steep trap", (x, y) => 4e4 * ((x - 0.5) ** 2 + (y - 0.5) ** 2)],
    ["a saddle", (x, y) => 8000 * ((x - 0.5) ** 2 - (y - 0.5) ** 2)],
    ["a hard wall", (x) => (x > 0.7 ? 1e6 : 0)],
  ])("the shifted iteration converges for %s", (_, W) => {
    const r = recover("fft", { axes: square(48), space: "compact", W });
    expect(r.error).toBeLessThan(1e-10);
  });
});

describe.each(["fft", "multigrid"])("a Crank-Nicolson step by %s", (name) => {
  it.each(BOUNDARIES)("satisfies its equation with a %s x and a %s y", (alongX, alongY) => {
    const axes = [axis("x", 12, alongX), axis("y", 41, alongY, 3)];
    for (const space of ["central", "compact"]) {
      for (const driven of [false, true]) {
        const { solver, step, fields, size, write, read, reference, merge } = setUp(
          { axes, space, W: [7, -3] },
          (team, system) => {
            const solver = createPlaneSolver(team, system, name);
            return { solver, step: solver.createStep({ forced: driven, zeroWalls: !driven }) };
          },
        );
        const [u, v, f] = [1, 2, 3].map((seed) => (driven ? noise(size, seed) : merge(noise(size, seed))));
        const [current, spare, source] = fields;
        const next = step.inPlace ? current : spare;
        write(next, v);
        write(current, u);
        write(source, f);
        solver.update();
        step.advance(next, current, driven ? source : undefined, 1e-13);
        const rightSide = reference({ sign: -1, forcing: driven ? -0.01 : 0 }, u, f);
        expect(maxDifference(reference({ sign: 1 }, read(next)), rightSide)).toBeLessThan(1e-12);
      }
    }
  });
});
