import type { Complex } from "../complex.js";
import { minus, over, plus, type Real, real, square, times } from "../fields/algebra.js";
import type { Domain } from "../fields/domain.js";
import { realField } from "../fields/field.js";
import { assign, compilePass } from "../fields/pass.js";
import { createRealConvolution, type KernelSymbol } from "../operators/spectral/real-convolution.js";
import { responseTransform } from "../operators/spectral/response.js";
import type { Context } from "./context.js";

/** The transform of h(x) = (tau1^2 + tau2^2)/(tau1 tau2^2) exp(-x/tau2) sin(x/tau1). */
function dampedOscillator(tau1: number, tau2: number, k: Real): Complex<Real> {
  const total = tau1 ** 2 + tau2 ** 2;
  // Over the total, so that no power of a time in seconds underflows.
  const re = minus(1, square(times((tau1 * tau2) / Math.sqrt(total), k)));
  return over(1, { re, im: times((2 * tau1 ** 2 * tau2) / total, k) });
}

/** A factory for the symbol of rho -> (1 - f) rho + f (h * rho), where the response h is causal along x. It is 1 without one. */
export function ramanSymbol({ team, problem: { axes, equation } }: Domain): KernelSymbol {
  const { raman } = equation;
  if (!raman) return () => ({ re: 1, im: 0 });
  const transform =
    "response" in raman
      ? responseTransform(team, axes[0], raman.response)
      : (k: Real) => dampedOscillator(raman.tau1, raman.tau2, k);
  return ([k]) => plus(1 - raman.fraction, times(raman.fraction, transform(k)));
}

/** Real quantities as the nonlinear terms see them. */
export interface Delayed {
  /** Collective. Comes before a pass that reads them, whenever the fields have changed. */
  update(): void;
  rho: Real;
  slope: Real;
}

/** A factory. It passes rho, and rho_x as `slope`, through the Raman response, if there is one. */
export function createDelayed(context: Context, rho: Real, slope: Real = 0): Delayed {
  const { team, problem } = context;
  if (!problem.equation.raman) return { update() {}, rho, slope };
  const convolve = createRealConvolution(team, problem.axes, ramanSymbol(context));
  const parts = (slope === 0 ? [rho] : [rho, slope]).map((value) => {
    const field = realField(team, context.mesh);
    return { field, before: compilePass(context, () => assign(field, value)).work() };
  });
  return {
    update() {
      for (const part of parts) convolve(part.field, part);
    },
    rho: real(parts[0].field),
    slope: real(parts[1]?.field ?? 0),
  };
}
