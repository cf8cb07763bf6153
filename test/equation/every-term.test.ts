import { describe, expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { prepare } from "../../src/run/prepare.js";
import { ablowitzLadik } from "../../src/schemes/ablowitz-ladik/index.js";
import { hopscotch } from "../../src/schemes/hopscotch/index.js";
import { leapfrog } from "../../src/schemes/leapfrog/index.js";
import { rungeKutta } from "../../src/schemes/runge-kutta/index.js";
import { expectSameOnThreads } from "../schemes/invariance.js";
import { example, maxDifference, solve } from "../support/solve.js";

/** The variants of the schemes that exist in 1D alone. */
const LINE_METHODS = [leapfrog, hopscotch, ablowitzLadik, rungeKutta].flatMap(({ name, variants }) =>
  variants.map((variant) => ({
    name: [name, ...Object.values(variant)].join(" "),
    method: { scheme: name, ...variant },
  })),
);

const orderOf = (coarse, fine) => Math.log2(coarse / fine);

// A profile, its second derivative and the derivative of its squared modulus.
const PROFILES = {
  periodic: ["1+exp(i*x)/2", "-exp(i*x)/2", "-sin(x)"],
  neumann: ["1+cos(x)/2", "-cos(x)/2", "-sin(x)*(1+cos(x)/2)"],
  dirichlet: ["exp(i*(x+1))+cos(x+1)/2", "-exp(i*(x+1))-cos(x+1)/2", "-1.25*sin(2*(x+1))"],
};

/** u = exp(-2 i t) times the profile, made exact by a source, under every term at once. */
function manufactured(boundary, components, hasLongWave) {
  const [profile, curvature, densitySlope] = PROFILES[boundary];
  const each = (value) => Object.fromEntries(components.map((name) => [name, value]));
  return {
    parameters: {
      wave: `exp(-2*i*t)*(${profile})`,
      long: hasLongWave ? `-0.3*t*${components.length}*(${densitySlope})` : 0,
      V: "cos(x)*sin(3*t)-i*(1+cos(x))/4",
      W: `V+0.2-0.4*${components.length}*abs(wave)^2+1.5*long`,
    },
    grid: { x: [0, "2*pi"], intervals: 16, boundary },
    equation: {
      kinetic: -0.7,
      components,
      potential: "V",
      nonlinearity: "0.2-0.4*rho",
      source: `(2-W)*wave-0.7*exp(-2*i*t)*(${curvature})`,
      ...(hasLongWave && { long_wave: { coupling: 1.5, drive: -0.3 } }),
    },
    exact: { ...each("wave"), ...(hasLongWave && { long_wave: "long" }) },
    ...(boundary === "dirichlet" && { walls: each("exact") }),
    time: { end: 0.25, steps: 1 },
    output: { snapshots: 1, diagnostic_steps: 1e6 },
  };
}

async function casesOn(boundary) {
  const cases = [];
  for (const { name, method } of LINE_METHODS) {
    const components = method.scheme === "ablowitz-ladik" ? ["u"] : ["u", "v"];
    // The long wave is odd about a Neumann wall, which would cap the order of the wider stencils.
    const hasLongWave = boundary !== "neumann" && (method.scheme !== "runge-kutta" || "long_wave" in method);
    if (boundary === "dirichlet" && method.space === "fourier") continue;
    if (!hasLongWave && "long_wave" in method) continue;
    const runFile = { ...manufactured(boundary, components, hasLongWave), method };
    cases.push({ name, runFile, plan: (await prepare(runFile, {})).plan });
  }
  return cases;
}

const run = (runFile, intervals, steps) =>
  solve(runFile, { set: { "grid.intervals": intervals, "time.steps": steps } });

for (const boundary of Object.keys(PROFILES)) {
  const cases = await casesOn(boundary);
  describe(`every term at once, ${boundary}`, () => {
    test.each(cases)("$name converges at its orders", async ({ runFile, plan: { order } }) => {
      // A term in dt h hides the order in time on a coarse grid.
      const [grid, fewest] = order.dtPerSpacing === 1 ? [512, 8] : [16, 32];
      const inTime = [];
      for (const factor of [1, 2, 4]) inTime.push((await run(runFile, grid, factor * fewest)).fields.u);
      const timeOrder = orderOf(maxDifference(inTime[0], inTime[1]), maxDifference(inTime[1], inTime[2]));
      expect(timeOrder).toBeGreaterThan(order.time - 0.2);

      const separatorOrder = Math.min(order.space, 2 * order.time);
      const intervals = order.space > 4 ? 12 : order.dtPerSpacing === 2 ? 64 : 32;
      const steps = Math.max(64, intervals ** 2 / 16);
      const coarse = (await run(runFile, intervals, steps)).summary.error;
      const fine = (await run(runFile, 2 * intervals, 4 * steps)).summary.error;
      for (const field of Object.keys(fine)) {
        if (order.space === Infinity && order.time === 4) expect(fine[field].max, field).toBeLessThan(1e-10);
        else expect(orderOf(coarse[field].max, fine[field].max), field).toBeGreaterThan(0.9 * separatorOrder);
      }
    });
  });
}

describe("on a line of several segments", async () => {
  const cases = [...(await casesOn("periodic")), ...(await casesOn("dirichlet"))].filter(
    ({ plan }) => !plan.mostThreads,
  );
  // Each worker takes a moment to start, so one variant of a scheme on each boundary has to do, and all of hopscotch.
  const chosen = cases.filter(({ name, runFile }) =>
    runFile.grid.boundary === "periodic" ? /hopscotch|global/.test(name) : /central|staggered|local/.test(name),
  );
  test.each(chosen)("$name is accurate, with the same bits on 3 threads", async ({ runFile }) => {
    const set = { "grid.x": [0, "80*pi"], "grid.intervals": 4000, "time.end": 0.002, "time.steps": 40 };
    const { summary } = await expectSameOnThreads(withSettings(runFile, set), [3]);
    expect(summary.error.u.max / summary.max_abs.u).toBeLessThan(1e-5);
  });
});

describe("runge-kutta", () => {
  test("adaptive steps follow the tolerance, with wall data and a long wave", async () => {
    const runFile = {
      ...manufactured("dirichlet", ["u"], true),
      method: { scheme: "runge-kutta", space: "five-point" },
    };
    const reference = await solve(runFile, { set: { "time.steps": 2000, "method.long_wave": "coupled" } });
    for (const tolerance of [1e-6, 1e-10]) {
      const { fields, summary } = await solve(runFile, { set: { "time.tolerance": tolerance } });
      expect(summary.method).toMatchObject({ tableau: "fehlberg", long_wave: "coupled" });
      const error = maxDifference(fields.u, reference.fields.u) / summary.max_abs.u;
      expect(error).toBeLessThan(summary.steps * tolerance);
      expect(error).toBeGreaterThan(tolerance / 100);
    }
  });

  test("adaptive steps leave a zero field alone", async () => {
    const { summary } = await solve(example("ciegis-third-order-dispersion"), { set: { "initial.u": 0 } });
    expect(summary).toMatchObject({ t: 100, max_abs: { u: 0 } });
  });

  test("agrees with split-step on dispersion, steepening and a Raman response together", async () => {
    const pulse = (method) => ({
      grid: { x: [-20, 20], intervals: 256 },
      equation: {
        kinetic: 0.5,
        nonlinearity: "-rho",
        dispersion: "0.02*k^3",
        steepening: [-0.1, -0.1],
        raman: { fraction: 0.18, tau1: 1.22, tau2: 3.2 },
      },
      initial: { u: "1.2*sech(x)" },
      time: { end: 0.5, steps: 200 },
      method,
    });
    const ours = await solve(pulse({ scheme: "runge-kutta" }));
    const theirs = await solve(pulse({ scheme: "split-step" }));
    expect(maxDifference(ours.fields.u, theirs.fields.u)).toBeLessThan(1e-5);
  });
});

test("Fornberg and Whitham's leapfrog is exact for the linear part, at any step", async () => {
  const { summary } = await solve({
    grid: { x: [0, "2*pi"], intervals: 32 },
    equation: { kinetic: 1, dispersion: "0.3*k^3" },
    exact: { u: "exp(i*(3*x-(9+0.3*27)*t))" },
    time: { end: 2, steps: 11 },
    method: { scheme: "leapfrog", space: "fourier" },
  });
  expect(summary.error.u.max).toBeLessThan(1e-12);
  expect(summary.warnings).toEqual([]);
});
