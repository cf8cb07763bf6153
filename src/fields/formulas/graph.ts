// Real arithmetic as a graph of the operations that the formula kernels offer.
import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import type { InputArray } from "../../problem/problem.js";
import type { Field } from "../field.js";
import type { Mesh, Segment } from "../mesh.js";
import type { Opcode } from "./instructions.js";

/** A real function of real values, point by point, that has a kernel or data of its own. Its target may be one of its rows. */
export interface PointFunction {
  /** A factory. */
  create(team: Team): (target: Address, rows: readonly Address[], count: number) => void;
}

export type Primitive = Opcode | PointFunction;

/**
 * A constant, or a real value that varies. Equal subgraphs need not be shared: compiling merges them. Inside a graph, the
 * algebra also uses nodes whose values are interleaved complex numbers.
 */
export type Real =
  | number
  | { kind: "coordinate"; name: string }
  /** One of the numbers (`scalar`) or rows of numbers (`row`) that a program is called with. */
  | { kind: "scalar" | "row"; index: number }
  /** A number that its owner may change between calls of a program. */
  | { kind: "setting"; setting: { readonly value: number } }
  | { kind: "array"; array: InputArray; part: 0 | 1 }
  | { kind: "field"; field: Field }
  | { kind: "operator"; operator: Operator }
  | { kind: "call"; primitive: Primitive; args: readonly Real[] };

/** Work on a segment by a kernel of its own, amid the operations of a graph. */
export interface KernelCall<Result> {
  /** Each comes as the address of the segment's values. */
  rows?: readonly Real[];
  /** Values that are the same along a row. Each comes after those, as the address of one number. */
  perRow?: readonly Real[];
  /** Values that are the same everywhere. */
  numbers?: readonly Real[];
  /** The fields that it reads by itself, at other points too. */
  reaches?: readonly Field[];
  /** A factory. */
  create(
    team: Team,
    mesh: Mesh,
  ): (segment: Segment, rows: readonly Address[], numbers: readonly number[], target: Address) => Result;
}

/** It gives the address of its values, in a memory of its own. */
export interface Operator extends KernelCall<Address> {
  isComplex?: boolean;
  /** Whether it writes to the `target` that it is given, which may be in a field, and not to a row of its own. */
  fillsTarget?: boolean;
}

export const operandsOf = ({ rows = [], perRow = [], numbers = [] }: KernelCall<unknown>): Real[] => [
  ...rows,
  ...perRow,
  ...numbers,
];

export const scalarInput = (index: number): Real => ({ kind: "scalar", index });
export const rowInput = (index: number): Real => ({ kind: "row", index });
export const setting = (owned: { readonly value: number }): Real => ({ kind: "setting", setting: owned });
export const coordinate = (name: string): Real => ({ kind: "coordinate", name });

/** A formula whose t is not bound takes it from the first scalar. */
export const TIME = scalarInput(0);

export function call(primitive: Primitive, ...args: Real[]): Real {
  return { kind: "call", primitive, args };
}

// The constant 0 drops out of sums and products, so a complex formula pays only for the parts that it has.

export function add(a: Real, b: Real): Real {
  if (typeof a === "number" && typeof b === "number") return a + b;
  if (a === 0 || b === 0) return a === 0 ? b : a;
  return call("sum", a, b);
}

export function negate(a: Real): Real {
  return typeof a === "number" ? 0 - a : call("negate", a);
}

export function subtract(a: Real, b: Real): Real {
  if (typeof b === "number") return add(a, -b);
  return a === 0 ? negate(b) : call("difference", a, b);
}

export function multiply(a: Real, b: Real): Real {
  if (a === 0 || b === 0) return 0;
  if (typeof a === "number" && typeof b === "number") return a * b;
  if (a === 1 || b === 1) return a === 1 ? b : a;
  // A constant takes in the half of a mean, which is exact.
  const [inner, rest] = typeof b === "object" && b.kind === "call" && b.primitive === "product" ? b.args : [];
  if (typeof a === "number" && inner === 1 / 2) return multiply(a / 2, rest);
  return call("product", a, b);
}

export function divide(a: Real, b: Real): Real {
  if (a === 0 && b !== 0) return 0;
  if (typeof a === "number" && typeof b === "number") return a / b;
  // Only a power of two has an exact reciprocal.
  if (typeof b === "number" && b === 2 ** Math.round(Math.log2(b)) && b > 1e-300) return multiply(a, 1 / b);
  return call("quotient", a, b);
}

const folding =
  (primitive: Primitive, fold: (a: number) => number) =>
  (a: Real): Real =>
    typeof a === "number" ? fold(a) : call(primitive, a);

export const abs = folding("magnitude", Math.abs);
export const floor = folding("roundDown", Math.floor);
export const sqrt = folding("root", Math.sqrt);
export const exp = folding("exp", Math.exp);
/** For arguments up to 709. */
export const expm1 = folding("expm1", Math.expm1);
export const log = folding("log", Math.log);
export const sin = folding("sin", Math.sin);
export const cos = folding("cos", Math.cos);

export const square = (a: Real): Real => multiply(a, a);
export const min = (a: Real, b: Real): Real => call("minimum", a, b);
export const max = (a: Real, b: Real): Real => call("maximum", a, b);
export const less = (a: Real, b: Real): Real => call("less", a, b);
export const lessOrEqual = (a: Real, b: Real): Real => call("lessOrEqual", a, b);
export const equal = (a: Real, b: Real): Real => call("equal", a, b);
export const hypot = (a: Real, b: Real): Real => call("hypot", a, b);
export const atan2 = (y: Real, x: Real): Real => call("atan2", y, x);
/** a, negated where b has its sign bit set. */
export const timesSign = (a: Real, b: Real): Real => call("timesSign", a, b);

/** Both branches are computed, but the one that is not chosen may be anything. */
export function select(condition: Real, a: Real, b: Real): Real {
  return a === b ? a : call("branch", condition, a, b);
}

/** Makes a function of a graph's nodes visit each shared node once. */
export function memoized<Key, Value>(visit: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, visit(key));
    return known.get(key) as Value;
  };
}

export function argumentsOf(node: Real): readonly Real[] {
  if (typeof node === "number") return [];
  return node.kind === "operator" ? operandsOf(node.operator) : node.kind === "call" ? node.args : [];
}

/** Whether it is the same at every point. */
export function isScalar(value: Real): boolean {
  const visit = bottomUp<boolean>((node, args) => {
    if (typeof node === "number" || node.kind === "scalar" || node.kind === "setting") return true;
    return node.kind === "call" && args.every(Boolean);
  });
  return visit(value);
}

/**
 * Gives a function that works out a value for a node from those of its arguments, once for each node. It keeps its own
 * stack, since a graph can be many times as deep as its formula.
 */
export function bottomUp<Value>(visit: (node: Real, args: Value[]) => Value): (root: Real) => Value {
  const known = new Map<Real, Value>();
  const lookUp = (node: Real): Value => known.get(node) as Value;
  return (root) => {
    for (const stack = [root]; !known.has(root); ) {
      const node = stack[stack.length - 1];
      const missing = argumentsOf(node).find((argument) => !known.has(argument));
      if (missing !== undefined) stack.push(missing);
      else known.set(stack.pop() as Real, visit(node, argumentsOf(node).map(lookUp)));
    }
    return lookUp(root);
  };
}
