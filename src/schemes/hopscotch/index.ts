import { inputError } from "../../errors.js";
import type { Problem } from "../../problem/problem.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import type { StepLimit } from "../../stepping/stability.js";
import { ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { defineScheme } from "../scheme.js";
import type { ESTIMATES } from "./estimates.js";
import { createHopscotch } from "./step.js";

/** The linear part sets no limit, but W does. */
function limitOf(
  { axes: [{ spacing }], equation: { kinetic, potential } }: Problem,
  form: keyof typeof ESTIMATES,
): StepLimit {
  return {
    name: "hopscotch",
    safeStep({ least, most, size }) {
      // This form has no limit for a constant W. Growth sets in near here when V varies.
      if (form === "extrapolated") return potential && least < most ? 2 / size : Number.POSITIVE_INFINITY;
      return spacing / (2 * Math.sqrt(Math.max(0, -kinetic * least, -kinetic * most)));
    },
  };
}

export const hopscotch = defineScheme({
  name: "hopscotch",
  summary: "explicit and implicit steps on alternate points, with nothing to solve; needs dt of the order of h^2",
  dimensions: [1],
  features: ONE_DIMENSIONAL_FEATURES,
  options: {
    nonlinear: {
      description:
        "g(rho) u as the mean of the two neighbours', g extrapolated in time, or g of the neighbours' mean density",
      choices: ["neighbour-mean", "extrapolated", "neighbour-density"],
    },
    long_wave: STAGGERED_OPTION,
  },
  variants: [{ nonlinear: "neighbour-mean" }, { nonlinear: "extrapolated" }, { nonlinear: "neighbour-density" }],
  plan(problem, { nonlinear = "neighbour-mean", long_wave }) {
    const [{ boundary, intervals }] = problem.axes;
    if (boundary === "periodic" && intervals % 2 === 1) {
      const cause = "hopscotch takes alternate points, so it needs an even number on a periodic grid";
      throw inputError("grid.intervals", `${cause}. Use ${intervals + 1}.`);
    }
    return {
      options: { nonlinear, ...planLongWave(problem, long_wave, "staggered") },
      order: { time: 2, space: 2, dtPerSpacing: 2 },
      create: (context) => createHopscotch(context, nonlinear, limitOf(problem, nonlinear)),
    };
  },
});
