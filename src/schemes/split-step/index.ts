// Splitting: the equation is cut into parts that are easy to follow alone, and a step follows each in turn.
//
//   linear      i u_t = (-a Lap + D(k) - Omega Lz) u
//   nonlinear   i u_t = (V + g(rho) + b_P Phi + b_L L) u,  L_t = c_L rho_x
//   coupling    i u_t = M u, for two components
//   steepening  u_t = s1 rho u_x + s2 rho_x u
//
// Order 1 is the method of Taha and Ablowitz (1984). Orders 2 and 4 with a long wave are SS2 and SS4 of Borluk, Muslu and
// Erbay (2007). One step of order 2 is two steps of (23), (24) or (33) in Čiegis, Amiranashvili and Radziunas (2013).

import { SPLITTABLE_FEATURES } from "../../equation/features.js";
import { inputError } from "../../errors.js";
import { SHARED_LENGTH } from "../../operators/spectral/choose-fft.js";
import type { Problem } from "../../problem/problem.js";
import { EXACT_OR_STAGGERED_OPTION, planLongWave } from "../../stepping/long-wave.js";
import { type Settings, splittingOf } from "../../stepping/splitting.js";
import { planStability } from "../../stepping/stability.js";
import { defineScheme, type Given } from "../scheme.js";
import { checkSupport, warningsFor } from "./checks.js";
import { divide } from "./division.js";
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
    ...SPLITTABLE_FEATURES,
    "a complex potential by component",
    "a complex nonlinearity",
    "complex dispersion",
    "damping",
    "a Raman response by formula",
    "imaginary time",
    "a kept mass",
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
    checkSupport(problem, settings);

    const { order, linear, stencil, long_wave } = settings;
    const division = divide(problem, settings);
    // A staggered wave needs whole steps, and so does the weighing of a mass that is kept.
    const isWhole = long_wave === "staggered" || Boolean("keepMass" in problem.time && problem.time.keepMass);
    const splitting = splittingOf(division.parts, settings, isWhole);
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
      create: (context) => createSplitStepper(context, settings, division, splitting),
    };
  },
});
