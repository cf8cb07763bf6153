import { evaluate } from "./evaluate.js";
import type { Expression, Operation } from "./expression.js";

const REAL_VALUED: readonly Operation[] = ["abs", "real", "imag", "arg", "equal", "notEqual"];

export function realNumber(re: number): Expression {
  return { kind: "number", complex: false, re, im: 0 };
}

export function imaginaryNumber(im: number): Expression {
  return { kind: "number", complex: true, re: 0, im };
}

export function isZero(tree: Expression): boolean {
  return tree.kind === "number" && tree.re === 0 && tree.im === 0;
}

const isFiniteOrVarying = (tree: Expression): boolean =>
  tree.kind !== "number" || (Number.isFinite(tree.re) && Number.isFinite(tree.im));

/** An operation on checked arguments, folded where constants decide it. */
export function call(operation: Operation, ...args: Expression[]): Expression {
  const complex = !REAL_VALUED.includes(operation) && args.some((argument) => argument.complex);
  const node: Expression = { kind: "call", complex, operation, args };
  if (args.every((argument) => argument.kind === "number")) return { kind: "number", complex, ...evaluate(node) };
  const [first, second, third] = args;
  if (operation === "select" && first.kind === "number") return isZero(first) ? third : second;
  // So that a term whose coefficient is set to 0 leaves the equation.
  const vanishes = operation === "multiply" ? args.some(isZero) : operation === "divide" && isZero(first);
  if (vanishes && args.every(isFiniteOrVarying)) return { kind: "number", complex, re: 0, im: 0 };
  return node;
}

/**
 * Drops what a zero coefficient leaves in a formula's outermost sum, so that `x^2 - i*loss*x^4` is real when `loss`
 * is 0. Deeper down a complex zero must stay: it selects the complex branch of `sqrt` and `log`.
 */
export function withoutZeroTerms(tree: Expression): Expression {
  if (tree.kind === "number") return tree.im === 0 ? realNumber(tree.re) : tree;
  if (tree.kind === "variable" || (tree.operation !== "add" && tree.operation !== "subtract")) return tree;
  const [left, right] = tree.args.map(withoutZeroTerms);
  if (isZero(right)) return left;
  if (isZero(left)) return tree.operation === "add" ? right : call("negate", right);
  return call(tree.operation, left, right);
}

interface Extent {
  size: number;
  depth: number;
}

const extents = new WeakMap<Expression, Extent>();

/** Counts a shared node at each of its uses, without visiting it again. */
export function extentOf(tree: Expression): Extent {
  if (tree.kind !== "call") return { size: 1, depth: 1 };
  let extent = extents.get(tree);
  if (!extent) {
    const parts = tree.args.map(extentOf);
    extent = {
      size: parts.reduce((sum, { size }) => sum + size, 1),
      depth: 1 + Math.max(...parts.map(({ depth }) => depth)),
    };
    extents.set(tree, extent);
  }
  return extent;
}
