// Splitting: the equation is cut into parts that are easy to follow alone, and a step follows each in turn.
//
//   linear      i u_t = (-a Lap + D(k)) u
//   nonlinear   i u_t = (V + g(rho) + b_P Phi + b_L L) u,  L_t = c_L rho_x
//   steepening  u_t = s1 rho u_x + s2 rho_x u
//
// Order 1 is the method of Taha and Ablowitz (1984). Orders 2 and 4 with a long wave are SS2 and SS4 of Borluk, Muslu and
// Erbay (2007). One step of order 2 is two steps of (23), (24) or (33) in Čiegis, Amiranashvili and Radziunas (2013).

import { Terms } from "../../equation/terms.js";
import { inputError } from "../../errors.js";
import { lower } from "../../fields/formulas/lower.js";
import { checkPoisson } from "../../operators/poisson/poisson.js";
import { SHARED_LENGTH } from "../../operators/spectral/choose-fft.js";
import type { Problem } from "../../problem/problem.js";
import { EXACT_OR_STAGGERED_OPTION, planLongWave } from "../../stepping/long-wave.js";
import { type Settings, splittingOf } from "../../stepping/splitting.js";
import { planStability } from "../../stepping/stability.js";
import { defineScheme, type Given } from "../scheme.js";
import { stencilFlowLimit } from "./linear.js";
import { createSplitStepper } from "./step.js";

const OPTIONS = {
  order: { description: "the order in time", choices: [2, 1, 4] },
  composition: { description: "how order 4 is composed", choices: ["blanes-moan", "triple-jump", "aba1064"] },
  first: { description: "the flow that opens a step", choices: ["nonlinear", "linear"] },
  linear: { description: "how the linear flow is followed", choices: ["fourier", "crank-nicolson", "runge-kutta"] },
  stencil: { description: 'the points of the stencil, for linear = "runge-kutta"', choices: [5, 3] },
  derivative_modes: {
    description: "steepening differentiates only the modes up to this one",
    number: "positive integer",
  },
  long_wave: EXACT_OR_STAGGERED_OPTION,
} as const;

function settle(problem: Problem, given: Given<typeof OPTIONS>): Settings {
  const { order = 2, linear = "fourier", composition, stencil, derivative_modes } = given;
  // aba1064 is made for a large first flow and a small second one.
  const first = given.first ?? (composition === "aba1064" ? "linear" : "nonlinear");
  if (composition && order !== 4) {
    throw inputError("method.composition", "applies to order 4 only. Remove it, or set method.order = 4.");
  }
  if (stencil && linear !== "runge-kutta") {
    throw inputError("method.stencil", 'applies to method.linear = "runge-kutta" only. Remove it, or set that.');
  }
  if (derivative_modes && !problem.equation.steepening) {
    throw inputError("method.derivative_modes", "the equation has no steepening for it to act on. Remove it.");
  }
  return {
    order,
    ...(order === 4 && { composition: composition ?? "blanes-moan" }),
    first,
    linear,
    ...(linear === "runge-kutta" && { stencil: stencil ?? 5 }),
    ...(derivative_modes && { derivative_modes }),
    ...planLongWave(problem, given.long_wave, "exact"),
  };
}

function checkWalls(problem: Problem): void {
  const {
    axes: [axis],
    equation,
  } = problem;
  if (axis.boundary === "periodic") return;
  const fix = 'Set grid.boundary = "periodic".';
  for (const term of ["steepening", "raman"] as const) {
    if (equation[term])
      throw inputError(`equation.${term}`, `split-step supports this term on a periodic grid only. ${fix}`);
  }
  if (!equation.dispersion) return;
  const dispersion = Terms.of(problem).only("dispersion").frequency;
  for (let mode = 1; mode <= axis.intervals; mode = Math.ceil(1.1 * mode)) {
    const k = (Math.PI * mode) / (axis.to - axis.from);
    if (Math.abs(dispersion(k) - dispersion(-k)) > 1e-12 * Math.abs(dispersion(k))) {
      throw inputError(
        "equation.dispersion",
        `between walls it must be even in k, since they reflect k into -k. ${fix}`,
      );
    }
  }
}

function checkPairing({ axes, equation, time }: Problem, { linear, long_wave }: Settings): void {
  if (linear !== "fourier") {
    const refuse = (what: string): Error =>
      inputError("method.linear", `"${linear}" does not support ${what}. Use "fourier".`);
    if (axes.length > 1) throw refuse(`a ${axes.length}D grid`);
    if (equation.dispersion) throw refuse("equation.dispersion");
    if (time.kind === "adaptive") throw refuse("adaptive steps");
  }
  if (long_wave === "staggered" && time.kind === "adaptive") {
    throw inputError("method.long_wave", '"staggered" needs a fixed step. Use "exact", or give time.steps.');
  }
}

function warningsFor({ equation }: Problem, { order, long_wave }: Settings): string[] {
  if (order !== 4) return [];
  const warnings = [];
  if (typeof lower(equation.potential).im !== "number") {
    warnings.push(
      "Order 4 takes some stages backwards in time, where an absorbing potential amplifies. Keep dt times the largest |Im V| well below 1, or set method.order = 2.",
    );
  }
  if (long_wave === "staggered") {
    warnings.push(
      'A staggered long wave limits the order in time to 2. Set method.long_wave = "exact" to get order 4.',
    );
  }
  return warnings;
}

export const splitStep = defineScheme({
  name: "split-step",
  summary: "operator splitting of order 1, 2 or 4, spectral in space; the usual first choice",
  dimensions: [1, 2, 3],
  features: [
    "periodic axes",
    "Dirichlet axes",
    "Neumann axes",
    "several components",
    "a potential",
    "a complex potential",
    "a nonlinearity",
    "dispersion",
    "steepening",
    "a Raman response",
    "a Poisson term",
    "a long wave",
    "adaptive steps",
  ],
  options: OPTIONS,
  variants: [
    { order: 2, first: "nonlinear", linear: "fourier" },
    { order: 2, first: "linear" },
    { order: 1 },
    { order: 4, composition: "blanes-moan" },
    { order: 4, composition: "triple-jump" },
    { order: 4, composition: "aba1064" },
    { linear: "crank-nicolson" },
    { linear: "runge-kutta", stencil: 5 },
    { linear: "runge-kutta", stencil: 3 },
    { long_wave: "exact" },
    { long_wave: "staggered" },
  ],

  plan(problem, given) {
    const settings = settle(problem, given);
    checkPairing(problem, settings);
    checkWalls(problem);
    checkPoisson(problem);

    const { order, linear, stencil, long_wave } = settings;
    const splitting = splittingOf(problem.equation, settings);
    const longestLinear = Math.max(
      ...splitting.opening
        .concat(splitting.closing)
        .map(({ flow, weight }) => (flow === "linear" ? Math.abs(weight) : 0)),
    );
    const stability = stencil ? planStability(problem, stencilFlowLimit(problem, stencil, longestLinear)) : {};
    const space = stencil ? stencil - 1 : linear === "fourier" ? Number.POSITIVE_INFINITY : 2;
    const highest = long_wave === "staggered" ? 2 : Number.POSITIVE_INFINITY;
    const isShortLine = problem.axes.length === 1 && problem.axes[0].intervals < SHARED_LENGTH;
    return {
      options: { ...settings },
      order: { time: Math.min(order, highest), space: Math.min(space, highest), ...(stencil && { dtPerSpacing: 2 }) },
      stableStep: stability.stableStep,
      warnings: [...warningsFor(problem, settings), ...(stability.warnings ?? [])],
      mostThreads: isShortLine && linear === "fourier" ? 1 : undefined,
      create: (context) => createSplitStepper(context, settings, splitting),
    };
  },
});
