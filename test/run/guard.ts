// Runs whose step is too long where no invariant shows it, each with a quantity whose right value is known.
import { expect } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { solve } from "../support/solve.js";

/** The mean over the density of a function of the coordinates. */
function meanOf({ fields: { u }, layout: { axes } }, of) {
  let [sum, mass] = [0, 0];
  for (let point = 0; point < u.length / 2; point++) {
    let rest = point;
    const place = axes.map(({ coordinates }) => {
      const index = rest % coordinates.length;
      rest = Math.floor(rest / coordinates.length);
      return coordinates[index];
    });
    const rho = u[2 * point] ** 2 + u[2 * point + 1] ** 2;
    [sum, mass] = [sum + rho * of(...place), mass + rho];
  }
  return sum / mass;
}

const velocityOf = ({ summary: { invariants } }) => invariants.momentum_x.final / invariants.mass.final;

const LAYER = "-0.2*i*max(abs(x) - 15, 0)^2";

export const LINE = {
  grid: { x: [-20, 20], intervals: 128 },
  equation: { kinetic: 0.5 },
  initial: { u: "exp(-x^2/4)" },
  time: { end: 2, steps: 200 },
};

/** The packet's energy is 4.5, so about exp(-400) of it tunnels. */
export const HARD_WALL = {
  runFile: {
    grid: { x: [-40, 40], intervals: 800 },
    equation: { kinetic: 0.5, potential: "5000*(x > 0)*(x < 2) - 0.2*i*max(abs(x) - 30, 0)^2" },
    initial: { u: "exp(-(x + 10)^2/8 + 3*i*x)" },
    time: { end: 7, steps: 700 },
  },
  cause: /steepness of the potential/,
  errorOf: (solution) => meanOf(solution, (x) => x > 2),
};

/** A constant potential only turns the phase, so the radius is a Gaussian beam's, up to the error of the differences. */
export const CONSTANT_POTENTIAL = {
  runFile: {
    parameters: { k0: "2*pi/1.55", n0: 1.45 },
    grid: { x: [-200, 200], intervals: 800 },
    equation: { kinetic: "1/(2*k0*n0)", potential: "-k0*n0" },
    initial: { u: "exp(-x^2/25)" },
    time: { end: 500, dt: 1 },
    method: { scheme: "crank-nicolson" },
  },
  cause: /frequencies in the field/,
  errorOf: (solution) => Math.abs((2 * Math.sqrt(meanOf(solution, (x) => x * x))) / 34.39 - 1),
};

/** dt V is two whole turns, so a step and its two halves both see no wall at all. */
export const wallAcross = (axis, grid, method = {}) => ({
  runFile: {
    grid: { ...grid, [axis]: [-12, 12] },
    equation: { kinetic: 0.5, potential: `400*pi*(${axis} > 0)*(${axis} < 2) - 0.5*i*max(abs(${axis}) - 10, 0)^2` },
    initial: { u: `exp(-(${axis} + 4)^2/2 + 3*i*${axis})` },
    time: { end: 2.5, steps: 250 },
    method,
  },
  cause: /steepness of the potential/,
  errorOf: (solution) => meanOf(solution, (...place) => place.at(-1) > 2),
});

/** The mean of x^2 in a free packet exp(-x^2/2) is (1 + t^2)/2. */
export const spreadingWith = (method, grid = {}) => ({
  runFile: {
    grid: { x: [-8, 8], intervals: 160, ...grid },
    equation: { kinetic: 0.5, potential: 60 },
    initial: { u: grid.y ? "exp(-(x^2+y^2)/2)" : "exp(-x^2/2)" },
    time: { end: 1.5, steps: 40 },
    method,
  },
  cause: /frequencies in the field/,
  errorOf: (solution) => Math.abs(meanOf(solution, (...place) => place.at(-1) ** 2) / 1.625 - 1),
});

/** A uniform force changes the velocity by its integral. */
export const forcedBy = (force, integral, method = {}) => ({
  runFile: withSettings(LINE, { "equation.potential": `x*${force}`, method }),
  cause: /changes of equation\.potential in time/,
  errorOf: (solution) => Math.abs(velocityOf(solution) + integral),
});

/** A packet in a trap comes back to x = 3 after whole periods. */
export const trappedWith = (method, steps) => ({
  runFile: withSettings(LINE, {
    "equation.potential": `x^2/2${LAYER}`,
    "initial.u": "exp(-(x - 3)^2/2)",
    time: { end: "20*pi", steps },
    method,
  }),
  cause: /steepness of the potential/,
  errorOf: (solution) => Math.hypot(meanOf(solution, (x) => x) - 3, velocityOf(solution)) / 3,
});

/** The source is far from any resonance, and turns once in a step. */
export const FAST_SOURCE = {
  runFile: withSettings(LINE, { "equation.source": "exp(-x^2 - 200*pi*i*t)", "initial.u": 0 }),
  cause: /changes of equation\.source in time/,
  errorOf: ({ summary }) => summary.max_abs.u,
};

/** The field has one frequency, the source's, and grows as long as the steps keep the two in phase. */
export const RESONANT_SOURCE = {
  runFile: withSettings(LINE, {
    equation: { kinetic: 0.5, potential: 8, source: "exp(-8*i*t)" },
    "initial.u": 0,
    "exact.u": "-i*t*exp(-8*i*t)",
    time: { end: 10, steps: 120 },
  }),
  cause: /frequencies in the field/,
  errorOf: ({ summary }) => summary.error.u.max / 10,
};

/** Far from resonance the field follows the source, which turns by 0.4 of a period in a step. */
export const BRISK_SOURCE = {
  runFile: withSettings(LINE, {
    "equation.source": "250*exp(-250*i*t)",
    "initial.u": 1,
    "exact.u": "exp(-250*i*t)",
  }),
  cause: /equation\.source in time|frequencies in the field/,
  errorOf: ({ summary }) => summary.error.u.max,
};

/** It sweeps across within a few steps, and turns the phase alike everywhere. */
export const FAST_BARRIER = {
  runFile: withSettings(LINE, {
    "equation.potential": "300*exp(-4*(x - 500*(t - 1.003))^2)",
    "exact.u": "exp(-x^2/(4 + 2*i*t) - 0.3*i*sqrt(pi))/sqrt(1 + i*t/2)",
  }),
  cause: /changes of equation\.potential in time/,
  errorOf: ({ summary }) => summary.error.u.max,
};

export const stepWarningsOf = ({ warnings }) => warnings.filter((warning) => /proved too long/.test(warning));

/** The run is wrong and says so, and the step that it advises is right and silent. */
export async function expectGoodAdvice({ runFile, cause, errorOf }) {
  const wrong = await solve(runFile);
  expect(errorOf(wrong)).toBeGreaterThan(0.05);
  const warning = stepWarningsOf(wrong.summary).at(-1);
  expect(warning).toMatch(cause);
  const [, dt, steps] = /Take dt = (\S+) \(time\.steps = (\d+)\)/.exec(warning).map(Number);
  const right = await solve(runFile, { set: { "time.dt": dt } });
  expect(right.summary.steps).toBe(steps);
  expect(errorOf(right)).toBeLessThan(0.01);
  expect(stepWarningsOf(right.summary)).toEqual([]);
}
