// What the registry's cases leave out: ties that rounding could decide, the solvers' other paths, warnings and failures.
import { withSettings } from "../../src/problem/settings.js";
import { PACKET, SOLITON } from "../support/run-files.js";

/** With hbar = 1/4, u has k = 2 and turns at (a k^2 + V)/hbar = 12. */
export const WAVE = {
  grid: { x: [0, "pi"], intervals: 16 },
  equation: { hbar: 0.25, kinetic: 0.5, potential: 1 },
  exact: { u: "exp(2*i*x - 3*i*t/hbar)" },
  time: { end: 0.1, steps: 100 },
};

const TRAP = { grid: { x: [-8, 8], intervals: 64 }, equation: { kinetic: 0.5, potential: "x^2/2" }, ground_state: {} };
const PLANE = withSettings(PACKET, { exact: undefined, "initial.u": "exp(-x^2-y^2+i*x)", "time.steps": 3 });
const IMPLICIT = { scheme: "crank-nicolson" };
const ADAPTIVE = { "time.tolerance": 1e-6 };
const LONG_WAVE = { "equation.long_wave": { coupling: 1, drive: -2 }, "initial.long_wave": "-sech(x)^2" };

const listOf = (table) =>
  Object.entries(table).map(([name, [base, settings, message]]) => ({
    name,
    runFile: withSettings(base, settings),
    message,
  }));

export const SPECIAL = listOf({
  "snapshots halfway between steps": [SOLITON, { "time.steps": 25 }],
  "a dt and a spacing of snapshots": [SOLITON, { "time.dt": 0.04, "output.every": 0.1 }],
  "a late start, backwards": [SOLITON, { time: { start: 3, end: 2, steps: 20 } }],
  "a max_step that divides the run": [SOLITON, { "time.tolerance": 1e-3, "time.max_step": 0.025 }],
  "adaptive splitting with a long wave": [SOLITON, { ...ADAPTIVE, ...LONG_WAVE, "time.end": 0.2 }],
  "adaptive Runge-Kutta with a long wave": [
    SOLITON,
    { ...ADAPTIVE, ...LONG_WAVE, "time.end": 0.2, "method.scheme": "runge-kutta" },
  ],
  "a logarithmic nonlinearity": [SOLITON, { "equation.nonlinearity": "-log(rho+1e-20)/9", method: IMPLICIT }],
  "a fractional power": [SOLITON, { "equation.nonlinearity": "-rho^0.7", method: IMPLICIT }],
  "a barrier whose edges are grid points": [SOLITON, { "equation.potential": "abs(x) <= 0.625" }],
  "an hbar of its own": [
    SOLITON,
    { "equation.hbar": 0.3, "equation.kinetic": "hbar/2", "equation.nonlinearity": "-hbar*rho" },
  ],
  "multigrid on spacings of 3 to 2": [
    PLANE,
    { "grid.intervals": [48, 32], "time.end": 3, method: { ...IMPLICIT, solver: "multigrid" } },
  ],
  "a Krylov solve in a deep well": [PLANE, { "equation.potential": "-20*exp(-x^2-y^2)", method: IMPLICIT }],
  "galerkin with a wall penalty of its own": [
    PLANE,
    {
      "grid.intervals": [8, 6],
      "equation.poisson": { coupling: 1, background: 0.01 },
      method: { scheme: "galerkin", wall_penalty: 31 },
    },
  ],
  "a ground state in one of equal wells": [
    TRAP,
    { "equation.potential": "4*cos(pi*x/4)", "equation.nonlinearity": "-5*rho", "ground_state.tolerance": 1e-6 },
  ],
  "adaptive steps that meet a switch": [SOLITON, { ...ADAPTIVE, "equation.potential": "(t > 0.42)*(t < 0.43)*x" }],
  "adaptive steps that meet a pulse": [SOLITON, { ...ADAPTIVE, "equation.potential": "x*exp(-((t-0.42)/0.002)^2)" }],
  "a ground state between hard walls": [
    TRAP,
    { "equation.potential": "1e6*(abs(x) > 4)", "ground_state.tolerance": 1e-6 },
  ],
  "a potential that is infinite on a wall": [
    TRAP,
    {
      grid: { x: [0, 30], intervals: 64, boundary: "dirichlet" },
      "equation.potential": "-1/x",
      "ground_state.tolerance": 1e-6,
    },
  ],
  "a ground state from a given field": [TRAP, { "initial.u": "exp(-(x-1)^2)", "ground_state.tolerance": 1e-6 }],
});

export const WARNED = listOf({
  "a shortened dt": [SOLITON, { "time.dt": 0.07 }, /shortened/],
  "a coarse grid": [SOLITON, { "grid.intervals": 48 }, /grid\.intervals/],
  "a pulse at the edge": [SOLITON, { "exact.u": "sech(x-12-4*t)*exp(4*i*x-7.5*i*t)", "grid.intervals": 256 }, /edge/],
  "a loss of mass": [
    SOLITON,
    { method: { ...IMPLICIT, nonlinear: "lagged" }, "initial.u": "2*sech(x)" },
    /mass.*drift/,
  ],
  "a drift of the energy": [
    SOLITON,
    { "initial.u": "2*sech(x)", "grid.intervals": 512, "time.steps": 8 },
    /energy.*drift/,
  ],
  "a step past the linear limit": [
    SOLITON,
    { "method.scheme": "runge-kutta", time: { end: 0.12, steps: 2 } },
    /stability limit.*linear part/,
  ],
  "a step past the potential's limit": [
    SOLITON,
    { "method.scheme": "leapfrog", "equation.potential": 40, time: { end: 0.06, steps: 3 } },
    /stability limit.*reach/,
  ],
  "a field too coarse for differences": [SOLITON, { "exact.u": "sech(x)*exp(4*i*x)", method: IMPLICIT }, /faster in x/],
  "a field too coarse for elements": [
    PLANE,
    { "grid.intervals": 6, "initial.u": "exp(-x^2/4-y^2/4+2*i*x)", "method.scheme": "galerkin" },
    /faster in x/,
  ],
  "an aliased phase": [SOLITON, { "exact.u": "sech(x)*exp(20*i*x)" }, /exact\.u|initial\.u/],
  "a narrow barrier": [SOLITON, { "equation.potential": "50*exp(-((x-1.1)/0.02)^2)" }, /equation\.potential.*narrow/],
  "a field outside the box": [SOLITON, { "initial.u": "exp(-(x-30)^2)" }, /outside the box/],
  "a constant nonlinearity": [SOLITON, { "equation.nonlinearity": -1 }, /does not depend on rho/],
  "a frozen run": [SOLITON, { "equation.hbar": 1e20 }, /Nothing can change/],
  "an idle potential": [SOLITON, { "equation.hbar": 1, "equation.potential": "1e-30*x^2" }, /too small/],
  "an idle nonlinearity": [SOLITON, { "equation.hbar": 1, "equation.nonlinearity": "1e-30*rho" }, /too small/],
  "a loss that runs backwards": [SOLITON, { "time.end": -1, "equation.potential": "-0.1*i" }, /amplif/],
  "a wall that the step leaks through": [
    SOLITON,
    { "equation.potential": "1e4*(x > 2) - 0.01*i", "equation.nonlinearity": 0 },
    /time\.steps/,
  ],
  "a guess with a phase": [TRAP, { "initial.u": "x*exp(-x^2/2)", "ground_state.tolerance": 1e-6 }, /initial\.u/],
  "an idle background": [SOLITON, { "equation.poisson": { coupling: 0.1, background: 1 } }, /neutral box/],
  "a ground state on a coarse grid": [
    TRAP,
    { "grid.intervals": 16, "ground_state.tolerance": 1e-6 },
    /grid\.intervals/,
  ],
});

export const FAILING = listOf({
  "a collapsing ground state": [TRAP, { "equation.nonlinearity": "-9*rho^2" }, /collapses/],
  "a nonlinear iteration": [
    SOLITON,
    { "initial.u": "9*sech(x)", "time.steps": 2, method: { ...IMPLICIT, nonlinear: "midpoint-explicit" } },
    /nonlinear iteration/,
  ],
});
