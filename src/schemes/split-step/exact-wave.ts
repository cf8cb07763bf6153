import type { Context } from "../../equation/context.js";
import { density, plus, real, times } from "../../fields/algebra.js";
import { complexField, type RealField, realField } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Unknowns } from "../../stepping/unknowns.js";

interface ExactWave {
  /** The mean of L over the last `flow`, which the short waves' phase needs. */
  mean: RealField;
  /** Collective. Advances L over a time s of either sign. */
  flow(s: number): void;
}

/**
 * The long wave within the nonlinear flow of a splitting (Borluk, Muslu and Erbay 2007). That flow keeps rho, so
 * L(s) = L + s c rho_x exactly. The derivative is spectral.
 */
export function createExactWave(context: Context, { u, longWave, staggered }: Unknowns): ExactWave | undefined {
  const { team, problem, mesh } = context;
  if (!longWave || staggered) return undefined;
  const [axis] = problem.axes;
  // The density is even about a wall of either kind.
  const spectral = createSpectral(team, [axis.boundary === "periodic" ? axis : { ...axis, boundary: "neumann" }]);
  const isNyquist = (mode: number): boolean => axis.boundary === "periodic" && 2 * Math.abs(mode) === axis.intervals;
  const derivative = spectral.multiplier(0, (k, mode) => ({ re: 0, im: isNyquist(mode) ? 0 : k }));
  const mean = realField(team, mesh);
  const work = [complexField(team, mesh)];
  const before = compilePass(context, () => assign(work, density(u))).work();
  const drive = compilePass(context, (s) => {
    const half = times(times(s, (problem.equation.longWave?.drive ?? 0) / 2), real(work[0]));
    return [assign(mean, plus(longWave, half)), assign(longWave, plus(longWave, plus(half, half)))];
  });
  return { mean, flow: (s) => spectral.pass(work, work, derivative, { before, after: drive.work(s) }) };
}
