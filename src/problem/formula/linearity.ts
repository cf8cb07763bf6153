// How some variables enter a formula.
import type { Expression, Operation, Variable } from "./expression.js";
import { call, isZero } from "./nodes.js";
import { usesAny } from "./variables.js";

const OVER_THE_REALS: readonly Operation[] = ["conj", "real", "imag"];

function isOfFirstDegree(tree: Expression, names: readonly Variable[], isStrict: boolean): boolean {
  if (!usesAny(tree, names)) return !isStrict || isZero(tree);
  if (tree.kind !== "call") return true;
  const { operation, args } = tree;
  const isFree = (part: Expression): boolean => !usesAny(part, names);
  const holds = (part: Expression): boolean => isOfFirstDegree(part, names, isStrict);
  if (operation === "add" || operation === "subtract" || operation === "negate") return args.every(holds);
  if (operation === "multiply") return isFree(args[0]) ? holds(args[1]) : isFree(args[1]) && holds(args[0]);
  if (operation === "divide") return isFree(args[1]) && holds(args[0]);
  if (operation === "select") return isFree(args[0]) && args.slice(1).every(holds);
  return !isStrict && OVER_THE_REALS.includes(operation) && holds(args[0]);
}

/** Whether it is a sum of the variables, each times a factor that is free of them all. */
export const isLinearIn = (tree: Expression, names: readonly Variable[]): boolean => isOfFirstDegree(tree, names, true);

/** The same, but there may be a term without them, and their conjugates and parts count as they do. */
export const isAffineIn = (tree: Expression, names: readonly Variable[]): boolean =>
  isOfFirstDegree(tree, names, false);

/** The terms of a sum, with factors that are free of the variables multiplied into the brackets that hold them. */
export function summandsOf(tree: Expression, names: readonly Variable[]): Expression[] {
  if (tree.kind !== "call" || !usesAny(tree, names)) return isZero(tree) ? [] : [tree];
  const { operation, args } = tree;
  const [a, b] = args;
  const negated = (part: Expression): Expression[] => summandsOf(part, names).map((term) => call("negate", term));
  if (operation === "add") return [...summandsOf(a, names), ...summandsOf(b, names)];
  if (operation === "subtract") return [...summandsOf(a, names), ...negated(b)];
  if (operation === "negate") return negated(a);
  if ((operation === "multiply" || operation === "divide") && !usesAny(b, names))
    return summandsOf(a, names).map((term) => call(operation, term, b));
  if (operation === "multiply" && !usesAny(a, names))
    return summandsOf(b, names).map((term) => call(operation, a, term));
  return [tree];
}
