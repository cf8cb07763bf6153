import { expect, test } from "vitest";
import { EVOLUTIONS, evolving } from "../equation/evolutions.js";
import { drift, solve } from "../support/solve.js";
import { distanceOf, pair, warningsOf } from "./coupled.js";

const PICTURE = { scheme: "interaction-picture" };
const SPLIT = { scheme: "split-step" };
const PLANE = { x: [-7, 7], y: [-7, 7], intervals: 36 };

/** What each one keeps, and whether it has an energy at all. */
const KEPT = {
  "damped rotation": [[], true],
  expansion: [["mass"], true],
  magnetic: [["mass", "energy"], true],
  mixture: [["mass"], true],
  rashba: [["mass", "energy"], true],
  reservoir: [[], false],
  "second harmonic": [["mass"], false],
  "soft core": [["mass", "energy"], true],
  "spin one": [["mass", "energy"], true],
  taper: [[], false],
};

test.each(EVOLUTIONS)("$name keeps what it should, and gets no warning of a drift or a step", async (evolution) => {
  const [kept, hasEnergy] = KEPT[evolution.name];
  const { diagnostics, summary } = await solve(evolving(evolution, PICTURE, { tolerance: 1e-9 }));
  expect("energy" in summary.invariants).toBe(hasEnergy);
  for (const name of kept) expect(drift(diagnostics[name]), name).toBeLessThan(1e-7);
  expect(summary.warnings).toEqual([]);
  expect((await solve(evolving(evolution, PICTURE, { steps: 100 }))).summary.warnings).toEqual([]);
});

test.each([PICTURE, SPLIT])("rotation in a round trap keeps the energy and Lz, by %j", async (method) => {
  const keys = { grid: PLANE, potential: "(x^2+y^2)/2", nonlinearity: "rho", rotation: 0.5, method };
  const { diagnostics } = await solve(
    pair({ ...keys, initial: { a: "exp(-((x-1)^2+y^2)/2 + i*y)" }, time: { steps: 400 } }),
  );
  for (const name of ["energy", "angular_momentum"]) expect(drift(diagnostics[name]), name).toBeLessThan(1e-5);
});

/** Its integral is 1. */
const pulse = (width) => `exp(-((t-0.613)/${width})^2)/(${width}*sqrt(pi))`;

// biome-ignore format: a table
const PULSED = {
  "potential.b": (P) => ({ potential: { b: `x*${P}` } }),
  "nonlinearity.a": (P) => ({ nonlinearity: { a: `3*rho_b*${P}` } }),
  "coupling.a": (P) => ({ coupling: { a: `${P}*b`, b: `${P}*a` } }),
  "coupling.b": (P) => ({ coupling: { b: `k*${P}*a` } }),
  kinetic: (P) => ({ kinetic: `0.5 + 0.4*${P}` }),
  dispersion: (P) => ({ dispersion: `k*${P}` }),
  rotation: (P) => ({ grid: { x: [-6, 6], y: [-6, 6], intervals: 32 }, rotation: `0.4*${P}` }),
  vector_potential: (P) => ({ vector_potential: [`0.2*${P}`] }),
  "poisson.coupling": (P) => ({ poisson: { coupling: `5*${P}` } }),
  "n.rate": (P) => ({ potential: "10*n", fields: { n: { rate: `exp(-x^2)*${P}*(1 - n)` } } }),
  "w.of": (P) => ({ potential: "2*w", fields: { w: { kernel: "exp(-k^2/4)", of: `rho*${P}` } } }),
};

test.each(Object.keys(PULSED))("adaptive steps find a pulse in %s, and fixed ones warn of it", async (key) => {
  const keys = { ...PULSED[key](pulse(2e-4)), method: PICTURE };
  const during = (steps) => solve(pair({ ...keys, time: { start: 0.55, end: 0.65, ...steps } }), { maxTime: 20 });
  const exact = await during({ tolerance: 1e-8, max_step: 5e-4 });
  const [adaptive, fixed] = [await during({ tolerance: 1e-8 }), await during({ steps: 8 })];
  expect(adaptive.summary.steps).toBeLessThan(1000);
  expect(distanceOf(adaptive, exact)).toBeLessThan(1e-5);
  expect(distanceOf(fixed, exact)).toBeGreaterThan(0.1);
  expect(fixed.summary.warnings).toContainEqual(expect.stringMatching(/too long for the changes of \S+ in time/));
});

const RABI = { potential: "-0.001*i*x^2", dispersion: { a: "2*k", b: "-2*k" }, coupling: { a: "10*b", b: "10*a" } };

// biome-ignore format: a table
test.each([
  ["a coupling, by interaction-picture", { ...RABI, method: PICTURE }, { end: 5, steps: 44 }],
  ["a coupling, by split-step", { ...RABI, method: SPLIT }, { end: 5, steps: 44 }],
  ["an offset of V", { potential: "20 + x^2/20 - 0.01*i*x^2", method: PICTURE }, { end: 10, steps: 252 }],
  ["a wall for one component", { potential: { a: "-0.1*i*max(abs(x)-8,0)^2", b: "-0.1*i*max(abs(x)-8,0)^2 + 100*pi*exp(-(x-2)^2)" }, grid: { intervals: 256 }, initial: { a: "exp(-x^2/2)/2" }, method: SPLIT }, { end: 2, steps: 20 }],
  ["a kept mass", { potential: "x^2/4", nonlinearity: "20*rho", method: SPLIT }, { end: 4, steps: 40, imaginary: true, keep_mass: true }],
])("a step too long for %s is warned of, and the advised one is right", async (_, keys, time) => {
  const withSteps = (steps) => solve(pair({ ...keys, time: { ...time, steps } }));
  const given = await withSteps(time.steps);
  const advised = Math.max(...given.summary.warnings.map((text) => Number(text.match(/time\.steps = (\d+)/)?.[1] ?? 0)));
  const [better, exact] = [await withSteps(advised), await withSteps(4 * advised)];
  expect(distanceOf(given, exact)).toBeGreaterThan(0.1);
  expect(distanceOf(better, exact)).toBeLessThan(0.01);
  expect(better.summary.warnings.filter((text) => /time\.steps/.test(text))).toEqual([]);
});

test("under noise a step too long for W is warned of", async () => {
  const keys = { potential: "30 - i*x^2/100 + cos(x) + 0.1*xi", noise: { xi: { kind: "real", spatial: false } } };
  const withSteps = (steps) => warningsOf({ ...keys, method: PICTURE, time: { end: 2, steps } });
  expect(await withSteps(50)).toContainEqual(expect.stringMatching(/too long for the size of the potential/));
  expect(await withSteps(400)).toEqual([]);
});

test("a drive that is switched on gets no warning at a short step", async () => {
  const fields = { n: { rate: "2*(t > 0.313)*exp(-x^2) - n" } };
  const keys = { potential: "n", coupling: { a: "(t > 0.5071)*b", b: "(t > 0.5071)*a" }, fields };
  expect(await warningsOf({ ...keys, time: { steps: 100 } })).toEqual([]);
});

test("the guard's advice does not depend on the threads", async () => {
  const runFile = pair({
    ...RABI,
    grid: { y: [-7, 7], intervals: [96, 32] },
    method: PICTURE,
    time: { end: 5, steps: 44 },
  });
  const [one, three] = [await solve(runFile, { threads: 1 }), await solve(runFile, { threads: 3 })];
  expect(one.summary.warnings.join()).toMatch(/too long/);
  expect(three.summary.warnings).toEqual(one.summary.warnings);
});
