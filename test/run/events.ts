import { expect } from "vitest";
import { solve } from "../support/solve.js";

export const FREE = {
  grid: { x: [-30, 30], intervals: 128 },
  equation: { kinetic: 0.5 },
  initial: { u: "exp(-x^2/8)" },
  time: { end: 5, tolerance: 1e-8 },
};

export const METHODS = {
  "split-step": {},
  // It samples V at neither end of a step.
  "split-step, linear first": { first: "linear" },
  "split-step of order 4": { order: 4 },
  "runge-kutta": { scheme: "runge-kutta" },
};

// The integral of each is 1.
export const FORCES = {
  "a box": "10*(t > 2.26)*(t < 2.36)",
  "a box of width 1e-6": "1e6*(abs(t - 2.26) < 5e-7)",
  "a Gaussian of width 1e-6": "exp(-((t - 2.26)/1e-6)^2)/(1e-6*sqrt(pi))",
  "an expanded Gaussian": "exp(-(t^2 - 4.6*t + 2.3^2)/1e-4)/(1e-2*sqrt(pi))",
  "a triangle": "1e3*max(0, 1 - 1e3*abs(t - 3.3))",
  "a box with smooth sides": "500*(tanh((t - 1.3)/1e-4) - tanh((t - 1.301)/1e-4))",
  "a late switch": "t > 4.99 ? 100 : 0",
  "a train of 50 kicks": "200*(10*t - floor(10*t) < 1e-3)",
  "a sharpened wave": "exp(-(sin(pi*(t - 0.3))/1e-3)^2)*sqrt(pi)/5e-3*(1 - 2.5e-7)",
  "a pulse on a drive": "sin(2*pi*t)/100 + sech((t - 2.26)/1e-5)^2/2e-5",
};

export const velocityOf = ({ summary: { invariants } }, axis = "x") =>
  invariants[`momentum_${axis}`].final / invariants.mass.final;

/** Ehrenfest's theorem is exact for a uniform force. */
export async function expectKick(method, force) {
  expect(velocityOf(await solve(FREE, { set: { method, "equation.potential": `x*(${force})` } }))).toBeCloseTo(-1, 4);
}

/** A brief term turns the phase, or adds to the field, by its integral over time. */
export async function expectFactor(terms, factor) {
  const set = {
    equation: { kinetic: 1e-12, ...terms },
    "exact.u": `exp(-x^2/8)*${factor}`,
    ...(terms.source && { "method.scheme": "runge-kutta" }),
  };
  expect((await solve(FREE, { set })).summary.error.u.max).toBeLessThan(1e-4);
}
