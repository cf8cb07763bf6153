import { density, overlap, plus, times, type Values } from "../fields/algebra.js";
import type { Level } from "../fields/field.js";
import type { Image } from "../operators/linear.js";
import { constantOf } from "../problem/components.js";
import type { Context } from "./context.js";
import { createDelayed } from "./raman.js";

/**
 * A factory for self-steepening in 1D: the part Q(u) = s1 rho u_x + s2 rho_x u of u_t. As in Čiegis, Amiranashvili and
 * Radziunas (2013), rho_x is 2 Re(conj(u) u_x). A Raman response filters both rho and rho_x.
 */
export function createSteepening(context: Context, u: Level, gradient: Values): Image {
  const [s1, s2] = context.problem.equation.steepening?.map(constantOf) ?? [0, 0];
  const { update, rho, slope } = createDelayed(context, density(u), times(2, overlap(u, gradient)));
  return { update, values: plus(times(s1, times(rho, gradient)), times(s2, times(slope, u))) };
}
