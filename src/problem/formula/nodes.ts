import { boundedConstant, type Complex, evaluate } from "./evaluate.js";
import type { BuiltIn, Expression, Operation, Variable } from "./expression.js";
import { boundedTablesIn, isLookup } from "./lookup.js";

const REAL_VALUED: readonly Operation[] = ["abs", "real", "imag", "arg", "equal", "notEqual"];

export function realNumber(re: number): Expression {
  return { kind: "number", complex: false, re, im: 0 };
}

export function imaginaryNumber(im: number): Expression {
  return { kind: "number", complex: true, re: 0, im };
}

export function variable(name: Variable, complex = false): Expression {
  return { kind: "variable", complex, name };
}

export function isZero(tree: Expression): boolean {
  return tree.kind === "number" && tree.re === 0 && tree.im === 0;
}

const isFiniteNumber = ({ re, im }: Complex): boolean => Number.isFinite(re) && Number.isFinite(im);
const isFiniteOrVarying = (tree: Expression): boolean => tree.kind !== "number" || isFiniteNumber(tree);

/** Whether it is a constant that only rounding keeps from 0. */
function roundsToZero(tree: Expression): boolean {
  return tree.kind === "number" && Math.hypot(tree.re, tree.im) <= (tree.error ?? 0);
}

/** The number remembers its rounding error, for the comparisons that it may enter. */
function folded(node: Expression): Expression {
  const [plain, settled] = [evaluate(node), boundedConstant(node)];
  // The root of a difference that rounding has made negative is 0.
  const value = Number.isNaN(plain.re) && isFiniteNumber(settled.value) ? settled.value : plain;
  const error = settled.error.re + Math.hypot(value.re - settled.value.re, value.im - settled.value.im);
  return { kind: "number", complex: node.complex, ...value, ...(Number.isFinite(error) && { error }) };
}

/** An operation on checked arguments, folded where constants decide it. */
export function call(operation: Operation, ...args: Expression[]): Expression {
  const complex = isLookup(operation)
    ? operation.kind === "input" && operation.array.complex
    : !REAL_VALUED.includes(operation) && args.some((argument) => argument.complex);
  const node: Expression = { kind: "call", complex, operation, args };
  if (operation === "normalize") return node;
  if (args.every((argument) => argument.kind === "number")) {
    const value = folded(node);
    // A table that is asked past its end stays, so that it can be named if the value is ever used.
    return isFiniteOrVarying(value) || boundedTablesIn(node).length === 0 ? value : node;
  }
  const [first, second, third] = args;
  if (operation === "select" && first.kind === "number") return roundsToZero(first) ? third : second;
  // So that a term whose coefficient is set to 0 leaves the equation.
  const vanishes = operation === "multiply" ? args.some(isZero) : operation === "divide" && isZero(first);
  if (vanishes && args.every(isFiniteOrVarying)) return { kind: "number", complex, re: 0, im: 0 };
  return node;
}

/** The tree with one variable replaced, folded anew. `finish` gets each node that is rebuilt. */
export function substituted(
  tree: Expression,
  name: Variable,
  value: number | Expression,
  finish = (node: Expression): Expression => node,
): Expression {
  const replacement = typeof value === "number" ? realNumber(value) : value;
  const fixed = new Map<Expression, Expression>();
  const fix = (node: Expression): Expression => {
    if (node.kind !== "call") return node.kind === "variable" && node.name === name ? replacement : node;
    const result = fixed.get(node) ?? finish(call(node.operation, ...node.args.map(fix)));
    fixed.set(node, result);
    return result;
  };
  return fix(tree);
}

/** Whether fixing one variable shows the tree to be 0, as sin(pi*x)*y is at x = 1. */
export function vanishesAt(tree: Expression, name: Variable, value: number): boolean {
  return isZero(substituted(tree, name, value, (node) => (roundsToZero(node) ? realNumber(0) : node)));
}

/** Whether the variable enters only through sums, products, roots of itself and positive powers. */
export function isPolynomialIn(tree: Expression, name: Variable): boolean {
  const known = new Map<Expression, "free" | "polynomial" | "other">();
  function kindOf(node: Expression): "free" | "polynomial" | "other" {
    if (node.kind !== "call") return node.kind === "variable" && node.name === name ? "polynomial" : "free";
    if (!known.has(node)) {
      const kinds = node.args.map(kindOf);
      const [base, second] = node.args;
      const isVariable = base.kind === "variable";
      const exponent = second?.kind === "number" ? second.re : 0;
      const keeps: Partial<Record<BuiltIn, boolean>> = {
        add: true,
        subtract: true,
        multiply: true,
        negate: true,
        divide: kinds[1] === "free",
        sqrt: isVariable,
        power: exponent > 0 && (isVariable || Number.isInteger(exponent)),
      };
      const isKept = !isLookup(node.operation) && keeps[node.operation] && !kinds.includes("other");
      known.set(node, kinds.every((kind) => kind === "free") ? "free" : isKept ? "polynomial" : "other");
    }
    return known.get(node) ?? "other";
  }
  return kindOf(tree) !== "other";
}

/**
 * Drops what a zero coefficient leaves in a formula's outermost sum, so that `x^2 - i*loss*x^4` is real when `loss`
 * is 0. Deeper down a complex zero must stay: it selects the complex branch of `sqrt` and `log`.
 */
export function withoutZeroTerms(tree: Expression): Expression {
  if (tree.kind === "number") return tree.im === 0 ? { ...tree, complex: false, im: 0 } : tree;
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
