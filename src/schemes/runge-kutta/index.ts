import { inputError } from "../../errors.js";
import { polynomialStencil, quadratureStencil } from "../../operators/differences/weights.js";
import { endsOf } from "../../operators/differences/window.js";
import type { Problem } from "../../problem/problem.js";
import { planLongWave, STAGGERED_OR_COUPLED_OPTION } from "../../stepping/long-wave.js";
import { checkSpace, fourierOrder, fourierThreads } from "../../stepping/space.js";
import { planStability } from "../../stepping/stability.js";
import { CLASSICAL, FEHLBERG } from "../../stepping/tableaux.js";
import { ONE_DIMENSIONAL_FEATURES } from "../../stepping/unknowns.js";
import { defineScheme, type Given, type OptionSpecs, type Plan } from "../scheme.js";
import { byFourier, byStencil, type Discretisation } from "./spaces.js";
import { createMethodOfLines, limitOf } from "./step.js";

const OPTIONS = {
  space: {
    description: "Fourier derivatives, fourth-order differences, or local Fourier differential quadrature",
    choices: ["fourier", "five-point", "quadrature"],
  },
  stencil: { description: "the odd number of points of the quadrature (9)", number: "positive integer" },
  tableau: { description: "the method of order 4; adaptive steps take fehlberg", choices: ["classical", "fehlberg"] },
  derivative_modes: { description: "the highest Fourier mode in the u_x of steepening", number: "positive integer" },
  dispersion_modes: { description: "the highest Fourier mode that the linear part moves", number: "positive integer" },
  long_wave: STAGGERED_OR_COUPLED_OPTION,
} as const satisfies OptionSpecs;

type RungeKuttaOptions = Given<typeof OPTIONS>;

const DEFAULT_STENCIL = 9;

interface SpacePlan extends Pick<Plan, "options" | "mostThreads"> {
  space: Discretisation;
  order: number;
}

function refuseIdle(given: RungeKuttaOptions, key: keyof RungeKuttaOptions, needs: string): void {
  if (given[key] !== undefined) throw inputError(`method.${key}`, `it acts only with ${needs}. Remove it.`);
}

function planFourier(problem: Problem, given: RungeKuttaOptions): SpacePlan {
  const { derivative_modes, dispersion_modes } = given;
  if (!problem.equation.steepening) refuseIdle(given, "derivative_modes", "equation.steepening");
  return {
    options: { ...(derivative_modes && { derivative_modes }), ...(dispersion_modes && { dispersion_modes }) },
    space: byFourier(problem, derivative_modes, dispersion_modes),
    order: fourierOrder(problem),
    ...fourierThreads(problem),
  };
}

function planQuadrature(problem: Problem, given: RungeKuttaOptions): SpacePlan {
  const [axis] = problem.axes;
  const isDriven = endsOf(problem) === "extrapolated";
  const widest = isDriven ? 5 : 2 * Math.floor(axis.intervals / 2) + 1;
  const { stencil = Math.min(DEFAULT_STENCIL, widest) } = given;
  if (stencil % 2 === 0 || stencil < 3) {
    throw inputError(
      "method.stencil",
      `it counts the points of a centred stencil, so it must be odd and at least 3, not ${stencil}.`,
    );
  }
  if (stencil > widest) {
    const cause = isDriven ? "between Dirichlet walls with wall data or a source" : `on ${axis.intervals} intervals`;
    throw inputError("method.stencil", `${cause}, a stencil can have at most ${widest} points, not ${stencil}.`);
  }
  return { options: { stencil }, space: byStencil(problem, quadratureStencil(axis, stencil)), order: stencil - 1 };
}

function planSpace(problem: Problem, name: RungeKuttaOptions["space"] & string, given: RungeKuttaOptions): SpacePlan {
  checkSpace(problem, name, "five-point");
  if (name !== "quadrature") refuseIdle(given, "stencil", 'method.space = "quadrature"');
  if (name === "fourier") return planFourier(problem, given);
  refuseIdle(given, "derivative_modes", 'method.space = "fourier"');
  refuseIdle(given, "dispersion_modes", 'method.space = "fourier"');
  if (name === "quadrature") return planQuadrature(problem, given);
  return { options: {}, space: byStencil(problem, polynomialStencil(problem.axes[0], 5)), order: 4 };
}

export const rungeKutta = defineScheme({
  name: "runge-kutta",
  summary:
    "explicit steps of order 4, fixed or adaptive, with high-order or Fourier derivatives; needs dt of the order of h^2",
  dimensions: [1],
  features: [...ONE_DIMENSIONAL_FEATURES, "dispersion", "steepening", "a Raman response", "adaptive steps"],
  options: OPTIONS,
  variants: [
    { space: "fourier", tableau: "classical" },
    { space: "fourier", tableau: "fehlberg" },
    { space: "five-point" },
    { space: "quadrature" },
    { space: "fourier", long_wave: "coupled" },
    { space: "five-point", long_wave: "staggered" },
  ],
  plan(problem, given) {
    const isAdaptive = problem.time.kind === "adaptive";
    const { space: spaceName = "fourier", tableau = isAdaptive ? "fehlberg" : "classical" } = given;
    const longWave = planLongWave(problem, given.long_wave, isAdaptive ? "coupled" : "staggered");
    if (isAdaptive && tableau === "classical") {
      throw inputError(
        "method.tableau",
        'the classical method has no error estimate for time.tolerance. Use "fehlberg".',
      );
    }
    if (isAdaptive && longWave.long_wave === "staggered") {
      throw inputError("method.long_wave", 'half steps need a fixed dt. Use "coupled", or give time.steps.');
    }
    const { options, space, order, mostThreads } = planSpace(problem, spaceName, given);
    const setup = {
      space,
      tableau: tableau === "classical" ? CLASSICAL : FEHLBERG,
      isCoupled: longWave.long_wave === "coupled",
    };
    const isStaggered = longWave.long_wave === "staggered" && problem.equation.longWave?.drive !== 0;
    return {
      options: { space: spaceName, ...options, tableau, ...longWave },
      order: isStaggered ? { time: 2, space: 2 } : { time: 4, space: order },
      ...planStability(problem, limitOf(problem, setup)),
      mostThreads,
      create: (context) => createMethodOfLines(context, setup),
    };
  },
});
