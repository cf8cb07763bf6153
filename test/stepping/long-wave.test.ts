import { describe, expect, test } from "vitest";
import { METHODS as CHANG } from "../papers/chang-2008.js";
import { crankNicolson, method } from "../papers/problems.js";
import { drift, example, maxDifference, solve } from "../support/solve.js";

const ROUNDING = 1e-11;
const orderOf = (coarse, fine) => Math.log2(coarse / fine);
const run = (name, settings, more = {}) => solve(example(name), { set: { method: {}, ...settings, ...more } });
const size = (intervals, steps) => ({
  "grid.intervals": intervals,
  "time.steps": steps,
  "output.diagnostic_steps": 1e6,
});

// The order in time, and in space if it is finite.
const ORDERS = [
  ...Object.entries({ CNI: 2, "3LE": 2, HOP: 2, SSS: 1, BSP1: 1, BSP2: 2, SRK5: 1, SRK3: 1, RK5: 2 }).map(
    ([name, time]) => ({ name, settings: CHANG[name], time, space: 2 }),
  ),
  { name: "SRK5 of order 2", settings: { ...CHANG.SRK5, "method.order": 2 }, time: 2, space: 2 },
  { name: "relaxation", settings: crankNicolson("relaxation"), time: 2, space: 2 },
  { name: "coupled RK5", settings: { ...CHANG.RK5, "method.long_wave": "coupled" }, time: 4, space: 4 },
  { name: "SS1", settings: method("split-step", { order: 1 }), time: 1 },
  { name: "SS2", settings: method("split-step", { order: 2 }), time: 2 },
  { name: "SS4", settings: method("split-step", { order: 4, composition: "triple-jump" }), time: 4 },
];

describe("the coupled solitary wave", () => {
  test.each(ORDERS)("$name converges at its orders", async ({ settings, time, space }) => {
    const levels = [];
    for (const steps of [100, 200, 400])
      levels.push((await run("chang-2008-coupled", settings, size(200, steps))).fields);
    for (const field of ["u", "long_wave"]) {
      const [coarse, fine] = [0, 1].map((level) => maxDifference(levels[level][field], levels[level + 1][field]));
      expect(Math.abs(orderOf(coarse, fine) - time), `${field} in time`).toBeLessThan(0.1);
    }
    if (!space) return;
    // With dt of the order of h^2, an error of order 1 in time would mix with that in space, so keep it small.
    const short = { "time.end": 0.1 };
    const steps = time === 1 ? 200 : 50;
    const coarse = await run("chang-2008-coupled", settings, { ...short, ...size(300, steps) });
    const fine = await run("chang-2008-coupled", settings, { ...short, ...size(600, 4 * steps) });
    for (const field of ["u", "long_wave"]) {
      const order = orderOf(coarse.summary.error[field].max, fine.summary.error[field].max);
      expect(Math.abs(order - space), `${field} in space`).toBeLessThan(0.1);
    }
  });

  test("has the invariants 2, -4, -2/3 and -8/3", async () => {
    const { summary } = await run("chang-2008-coupled", method("split-step"), size(512, 1));
    const exact = { mass: 2, long_wave_mass: -4, momentum_x: -2 / 3, energy: -8 / 3 };
    for (const [name, value] of Object.entries(exact))
      expect(summary.invariants[name].initial, name).toBeCloseTo(value, 11);
  });

  test.each(ORDERS)("$name keeps the long wave's mass", async ({ settings }) => {
    const { diagnostics } = await run("chang-2008-coupled", settings, { "grid.intervals": 100, "time.steps": 50 });
    expect(drift(diagnostics.long_wave_mass)).toBeLessThan(ROUNDING);
  });

  test("CNI keeps its mass and energy", async () => {
    const { diagnostics } = await run("chang-2008-coupled", CHANG.CNI, { "time.steps": 50 });
    for (const name of ["mass", "energy"]) expect(drift(diagnostics[name]), name).toBeLessThan(ROUNDING);
  });
});

describe("two short waves", () => {
  const unequal = { "exact.u1": "0.6*sqrt(2)*short", "exact.u2": "0.8*i*sqrt(2)*short", "time.steps": 50 };
  const masses = ["mass_u1", "mass_u2", "long_wave_mass"];

  test.each([
    ["split-step", method("split-step"), [...masses, "momentum_x"]],
    ["relaxation", crankNicolson("relaxation"), [...masses, "energy"]],
  ])("%s keeps its invariants", async (_, settings, kept) => {
    const { diagnostics, summary } = await run("borluk-solitary-wave", settings, unequal);
    for (const name of kept) expect(drift(diagnostics[name]), name).toBeLessThan(ROUNDING);
    expect(diagnostics.momentum_x[0]).toBeCloseTo(-13 / 6, 2);
    expect(diagnostics.energy[0]).toBeCloseTo(-15 / 8, 2);
    expect(summary.error.u2.max / summary.error.u1.max).toBeCloseTo(0.8 / 0.6, 8);
  });

  test.each(["dirichlet", "neumann"])(
    "the exact sub-flow and coupled stages are spectrally accurate between %s walls",
    async (boundary) => {
      const box = {
        ...unequal,
        "grid.boundary": boundary,
        "grid.x": [-30, 30],
        "grid.intervals": 400,
        "time.steps": 200,
      };
      for (const settings of [method("split-step", { order: 4 }), method("runge-kutta", { long_wave: "coupled" })]) {
        const { error } = (await run("borluk-solitary-wave", settings, box)).summary;
        for (const field of ["u1", "u2", "long_wave"]) expect(error[field].max, field).toBeLessThan(1e-8);
      }
    },
  );
});
