import type { Lookup } from "./lookup.js";

/** A coordinate, t, a wavenumber, a density such as `rho` or `rho_a`, or the name of a component, a field or a noise. */
export type Variable = string;

export type BinarySymbol = "add" | "subtract" | "multiply" | "divide" | "power" | "negate";

/** Each gives 1 or 0. Only `equal` and `notEqual` take complex values. */
export type Comparison = (typeof COMPARISONS)[number];
const COMPARISONS = ["less", "lessOrEqual", "greater", "greaterOrEqual", "equal", "notEqual"] as const;

export const isComparison = (operation: Operation): operation is Comparison =>
  (COMPARISONS as readonly Operation[]).includes(operation);

/** The functions whose names are reserved, with their numbers of arguments. `ln` parses to `log`; longer `min` and `max` parse to nested pairs. */
// biome-ignore format: a table
export const FUNCTIONS = {
  exp: 1, log: 1, sqrt: 1, abs: 1, real: 1, imag: 1, conj: 1, arg: 1, sign: 1, floor: 1,
  sin: 1, cos: 1, tan: 1, sinh: 1, cosh: 1, tanh: 1, sech: 1,
  asin: 1, acos: 1, atan: 1, asinh: 1, acosh: 1, atanh: 1,
  atan2: 2, min: 2, max: 2,
} as const;

/** An order comes first, and is a number. */
export type Special = "erf" | "erfc" | "besselj" | "hermite" | "laguerre";

/** `select` is `condition ? a : b`. `normalize` has no value at a point: a run puts a factor in its place before it starts. */
export type BuiltIn = BinarySymbol | Comparison | keyof typeof FUNCTIONS | Special | "select" | "normalize";

export type Operation = BuiltIn | Lookup;

/**
 * A checked tree, with parameters expanded and constants folded. Nodes may be shared.
 *
 * A node is real unless `i` or a complex variable enters it, and real nodes follow real arithmetic as in NumPy: `sqrt(-1)` is not finite,
 * while `sqrt(-1+0*i)` is `i`.
 */
export type Expression =
  /** `error` bounds the rounding of one that was folded. */
  | { kind: "number"; complex: boolean; re: number; im: number; error?: number }
  | { kind: "variable"; complex: boolean; name: Variable }
  | { kind: "call"; complex: boolean; operation: Operation; args: readonly Expression[] };

/** A Dirichlet wall on which the field is 0. */
export interface ZeroWall {
  /** The axis that it lies across, its index there, and the step from that into the box. */
  name: "x" | "y" | "z";
  index: number;
  inward: number;
  /** Its coordinate, and that of the points next to it. */
  at: number;
  beside: number;
}

export interface Formula {
  kind: "formula";
  /** The dotted key that it came from, for messages. */
  key: string;
  text: string;
  tree: Expression;
  variables: readonly Variable[];
  /** The time from which t is counted, whose rounding error t inherits. */
  start?: number;
  /** For a term of the equation: where its own values must not count. */
  zeroWalls?: readonly ZeroWall[];
}
