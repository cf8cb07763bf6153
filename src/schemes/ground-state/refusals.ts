// The problems that have no stationary state of least energy.
import { conservedBy, selfFieldsOf, whyNoEnergy } from "../../equation/conservation.js";
import { FEATURES, type Feature, isMatrix } from "../../equation/features.js";
import { inputError } from "../../errors.js";
import { isLinearIn } from "../../problem/formula/linearity.js";
import { isDensity } from "../../problem/formula/variables.js";
import type { GroundState, Problem } from "../../problem/problem.js";

const LOSS = "It is a loss or a gain, so no mass is fixed.";
const NOISE = "Noise leaves no state at rest.";
const ONE_WAY = "It tells one direction from the other, and its energy has no least value.";
const DELAY = "A delayed response has no energy.";

export const REASONS = {
  "wall data": "Mass flows through such walls, so none is fixed.",
  "a complex potential": LOSS,
  "a complex potential by component": LOSS,
  "a complex nonlinearity": LOSS,
  "complex dispersion": LOSS,
  damping: LOSS,
  "a source": "It adds and removes mass, so none is fixed.",
  steepening: ONE_WAY,
  "steepening that varies": ONE_WAY,
  "a Raman response": DELAY,
  "a Raman response by formula": DELAY,
  "a long wave": "Its energy has no least value.",
  "fields with a rate": "Such a field has no energy.",
  "real noise in the potential": NOISE,
  "general noise": NOISE,
} as const satisfies Partial<Record<Feature, string>>;

export const hasLinearCouplings = ({ equation: { components, byComponent } }: Problem): boolean =>
  byComponent.every(({ coupling }) => !coupling || isMatrix(coupling, components));

function nonlinearKey({ equation }: Problem): string | undefined {
  const { components, byComponent, poisson } = equation;
  const formula = [
    ...byComponent.flatMap(({ nonlinearity, coupling }) => [
      nonlinearity?.variables.some(isDensity) ? nonlinearity : undefined,
      coupling && (coupling.variables.some(isDensity) || !isLinearIn(coupling.tree, components)) ? coupling : undefined,
    ]),
    ...selfFieldsOf(equation).map(({ kernel }) => kernel),
  ].find(Boolean);
  return formula?.key ?? (poisson && "equation.poisson");
}

function checkMasses(problem: Problem, { masses }: GroundState): void {
  const kept = conservedBy(problem);
  if (!kept.mass) {
    throw inputError(
      "equation.coupling",
      "it changes the total mass, so no state of a given mass is stationary. A ground state needs an equation that a common phase of all components leaves alone.",
    );
  }
  const exchanged = problem.equation.components.filter((_, m) => masses && !kept.masses[m]);
  if (exchanged.length === 0) return;
  throw inputError(
    "ground_state.mass",
    `equation.coupling exchanges mass between ${exchanged.join(" and ")}, so no stationary state has a mass fixed for each. Give one number, for their total.`,
  );
}

/** The number of values in the components, but for those on Dirichlet walls. */
export const unknownsOf = ({ axes, equation }: Problem): number =>
  axes.reduce(
    (count, { points, boundary }) => count * (boundary === "dirichlet" ? points - 2 : points),
    equation.components.length,
  );

function checkStates(problem: Problem, { states = 1 }: GroundState): void {
  const key = states > 1 && nonlinearKey(problem);
  if (key) {
    throw inputError(
      "ground_state.states",
      `it needs a linear equation, but ${key} depends on the field. Remove one of the two. For an excited state of a nonlinear equation, give [initial] and ground_state.guess = "as-given".`,
    );
  }
  if (states > unknownsOf(problem))
    throw inputError(
      "ground_state.states",
      `this grid holds only ${unknownsOf(problem)} states. Ask for fewer, or raise grid.intervals.`,
    );
}

export function checkSearch(problem: Problem, goal: GroundState): void {
  for (const [feature, reason] of Object.entries(REASONS)) {
    const key = FEATURES[feature as Feature](problem);
    if (key) throw inputError(key, `ground-state does not support ${feature}. ${reason} Leave it out of the search.`);
  }
  const obstacle = whyNoEnergy(problem);
  if (obstacle) throw inputError(obstacle.key, `${obstacle.reason} So there is no ground state.`);
  checkMasses(problem, goal);
  checkStates(problem, goal);
}
