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

/** The run with its step unchanged, but `count` of them. */
export function withSteps(runFile: RunFile, count: number): RunFile {
  const { end, steps } = runFile.time ?? {};
  return withSettings(runFile, { time: { end: (Number(end) * count) / Number(steps), steps: count } });
}
