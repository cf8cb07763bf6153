import { evaluate } from "../problem/formula/evaluate.js";
import type { Equation } from "../problem/problem.js";

/** D(k), or undefined if the equation has no such term. */
export function dispersionOf({ dispersion }: Equation): ((k: number) => number) | undefined {
  return dispersion && ((k) => evaluate(dispersion.tree, { k }).re);
}
