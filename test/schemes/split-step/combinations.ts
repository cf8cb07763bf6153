// Small problems in which the terms of the general equation get in each other's way.
import { withSettings } from "../../../src/problem/settings.js";
import { solve } from "../../support/solve.js";

const GRIDS = {
  1: { x: [-8, 8], intervals: 30 },
  2: { x: [-6, 6], y: [-5, 6], intervals: [20, 17] },
  3: { x: [-4, 4], y: [-4, 5], z: [-4, 4], intervals: [8, 10, 6] },
};
const RADII = { 1: "x^2", 2: "(x^2 + 1.3*y^2)", 3: "(x^2 + 1.3*y^2 + z^2)" };

const PAIR = {
  "equation.components": ["a", "b"],
  initial: { a: "exp(-r2/3 + i*x/2)", b: "(0.3 + x/2)*exp(-r2/4)" },
  "equation.nonlinearity": { a: "2*rho_a + rho_b", b: "rho_a/(1 + rho) - rho_b" },
};
const UNLIKE = {
  ...PAIR,
  "equation.kinetic": { a: "0.5/(1 + t)", b: 0.3 },
  "equation.potential": { a: "r2/8", b: "cos(x - t)" },
};
const RABI = { "equation.coupling": { a: "cos(t)*exp(i*x/2)*b", b: "cos(t)*exp(-i*x/2)*a" } };
const LOPSIDED = { "equation.coupling": { a: "(1 + i*t)*b - i*a/(2 + r2)", b: "sin(x + t)*a + b/2" } };
const LOSSES = { "equation.potential": { a: "r2/8 - i*exp(-r2/4)*(1 + t)", b: "i/4" } };
/** Schemes differentiate rho in ways that agree only where the grid resolves it. */
const RESOLVED = { grid: { x: [-12, 12], intervals: 160 } };
const LONG_WAVE = {
  ...RESOLVED,
  "equation.long_wave": { coupling: 1, drive: -1 },
  "initial.long_wave": "-exp(-x^2/3)",
};
const RAMAN = { ...RESOLVED, "equation.raman": { fraction: 0.3, tau1: 1.22, tau2: 1.5 } };
const KERNEL = { fields: { w: { kernel: "2*exp(-k^2/4)" } }, "equation.nonlinearity": "w - rho" };
const OF_PHASES = {
  fields: { w: { kernel: "3/(1 + k^2)", of: "real(conj(a)*b)*(1 + t)" } },
  "equation.nonlinearity": { a: "w + rho_b", b: "-2*w" },
};
const ROTATION = { "equation.rotation": "0.6 + t" };
const MIXED_DISPERSION = { "equation.dispersion": "0.2*kx*ky*cos(t) + sqrt(1 + k^2)" };

/** Name, dimensions and settings. */
const REVERSIBLE = [
  [
    "unlike components with a lopsided coupling",
    1,
    { ...UNLIKE, ...LOPSIDED, "equation.dispersion": { b: "t*k^3/20" } },
  ],
  ["a kernel of the phases, a long wave and losses", 1, { ...UNLIKE, ...OF_PHASES, ...LONG_WAVE, ...LOSSES }],
  [
    "Raman, steepening, a coupling and losses",
    1,
    { ...PAIR, ...RAMAN, ...RABI, ...LOSSES, "equation.steepening": [0.2, 0.1] },
  ],
  ["losses by component", 1, { ...PAIR, ...LOSSES }],
  [
    "a long wave, Poisson of t and a coupling",
    1,
    { ...UNLIKE, ...LONG_WAVE, ...RABI, "equation.poisson": { coupling: "1 + t" } },
  ],
  ["nonlinear loss", 1, { "equation.nonlinearity": "-rho - i*rho^2" }],
  ["a loss that follows a kernel", 1, { ...KERNEL, "equation.potential": "(1 - i/2)*w" }],
  ["a kernel, losses and walls", 1, { ...KERNEL, "equation.potential": "-i*exp(-r2/4)", "grid.boundary": "neumann" }],
  ["rotation of unlike, coupled components", 2, { ...UNLIKE, ...RABI, ...ROTATION }],
  ["rotation, a kernel and dispersion that mixes the axes", 2, { ...KERNEL, ...ROTATION, ...MIXED_DISPERSION }],
  [
    "rotation alone",
    2,
    { "equation.rotation": 0.9, "equation.nonlinearity": 0, "equation.dispersion": "kx^3/20 + t*ky" },
  ],
  ["rotation between walls", 2, { ...ROTATION, "grid.boundary": "dirichlet", "initial.u": "exp(-r2/2 + i*x/2)" }],
  [
    "dispersion that mixes the axes, between walls",
    2,
    { ...UNLIKE, "equation.dispersion": { a: "k^4/50*(1 + t)" }, "grid.boundary": "neumann" },
  ],
  [
    "rotation in free space",
    3,
    { ...ROTATION, "equation.poisson": { coupling: "-2 - t", boundary: "free" }, "equation.dispersion": "kz^3/9" },
  ],
];

/** Those that order 4 refuses. */
const DIFFUSIVE = [
  [
    "damping, a long wave, Raman and steepening",
    1,
    { ...LONG_WAVE, ...RAMAN, "equation.steepening": [0.2, 0.1], "equation.damping": 0.3 },
  ],
  ["lossy dispersion", 1, { ...UNLIKE, "equation.dispersion": { a: "i*(0.2 - k^2*t/5)" } }],
  ["damping of a rotating mixture", 2, { ...UNLIKE, ...ROTATION, ...RABI, "equation.damping": 0.2 }],
  ["imaginary time with a kernel", 2, { ...KERNEL, ...ROTATION, ...MIXED_DISPERSION, "time.imaginary": true }],
  ["imaginary time with a coupling", 1, { ...UNLIKE, ...RABI, "time.imaginary": true }],
];

export function plainProblem(dimensions) {
  return {
    parameters: { r2: RADII[dimensions] },
    grid: GRIDS[dimensions],
    equation: { kinetic: 0.5, nonlinearity: "2*rho" },
    initial: { u: "exp(-r2/3 + i*x/2)" },
    time: { end: 0.5 },
    output: { snapshots: 1 },
  };
}

export const COMBINATIONS = [...REVERSIBLE, ...DIFFUSIVE].map(([name, dimensions, settings], index) => ({
  name,
  runFile: withSettings(plainProblem(dimensions), settings),
  highestOrder: index < REVERSIBLE.length ? 4 : 2,
}));

export const run = (runFile, settings) => solve(withSettings(runFile, settings), { threads: 1 });
export const bySplitting = (runFile, method, steps) =>
  run(runFile, { method: { scheme: "split-step", ...method }, "time.steps": steps });

/** The largest difference of any part of a stored field. */
export const distance = ({ fields }, { fields: others }) =>
  Math.max(
    ...Object.entries(fields).map(([name, values]) =>
      values.reduce((largest, value, at) => Math.max(largest, Math.abs(value - others[name][at])), 0),
    ),
  );
