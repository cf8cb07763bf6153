import type { RunFile } from "../../src/problem/run-file.js";
import { withSettings } from "../../src/problem/settings.js";

type Settings = Record<string, unknown>;

/** A condensate that expands in a harmonic trap, as in peers/split_step.c. */
export function trap(intervals: number, settings: Settings = {}): RunFile {
  const runFile: RunFile = {
    grid: { x: [-10, 10], y: [-10, 10], intervals },
    equation: { kinetic: 0.5, potential: "(x^2+y^2)/2", nonlinearity: "100*rho" },
    initial: { u: "exp(-(x^2+y^2)/2)/sqrt(pi)" },
    time: { end: 1, steps: 1000 },
    method: { scheme: "split-step" },
  };
  return withSettings(runFile, settings);
}

/** The same in three dimensions. */
export function cubicTrap(intervals: number, settings: Settings = {}): RunFile {
  return trap(intervals, {
    "grid.z": [-10, 10],
    "equation.potential": "(x^2+y^2+z^2)/2",
    "initial.u": "exp(-(x^2+y^2+z^2)/2)/pi^0.75",
    ...settings,
  });
}

export function trapGroundState(intervals: number): RunFile {
  const { grid, equation } = trap(intervals);
  return { grid, equation, ground_state: { mass: 1 } };
}

/** The free Gaussian packet of Gaspar et al. (2014), Example 1, as in peers/adi.c. */
export function packet(intervals: number, method: RunFile["method"], settings: Settings = {}): RunFile {
  const runFile: RunFile = {
    grid: { x: [-10, 10], y: [-10, 10], intervals, boundary: "dirichlet" },
    equation: { kinetic: 1 },
    initial: { u: "exp(-(x-1)^2-(y-1)^2-2.5*i*(x-1))" },
    time: { end: 1, steps: 200 },
    method,
  };
  return withSettings(runFile, settings);
}

export function soliton(intervals: number, scheme: string, steps: number): RunFile {
  return {
    grid: { x: [-20, 20], intervals },
    equation: { kinetic: 1, nonlinearity: "-2*rho" },
    initial: { u: "sech(x)*exp(2*i*x)" },
    time: { end: steps / 1000, steps },
    method: { scheme },
  };
}

/** Example 4.1 of Yi and Liu (2021). */
export function attractivePoisson(intervals: number, method: RunFile["method"]): RunFile {
  return {
    grid: { x: [0, 5], y: [0, 5], intervals, boundary: "dirichlet" },
    equation: { kinetic: 0.5, poisson: { coupling: -1 } },
    initial: { u: "10*exp(-10*((x-2.5)^2+(y-2.5)^2))" },
    time: { end: 0.1, steps: 100 },
    method,
  };
}

/** The fibre and the pulse of Dudley, Genty and Coen (2006), as in peers/supercontinuum.py. */
export function supercontinuum(tolerance: number): RunFile {
  return {
    grid: { x: [-6.25, 6.25], intervals: 8192 },
    equation: {},
    fibre: {
      wavelength: 835,
      betas: [
        -1.183e-2, 8.1038e-5, -9.5205e-8, 2.0737e-10, -5.3943e-13, 1.3486e-15, -2.5495e-18, 3.0524e-21, -1.714e-24,
      ],
      gamma: 0.11,
      steepening: true,
      raman: "blow-wood",
    },
    initial: { u: "100*sech(x/0.0284)" },
    time: { end: 0.15, tolerance },
    output: { snapshots: 1 },
  };
}

/** Two trapped components with a spin-orbit coupling, as in peers/rashba.xmds. */
export const SPIN_ORBIT_GAS: RunFile = {
  grid: { x: [-9, 9], y: [-9, 9], intervals: 256 },
  equation: {
    components: ["a", "b"],
    kinetic: 0.5,
    potential: "(x^2+y^2)/2",
    nonlinearity: { a: "2*rho_a + rho_b", b: "rho_a + 2*rho_b" },
    coupling: { a: "(kx - i*ky)*b", b: "(kx + i*ky)*a" },
  },
  initial: { a: "exp(-(x^2+y^2)/2)", b: "i*exp(-(x^2+y^2)/2)/2" },
};

export function rashba(tolerance: number): RunFile {
  return { ...SPIN_ORBIT_GAS, time: { end: 1, tolerance }, output: { snapshots: 1 } };
}

/** The run with its step unchanged, but `count` of them. */
export function withSteps(runFile: RunFile, count: number): RunFile {
  const { end, steps } = runFile.time ?? {};
  return withSettings(runFile, { time: { end: (Number(end) * count) / Number(steps), steps: count } });
}
