// A formula at one place, as a function of t that is quick to call. Unlike `evaluate`, it makes no allowance for rounding at an edge.
import type { Complex } from "../../complex.js";
import { apply, ON_REALS } from "./evaluate.js";
import type { Expression, Variable } from "./expression.js";

type Point = Partial<Record<Variable, number>>;
type RealFunction = (point: Point, t: number) => number;

const realFunctions = new WeakMap<Expression, RealFunction>();

function buildReal(tree: Expression): RealFunction {
  if (tree.kind === "number") return () => tree.re;
  if (tree.kind === "variable") return tree.name === "t" ? (_, t) => t : (point) => point[tree.name] ?? 0;
  if (tree.args.some((argument) => argument.complex)) return (point, t) => valueAt(tree, point, t).re;
  const [a, b, c] = tree.args.map(realFunctionOf);
  if (tree.operation === "select") return (point, t) => (a(point, t) !== 0 ? b : c)(point, t);
  const operation = ON_REALS[tree.operation];
  return b ? (point, t) => operation(a(point, t), b(point, t)) : (point, t) => operation(a(point, t), 0);
}

/** The real part. A variable that the point lacks is 0. */
export function realFunctionOf(tree: Expression): RealFunction {
  let built = realFunctions.get(tree);
  if (!built) {
    built = buildReal(tree);
    realFunctions.set(tree, built);
  }
  return built;
}

export function valueAt(tree: Expression, point: Point, t: number): Complex {
  if (tree.kind === "number") return tree;
  if (tree.kind === "variable" || !tree.args.some((argument) => argument.complex))
    return { re: realFunctionOf(tree)(point, t), im: 0 };
  const args = tree.args.map((argument) => valueAt(argument, point, t));
  return apply(tree.operation, args, true);
}
