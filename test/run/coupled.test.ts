import { expect, test } from "vitest";
import { check } from "../../src/run/check.js";
import { pair, warningsOf } from "./coupled.js";

const PLANE = { x: [-7, 7], y: [-7, 7], intervals: 32 };
const BLUR = { w: { kernel: "exp(-k^2)" } };

// biome-ignore format: a table
test.each([
  [{ potential: { b: "cos(40*x)" } }, /^equation\.potential\.b oscillates faster/],
  [{ coupling: { a: "exp(40*i*x)*b" } }, /^equation\.coupling\.a oscillates faster/],
  [{ fields: { n: { rate: "exp(-(x/0.01)^2) - n" } } }, /^fields\.n\.rate has a feature that is narrower/],
  [{ nonlinearity: { a: "rho_b", b: 3 } }, /^equation\.nonlinearity\.b does not depend on rho/],
  [{ nonlinearity: { a: "1e-30*rho_b" } }, /^equation\.nonlinearity\.a is too small/],
  [{ kinetic: { a: 1e-30, b: "1e-30*(1+t)" }, coupling: { a: "1e-30*b" } }, /^Nothing can change/],
  [{ dispersion: { a: "-i*k^2" }, time: { end: -0.01 } }, /loss in equation\.dispersion\.a amplifies/],
  [{ nonlinearity: "-i*rho_a", damping: 0.01, time: { end: -0.01 } }, /nonlinearity and equation\.damping amplifies/],
])("%j is warned of", async (keys, pattern) => {
  expect((await check(pair(keys))).warnings).toEqual([expect.stringMatching(pattern)]);
});

test.each([
  { nonlinearity: { a: "rho_a - rho_b" } },
  { nonlinearity: "w", potential: "x*w", fields: BLUR },
  { kinetic: 0, coupling: { a: "b", b: "a" }, initial: { b: "0*x" } },
  { kinetic: 0, coupling: { a: "k*b", b: "k*a" } },
  { kinetic: 0, grid: PLANE, rotation: 1 },
  { kinetic: 0, poisson: { coupling: "t" } },
  { kinetic: 0, potential: "xi", noise: { xi: { kind: "real" } } },
  { dispersion: "i*k^2", time: { end: -1 } },
])("%j is not", async (keys) => {
  expect((await check(pair(keys))).warnings).toEqual([]);
});

// biome-ignore format: a table
test.each([
  [{ potential: { b: "1/x + w" }, fields: BLUR }, /equation\.potential\.b: .* not finite at x = 0/],
  [{ kinetic: { a: 1, b: "1/t" } }, /equation\.kinetic\.b: .* not finite at t = 0/],
  [{ grid: PLANE, dispersion: "kx^2/k" }, /equation\.dispersion: .* not finite at kx = 0, ky = 0/],
  [{ coupling: { a: "b/k" } }, /equation\.coupling\.a: .* not finite at k = 0/],
  [{ coupling: { a: "a^2/b" }, initial: { b: 0 } }, /equation\.coupling\.a: .* not finite/],
  [{ grid: PLANE, vector_potential: ["-y/(x^2+y^2)", "0"] }, /equation\.vector_potential.*not finite at x = 0, y = 0/],
  [{ fields: { n: { rate: "log(n)" } } }, /fields\.n\.rate: .* not finite/],
])("%j is refused", async (keys, pattern) => {
  await expect(check(pair(keys))).rejects.toThrow(pattern);
});

test("the drift of one component's mass is seen, although the other is absorbed", async () => {
  const method = { scheme: "interaction-picture" };
  const warnings = await warningsOf({ potential: { a: "-i", b: "40 + cos(x)" }, method });
  expect(warnings).toContainEqual(expect.stringMatching(/the mass of b, which this equation conserves, has drifted/));
});

// biome-ignore format: a table
test.each([
  ["a coupling whose energy is 0", { kinetic: 0, coupling: { a: "b*conj(a)", b: "a^2/2" }, initial: { b: 0 }, time: { steps: 10 } }],
  ["Dirac's equation", { kinetic: 0, coupling: { a: "k*b", b: "k*a" }, potential: "sin(x)", initial: { b: 0 }, time: { steps: 20 } }],
  ["a noisy source", { source: "0.1*eta", noise: { eta: { kind: "complex" } } }],
  ["a noisy potential", { potential: "0.03*xi", noise: { xi: { kind: "real" } } }],
  ["a source between walls", { grid: { boundary: "dirichlet" }, source: { a: "exp(-x^2)" }, initial: { a: "exp(-x^2 + 4*i*x)" } }],
  ["a random start", { initial: { a: "1 + 0.05*randn()" } }],
])("%s gets no warning", async (_, keys) => {
  expect(await warningsOf(keys)).toEqual([]);
});

test("faint noise does not hide a grid that is too coarse", async () => {
  const keys = { source: "1e-6*eta", noise: { eta: { kind: "complex" } }, potential: "-10*x", time: { steps: 200 } };
  expect(await warningsOf(keys)).toContainEqual(expect.stringMatching(/spectrum has reached/));
});
