import { nonlinearTerm, type Term } from "../../equation/terms.js";
import { inputError } from "../../errors.js";
import { polynomialOf } from "../../fields/formulas/powers.js";
import { Scope } from "../../problem/formula/scope.js";
import type { Problem } from "../../problem/problem.js";

/** g = g0 + c rho. */
export interface Cubic {
  g0: number;
  c: number;
  /** -c h^2/(2 a), which turns rho into the lattice's own density. */
  s: number;
}

/** Refuses any other equation. */
export function cubicOf({ axes: [{ spacing }], equation: { kinetic, nonlinearity } }: Problem): Cubic {
  const coefficients = polynomialOf(nonlinearity);
  if (!coefficients || coefficients.slice(2).some((coefficient) => coefficient !== 0)) {
    const cause = 'ablowitz-ladik supports only the cubic equation, with g a constant times rho, such as "2*rho".';
    throw inputError("equation.nonlinearity", cause);
  }
  if (kinetic === 0) throw inputError("equation.kinetic", "ablowitz-ladik needs a kinetic term.");
  const [g0 = 0, c = 0] = coefficients;
  return { g0, c, s: (-c * spacing ** 2) / (2 * kinetic) };
}

/**
 * The global scheme keeps the sums of ln(1 + s rho)/s and of u[j+1] conj(u[j]). These are the g whose antiderivatives make
 * a mass and an energy of them; they tend to the usual ones as h does to 0.
 */
export function latticeTerms({ g0, c, s }: Cubic): Record<"mass" | "energy", Term> {
  const scope = new Scope({ g0, c, s });
  const term = (text: string): Term => nonlinearTerm(scope.formula("equation.nonlinearity", text, ["rho"]));
  return { mass: term("1/(1+s*rho)"), energy: term("(g0+c*rho)/(1+s*rho)") };
}
