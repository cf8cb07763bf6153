// Runge-Kutta must follow W at every point. Where it cannot, as in the corners of a trap, rounding errors grow.
import type { Context } from "../../equation/context.js";
import { magneticCoefficients } from "../../equation/magnetic.js";
import { plus, times } from "../../fields/algebra.js";
import { modulus } from "../../fields/formulas/complex-functions.js";
import { abs } from "../../fields/formulas/graph.js";
import { compilePass, max } from "../../fields/pass.js";
import { durationOf } from "../../problem/time.js";
import type { Waves } from "../../stepping/runge-kutta.js";
import { type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import type { Tableau } from "../../stepping/tableaux.js";
import type { Parts } from "./parts.js";
import type { Slope } from "./slope.js";

/** A factory for a collective that warns if a fixed step is too long for the unknowns y as they are at time t. */
export function createStabilityCheck(
  context: Context,
  { rest, factor }: Parts,
  tableau: Tableau,
  slope: Slope,
  y: Waves,
): (t: number) => void {
  const { axes, equation, time } = context.problem;
  const extremes = compilePass(
    context,
    (t) => {
      const { B, shift } = magneticCoefficients(equation, slope.at(t).named);
      return y.u.map((_, m) => {
        const W = rest.component(m).potential(slope.at(t));
        const drifts = axes.map(({ spacing }, axis) => times((2 * Math.PI) / spacing, abs(B(t, axis)[m])));
        return [max(modulus(W)), max(plus(modulus(plus(W, shift(t)[m])), ...drifts))];
      });
    },
    { once: true },
  );
  const magnetic = equation.vectorPotential
    ? " with this vector potential"
    : equation.rotation
      ? " with this rotation"
      : "";
  const limit: StepLimit = {
    name: `interaction-picture${magnetic}`,
    safeStep: ({ most }) => tableau.safeStep(most * Math.hypot(factor.re, factor.im), durationOf(time)),
  };

  return (t) => {
    slope.lookAt(y, t);
    const found = extremes(t);
    const [size, fastest] = [0, 1].map((which) => Math.max(...found.filter((_, index) => index % 2 === which)));
    warnIfUnstable(context, limit, { least: -fastest, most: fastest, size });
  };
}
