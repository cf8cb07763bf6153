import { imaginary, type Real, real, times } from "../fields/algebra.js";
import { complexField } from "../fields/field.js";
import { assign, compilePass } from "../fields/pass.js";
import type { Multiplier, Spectral } from "../operators/spectral/spectral.js";
import type { Raman } from "../problem/problem.js";
import type { Context } from "./context.js";

/**
 * The filter rho -> (1 - f) rho + f (h * rho) on a periodic line, with the causal response
 * h(x) = (tau1^2 + tau2^2)/(tau1 tau2^2) exp(-x/tau2) sin(x/tau1). It keeps real and imaginary parts apart.
 */
function ramanFilter(spectral: Spectral, raman: Raman): Multiplier {
  if ("response" in raman) throw new Error("this filter takes two times");
  const { fraction, tau1, tau2 } = raman;
  const total = tau1 ** 2 + tau2 ** 2;
  return spectral.multiplier(0, (k, mode) => {
    // The transform of h is total / (re + i im).
    const re = total - (k * tau1 * tau2) ** 2;
    const im = 2 * k * tau1 ** 2 * tau2;
    const scale = (fraction * total) / (re * re + im * im);
    const isNyquist = 2 * Math.abs(mode) === spectral.axes[0].intervals;
    return { re: 1 - fraction + scale * re, im: isNyquist ? 0 : -scale * im };
  });
}

/** Real quantities as the nonlinear terms see them. */
export interface Delayed {
  /** Collective. Comes before a pass that reads them, whenever the fields have changed. */
  update(): void;
  rho: Real;
  slope: Real;
}

/** A factory. It passes rho, and rho_x as `slope`, through the Raman response, if there is one. Only that needs `spectral`. */
export function createDelayed(context: Context, spectral: () => Spectral, rho: Real, slope: Real = 0): Delayed {
  const { raman } = context.problem.equation;
  if (!raman) return { update() {}, rho, slope };
  const filter = ramanFilter(spectral(), raman);
  const work = [complexField(context.team, context.mesh)];
  // The two parts of a transform share their rounding errors. Over one spacing, the slope has rho's unit and no more than its size.
  const [{ spacing }] = context.problem.axes;
  const before = compilePass(context, () => assign(work, { re: rho, im: times(spacing, slope) })).work();
  return {
    update: () => spectral().pass(work, work, filter, { before }),
    rho: real(work[0]),
    slope: times(1 / spacing, imaginary(work[0])),
  };
}
