// Keeps rounding from deciding which side of an edge a point is on.
//
// Whatever enters a comparison, `sign` or `floor` carries a first-order bound on its rounding error, and a difference
// within its bound is 0. Bounds are relative to the numbers that went in, so they know no units, and an exact 0 has none.
import { cached } from "../../cached.js";
import {
  type BuiltIn,
  type Comparison,
  type Expression,
  isComparison,
  type Operation,
  type Variable,
} from "./expression.js";
import { boundedTablesIn, isLookup } from "./lookup.js";
import { isComputed } from "./variables.js";

/** Numbers for `evaluate`, and graphs for the kernels. */
export interface Arithmetic<Value> {
  number(re: number, im?: number): Value;
  variable(name: Variable): Value;
  apply(operation: Operation, args: readonly Value[], onComplex: boolean): Value;
}

export interface Bounded<Value> {
  value: Value;
  /** Real. It may be NaN at a singular point, and then allows for nothing. */
  error: Value;
}

type Call = Extract<Expression, { kind: "call" }>;

/** The relative error of a coordinate, a time or a typed number: a few roundings, in whatever units. */
export const ROUNDING = 4 * Number.EPSILON;

/** In rounding errors. */
const CHORD = 1024;

/** What each comparison gives for equal values. */
// biome-ignore format: a table
const AT_EQUALITY: Record<Comparison, number> = {
  less: 0, lessOrEqual: 1, greater: 0, greaterOrEqual: 1, equal: 1, notEqual: 0,
};

const isEdge = ({ operation }: Call): boolean =>
  isComparison(operation) || operation === "sign" || operation === "floor" || operation === "select";

export const hasEdge: (tree: Expression) => boolean = cached(
  (tree) => tree.kind === "call" && (isEdge(tree) || tree.args.some(hasEdge)),
);

/** A density or a field is computed, not written, so it lies on no edge. */
const usesDensity: (tree: Expression) => boolean = cached((tree) =>
  tree.kind === "call" ? tree.args.some(usesDensity) : tree.kind === "variable" && isComputed(tree.name),
);

export const jumpsWithDensity: (tree: Expression) => boolean = cached(
  (tree) =>
    tree.kind === "call" &&
    ((isEdge(tree) && usesDensity(tree.args[0])) ||
      (isComparison(tree.operation) && usesDensity(tree)) ||
      tree.args.some(jumpsWithDensity)),
);

const isMultipleOf = (tree: Expression, unit: number): boolean =>
  tree.kind === "number" && tree.im === 0 && tree.re % unit === 0;

/** Such a value comes from no cancellation, which spares the commonest sums their test. */
const isNeverNegative: (tree: Expression) => boolean = cached((tree) => {
  if (tree.complex || tree.kind !== "call") return tree.kind === "number" && !tree.complex && tree.re >= 0;
  const { operation, args } = tree;
  if (operation === "power") return isMultipleOf(args[1], 2);
  if (operation === "add" || operation === "multiply" || operation === "divide") return args.every(isNeverNegative);
  return operation === "abs" || operation === "exp" || operation === "sqrt";
});

/** The size of each function's derivative, from its argument a and its value v. */
function slopeOf<Value>(
  operation: BuiltIn,
  { value: a, error }: Bounded<Value>,
  v: Value,
  onComplex: boolean,
  { number, apply }: Arithmetic<Value>,
): Value {
  const of = (name: Operation, ...args: Value[]): Value => apply(name, args, onComplex);
  const onReals = (name: Operation, ...args: Value[]): Value => apply(name, args, false);
  const inverse = (value: Value): Value => onReals("divide", number(1), value);
  // At a branch point the slope is infinite, but the change is only the root of the error.
  const gap = (sign: Operation): Value => onReals("add", of("abs", of(sign, number(1), of("multiply", a, a))), error);
  const slopes: Partial<Record<BuiltIn, () => Value>> = {
    exp: () => of("abs", v),
    log: () => inverse(of("abs", a)),
    sin: () => of("abs", of("cos", a)),
    cos: () => of("abs", of("sin", a)),
    sinh: () => of("abs", of("cosh", a)),
    cosh: () => of("abs", of("sinh", a)),
    tanh: () => of("abs", of("subtract", number(1), of("multiply", v, v))),
    sech: () => of("abs", of("multiply", v, of("tanh", a))),
    asin: () => inverse(onReals("sqrt", gap("subtract"))),
    acos: () => inverse(onReals("sqrt", gap("subtract"))),
    acosh: () => inverse(onReals("sqrt", gap("subtract"))),
    asinh: () => inverse(onReals("sqrt", gap("add"))),
    atan: () => inverse(gap("add")),
    atanh: () => inverse(gap("subtract")),
    arg: () => onReals("select", of("abs", a), inverse(of("abs", a)), number(0)),
  };
  return slopes[operation]?.() ?? number(1);
}

/** The values of the nodes of a formula, each computed once. `start` is the time from which t was counted. */
export class Computation<Value> {
  private readonly values = new Map<Expression, Value>();
  private readonly bounds = new Map<Expression, Bounded<Value>>();
  private readonly zero: Value;

  constructor(
    private readonly arithmetic: Arithmetic<Value>,
    private readonly hasEdges: boolean,
    private readonly start = 0,
  ) {
    this.zero = arithmetic.number(0);
  }

  /** By plain arithmetic, but for what enters an edge. */
  value(tree: Expression): Value {
    if (tree.kind === "number") return this.arithmetic.number(tree.re, tree.im);
    if (tree.kind === "variable") return this.arithmetic.variable(tree.name);
    let value = this.values.get(tree);
    if (value === undefined) {
      if (isEdge(tree) && tree.operation !== "select") value = this.bounded(tree).value;
      else
        value = this.applied(
          tree,
          tree.args.map((argument, index) => this.argument(tree, argument, index)),
        );
      this.values.set(tree, value);
    }
    return value;
  }

  bounded(tree: Expression): Bounded<Value> {
    let bounded = this.bounds.get(tree);
    if (!bounded) {
      if (tree.kind !== "call") bounded = this.leaf(tree);
      else
        bounded = this.boundedCall(
          tree,
          tree.args.map((argument) => this.bounded(argument)),
        );
      this.bounds.set(tree, bounded);
    }
    return bounded;
  }

  /** Where a condition admits a point on its edge, a root in its branch must find 0 there, and not a little less. */
  private argument(tree: Call, argument: Expression, index: number): Value {
    if (!this.hasEdges || index > 0) return this.value(argument);
    const { operation, args } = tree;
    if (operation === "select") return this.bounded(argument).value;
    if (argument.complex) return this.value(argument);
    if (operation === "asin" || operation === "acos" || operation === "acosh") return this.atUnity(argument).value;
    const isRoot = operation === "sqrt" || (operation === "power" && !isMultipleOf(args[1], 1));
    return isRoot && !isNeverNegative(argument) ? this.bounded(argument).value : this.value(argument);
  }

  private applied({ operation, args }: Call, values: readonly Value[]): Value {
    const { apply, number } = this.arithmetic;
    const onComplex = args.some(({ complex }) => complex);
    let value = apply(operation, values, onComplex);
    // A condition would swallow the NaN of a table that is asked past its end.
    const tested = isComparison(operation) ? args : operation === "select" ? [args[0]] : [];
    for (const [place, argument] of tested.entries()) {
      if (boundedTablesIn(argument).length === 0) continue;
      const isNumber = apply("equal", [values[place], values[place]], onComplex);
      value = apply("select", [isNumber, value, number(Number.NaN)], onComplex);
    }
    return value;
  }

  private real(operation: Operation, ...args: Value[]): Value {
    return this.arithmetic.apply(operation, args, false);
  }

  private size(value: Value, { complex }: Expression): Value {
    return this.arithmetic.apply("abs", [value], complex);
  }

  private roundingOf(size: Value): Value {
    return this.real("multiply", this.arithmetic.number(ROUNDING), size);
  }

  /** Exactly 0, if the value is no larger than its error. */
  private settled(value: Value, error: Value, tree: Expression): Bounded<Value> {
    if (usesDensity(tree) || isNeverNegative(tree)) return { value, error };
    const isZero = this.real("less", this.size(value, tree), error);
    return {
      value: this.arithmetic.apply("select", [isZero, this.zero, value], tree.complex),
      error: this.real("select", isZero, this.zero, error),
    };
  }

  /** Exactly 1 or -1, if the value is that to rounding. */
  private atUnity(tree: Expression): Bounded<Value> {
    const { value, error } = this.bounded(tree);
    if (tree.complex || usesDensity(tree)) return { value, error };
    const sign = this.real("sign", value);
    const isUnity = this.real("less", this.real("abs", this.real("subtract", value, sign)), error);
    return { value: this.real("select", isUnity, sign, value), error: this.real("select", isUnity, this.zero, error) };
  }

  private leaf(tree: Exclude<Expression, Call>): Bounded<Value> {
    const { number, variable } = this.arithmetic;
    if (tree.kind === "number") {
      const size = Math.hypot(tree.re, tree.im);
      const error = tree.error ?? ROUNDING * size;
      if (size <= error && size < Infinity) return { value: this.zero, error: this.zero };
      return { value: number(tree.re, tree.im), error: number(error) };
    }
    const value = variable(tree.name);
    const error = this.roundingOf(this.arithmetic.apply("abs", [value], tree.complex));
    if (tree.name !== "t" || this.start === 0) return { value, error };
    return this.settled(value, this.real("add", error, number(ROUNDING * Math.abs(this.start))), tree);
  }

  private compared(tree: Call, atEquality: number, a: Bounded<Value>, b: Bounded<Value>): Value {
    const plain = this.applied(tree, [a.value, b.value]);
    // The other side has been settled against 0 already.
    if (usesDensity(tree) || a.value === this.zero || b.value === this.zero) return plain;
    const onComplex = tree.args.some(({ complex }) => complex);
    const { apply, number } = this.arithmetic;
    const distance = apply("abs", [apply("subtract", [a.value, b.value], onComplex)], onComplex);
    const areEqual = this.real("less", distance, this.real("add", a.error, b.error));
    return this.real("select", areEqual, number(atEquality), plain);
  }

  private floored(tree: Call, { value, error }: Bounded<Value>): Value {
    const below = this.real("floor", value);
    if (usesDensity(tree)) return below;
    const above = this.real("negate", this.real("floor", this.real("negate", value)));
    return this.real("select", this.real("less", this.real("subtract", above, value), error), above, below);
  }

  private powerError({ args: [base, exponent] }: Call, size: Value, a: Bounded<Value>, b: Bounded<Value>): Value {
    const { number } = this.arithmetic;
    const baseSize = this.size(a.value, base);
    if (exponent.kind === "number" && isMultipleOf(exponent, 1) && exponent.re >= 1) {
      const slope = this.real("multiply", b.value, this.real("power", baseSize, number(exponent.re - 1)));
      return this.real("multiply", slope, a.error);
    }
    const ofBase = this.real("multiply", this.size(b.value, exponent), this.real("divide", a.error, baseSize));
    const ofExponent = isMultipleOf(exponent, 1 / 2)
      ? this.zero
      : this.real("multiply", this.real("abs", this.real("log", baseSize)), b.error);
    const share = this.real("select", baseSize, this.real("add", ofBase, ofExponent), this.zero);
    return this.real("multiply", size, this.real("add", share, number(ROUNDING)));
  }

  private quotient(tree: Call, a: Bounded<Value>, b: Bounded<Value>): Bounded<Value> {
    const value = this.arithmetic.apply("divide", [a.value, b.value], tree.complex);
    const spread = this.real("add", a.error, this.real("multiply", this.size(value, tree), b.error));
    return { value, error: this.real("divide", spread, this.size(b.value, tree)) };
  }

  private ofFunction(tree: Call, operation: BuiltIn, a: Bounded<Value>): Bounded<Value> {
    const { complex } = tree.args[0];
    const value = this.arithmetic.apply(operation, [a.value], complex);
    const inherited = this.real("multiply", slopeOf(operation, a, value, complex, this.arithmetic), a.error);
    const error = this.real("add", this.roundingOf(this.size(value, tree)), inherited);
    return this.settled(value, error, tree);
  }

  /** The slope is that of a chord, over a distance that outweighs the function's own rounding. */
  private ofSpecial(tree: Call, value: Value, operands: readonly Bounded<Value>[]): Bounded<Value> {
    const { apply, number } = this.arithmetic;
    const [values, last] = [operands.map((operand) => operand.value), operands[operands.length - 1]];
    const further = apply("add", [last.value, this.real("multiply", number(CHORD), last.error)], tree.complex);
    const change = apply("subtract", [this.applied(tree, values.with(-1, further)), value], tree.complex);
    const inherited = this.real("divide", this.size(change, tree), number(CHORD));
    return this.settled(value, this.real("add", this.roundingOf(this.size(value, tree)), inherited), tree);
  }

  private boundedCall(tree: Call, operands: readonly Bounded<Value>[]): Bounded<Value> {
    const { operation, args } = tree;
    const [a, b, c] = operands;
    if (isComparison(operation)) return { value: this.compared(tree, AT_EQUALITY[operation], a, b), error: this.zero };
    const value = this.applied(
      tree,
      operands.map((operand) => operand.value),
    );
    if (isLookup(operation)) return { value, error: this.roundingOf(this.size(value, tree)) };
    switch (operation) {
      case "erf":
      case "erfc":
      case "besselj":
      case "hermite":
      case "laguerre":
        return this.ofSpecial(tree, value, operands);
      case "sign":
        return { value, error: this.zero };
      case "floor":
        return { value: this.floored(tree, a), error: this.zero };
      case "select":
        return { value, error: this.real("select", a.value, b.error, c.error) };
      case "negate":
      case "abs":
      case "conj":
        return { value, error: a.error };
      case "real":
      case "imag":
        return this.settled(value, a.error, tree);
      case "min":
      case "max":
        return { value, error: this.real("select", this.real("equal", value, a.value), a.error, b.error) };
      case "add":
      case "subtract":
        return this.settled(value, this.real("add", a.error, b.error), tree);
      case "multiply": {
        const ofFirst = this.real("multiply", a.error, this.size(b.value, args[1]));
        return { value, error: this.real("add", ofFirst, this.real("multiply", this.size(a.value, args[0]), b.error)) };
      }
      case "divide":
        return this.quotient(tree, a, b);
      case "power":
        return { value, error: this.powerError(tree, this.size(value, tree), a, b) };
      case "sqrt": {
        const size = this.size(value, tree);
        return { value, error: this.real("select", size, this.real("divide", a.error, size), this.zero) };
      }
      case "atan2": {
        const radius = this.real("add", this.real("abs", a.value), this.real("abs", b.value));
        const [alongY, alongX] = [this.real("divide", a.value, radius), this.real("divide", b.value, radius)];
        const shifts = [this.real("multiply", alongX, a.error), this.real("multiply", alongY, b.error)];
        const turn = this.real("divide", this.real("add", ...shifts.map((shift) => this.real("abs", shift))), radius);
        return { value, error: this.real("add", this.roundingOf(this.real("abs", value)), turn) };
      }
      case "tan":
        return this.quotient(tree, this.ofFunction(tree, "sin", a), this.ofFunction(tree, "cos", a));
      case "asin":
      case "acos":
      case "acosh":
        return this.ofFunction(tree, operation, this.atUnity(args[0]));
      default:
        return this.ofFunction(tree, operation, a);
    }
  }
}
