import { join } from "node:path";
import { expect, test } from "vitest";
import { check, resume, run } from "../../src/index.js";
import { firstAmong } from "../schemes/methods.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, PACKET, SOLITON } from "../support/run-files.js";
import { solve } from "../support/solve.js";
import { findPython, need } from "../support/tools.js";
import { allCases, compareWithNumPy, observablesAlong } from "./observables.js";

const INSTANT = { time: { end: 1e-9, steps: 1 } };

async function atStart(runFile, observables) {
  const { summary } = await solve({ ...runFile, ...INSTANT, observables });
  return Object.fromEntries(Object.entries(summary.observables).map(([name, { initial }]) => [name, initial]));
}

const near = (values, digits = 10) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]));

test("observables agree with NumPy in every scheme", async (context) => {
  const python = need(context, findPython("numpy"), "NumPy");
  const cases = await allCases();
  const keys = [({ scheme }) => scheme, ({ form }) => form, ({ boundary }) => String(boundary)];
  await compareWithNumPy(python, firstAmong(cases, ...keys));
});

test("diff does not take a potential, a phase or a modulus for a periodic field", async () => {
  const runFile = {
    parameters: { V: "x^2/2 + 3*x + exp(-x/9)", wall: "2*(x > 1)" },
    grid: { x: [-12, 12], intervals: 1000 },
    equation: { kinetic: 0.5 },
    initial: { u: "pi^(-1/4)*exp(-x^2/2 + 2.3*i*x)" },
  };
  const { push, ...smooth } = await atStart(runFile, {
    force: "expect(-diff(V, x))",
    velocity: "expect(diff(arg(u), x))",
    pressure: "integral(diff(sqrt(rho), x)^2)",
    rise: "integral(diff(abs(u), x)*x)",
    third: "imag(integral(conj(u)*diff(diff(diff(u, x), x), x)))",
    special: "expect(diff(erf(x), x))",
    still: "peak(diff(t, x)) + integral(2) + peak(-3)",
    push: "expect(diff(wall, x))",
  });
  expect(smooth).toEqual(
    near({
      force: -3 + Math.exp(1 / 324) / 9,
      velocity: 2.3,
      pressure: 1 / 2,
      rise: -Math.SQRT2 * Math.PI ** 0.25,
      third: -(2.3 ** 3 + 1.5 * 2.3),
      special: Math.sqrt(2 / Math.PI),
      still: 45,
    }),
  );
  // The step lies between two points, so it is known to half a spacing.
  expect(push).toBeCloseTo(2 / Math.E / Math.sqrt(Math.PI), 1.5);
});

test("differences become one-sided at a wall that holds data", async () => {
  const runFile = {
    grid: { x: [0, 1], y: [0, 2], intervals: 8, boundary: "dirichlet" },
    equation: { kinetic: 1 },
    exact: { u: "x^2 + y^2 + 4*i*t + 1" },
    walls: { u: "exact" },
    method: { scheme: "crank-nicolson" },
  };
  const errors = { along: "peak(abs(diff(u, x) - 2*x))", across: "peak(abs(diff(diff(u, y), y) - 2))" };
  expect(await atStart(runFile, errors)).toEqual(near({ along: 0, across: 0 }));
});

test("a source does not cost interaction-picture its sine series", async () => {
  const runFile = {
    grid: { x: [0, "pi"], intervals: 16, boundary: "dirichlet" },
    equation: { kinetic: 1, source: "sin(x)" },
    initial: { u: "sin(3*x)" },
    method: { scheme: "interaction-picture" },
  };
  expect(await atStart(runFile, { error: "peak(abs(diff(u, x) - 3*cos(3*x)))" })).toEqual(near({ error: 0 }));
});

test.each(["split-step", "interaction-picture"])("%s gives observables the field of a kernel", async (scheme) => {
  const runFile = {
    grid: { x: [0, "2*pi"], intervals: 16 },
    equation: { kinetic: 0.5, potential: "w" },
    fields: { w: { kernel: "exp(-k^2)" } },
    initial: { u: "sqrt(2 + cos(x))" },
    method: { scheme },
  };
  const found = await atStart(runFile, { top: "peak(w)", slope: "peak(diff(w, x))" });
  expect(found).toEqual(near({ top: 2 + 1 / Math.E, slope: 1 / Math.E }));
});

test("observables read components and fields", async () => {
  const runFile = {
    grid: { x: [0, "2*pi"], intervals: 16 },
    equation: { kinetic: 0.5, components: ["a", "b"], poisson: { coupling: 1 } },
    initial: { a: "1 + cos(x)", b: "2*i*sin(x)" },
  };
  // rho = 7/2 + 2 cos x - 3/2 cos 2x, so Phi = 2 cos x - 3/8 cos 2x.
  const found = await atStart(runFile, {
    share: "integral(rho_b)/integral(rho)",
    coherence: "imag(integral(conj(diff(a, x))*b))",
    well: "peak(-poisson_potential)",
    pull: "integral(diff(poisson_potential, x)*sin(x))",
  });
  expect(found).toEqual(near({ share: 4 / 7, coherence: -2 * Math.PI, well: 19 / 8, pull: -2 * Math.PI }));
});

test("observables have the same bits on more threads and after a resume, and change no other", async () => {
  const folder = temporaryFolder();
  const [unbroken, broken] = ["unbroken.h5", "broken.h5"].map((name) => join(folder, name));
  const runFile = { ...PACKET, method: {}, output: { every: 0.25 }, observables: observablesAlong("y") };
  const whole = await run(runFile, { out: unbroken, threads: 1 });
  await run(runFile, { out: broken, threads: 1, set: { time: { end: 0.25, steps: 5 } } });
  expect((await resume(broken, { end: 0.5, threads: 2 })).observables).toEqual(whole.observables);
  expect(await contentsOf(broken)).toEqual(await contentsOf(unbroken));
  expect((await solve({ ...runFile, observables: {} })).summary.invariants).toEqual(whole.invariants);
});

test("an observable without a value warns, unless the field is 0, and the run goes on", async () => {
  const { summary } = await solve({ ...SOLITON, observables: { bad: "integral(rho/x)" } });
  expect(summary).toMatchObject({ status: "completed", warnings: [expect.stringContaining("observables.bad is")] });
  const driven = { ...SOLITON, exact: {}, equation: { kinetic: 1, source: "sech(x - 1)" }, initial: { u: 0 } };
  const { observables, warnings } = (await solve({ ...driven, observables: { centre: "expect(x)" } })).summary;
  expect(observables.centre).toEqual({ initial: Number.NaN, final: expect.closeTo(1, 6) });
  expect(warnings.join()).not.toContain("centre");
});

test.each([
  [{ a: "rho" }, /observables.a: an observable is one number.*integral/],
  [{ a: "x*integral(rho)" }, /one number.*with x/],
  [{ a: "real(diff(u, x))" }, /one number.*diff/],
  [{ a: "integral(u)" }, /is real, but this is complex/],
  [{ a: "peak(u)" }, /needs real values/],
  [{ a: "integral(rho, x)" }, /integral takes 1 argument/],
  [{ a: "integral(diff(rho))" }, /a field and an axis \(x\)/],
  [{ a: "integral(diff(rho, t))" }, /a field and an axis/],
  [{ a: "integral(diff(rho, x, 2))" }, /nest it/],
  [{ a: "b", b: "1" }, /observables.a: this formula cannot depend on b/],
  [{ a: "expect(k)" }, /cannot depend on k/],
  [{ a: "integral(rho_v)" }, /rho_v/],
  [{ energy: "1" }, /observables.energy:.*own diagnostics/],
  [{ max_abs_u: "1" }, /own diagnostics/],
  [{ u: "1" }, /a component already/],
  [{ a: ["1"] }, /observables.a: expected a number, or a formula/],
])("%j is refused", async (observables, message) => {
  await expect(check({ ...SOLITON, observables })).rejects.toThrow(message);
});
