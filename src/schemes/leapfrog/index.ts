import type { Problem } from "../../problem/problem.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { checkSpace, fourierOrder, fourierThreads, topFrequency, topWavenumber } from "../../stepping/space.js";
import { planStability, type StepLimit } from "../../stepping/stability.js";
import { ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { defineScheme } from "../scheme.js";
import type { SPACES } from "./spaces.js";
import { createLeapfrog } from "./step.js";

function limitOf(problem: Problem, space: keyof typeof SPACES): StepLimit {
  const { kinetic, potential, nonlinearity, longWave } = problem.equation;
  const isFourier = space === "fourier";
  const frequency = isFourier
    ? topFrequency(problem, topWavenumber(problem))
    : (4 * Math.abs(kinetic)) / problem.axes[0].spacing ** 2;
  // The Fourier form is exact for the linear part alone, but the least W upsets the modes near w dt = pi/2.
  const isExact = isFourier && !potential && !nonlinearity && !longWave;
  return { name: "leapfrog", safeStep: ({ size }) => (isExact ? Number.POSITIVE_INFINITY : 1 / (frequency + size)) };
}

export const leapfrog = defineScheme({
  name: "leapfrog",
  summary: "explicit three-level steps, the cheapest there are; needs dt of the order of h^2",
  dimensions: [1],
  features: [...ONE_DIMENSIONAL_FEATURES, "dispersion"],
  options: {
    space: {
      description: "three-point differences, or Fornberg and Whitham's Fourier form",
      choices: ["central", "fourier"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ space: "central" }, { space: "fourier" }],
  plan(problem, { space = "central", long_wave }) {
    checkSpace(problem, space, "central");
    const isFourier = space === "fourier";
    return {
      options: { space, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: isFourier && !problem.equation.longWave?.drive ? fourierOrder(problem) : 2 },
      ...planStability(problem, limitOf(problem, space)),
      ...(isFourier && fourierThreads(problem)),
      create: (context) => createLeapfrog(context, space, limitOf(problem, space)),
    };
  },
});
