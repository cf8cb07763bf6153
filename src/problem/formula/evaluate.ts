import type { Complex } from "../../complex.js";
import * as complex from "../../complex.js";
import type { BuiltIn, Expression, Operation, Variable } from "./expression.js";
import { boundedTablesIn, isLookup, lookUp } from "./lookup.js";
import { type Arithmetic, type Bounded, Computation, hasEdge } from "./rounding.js";
import * as special from "./special.js";
import { noteOverrun } from "./spline.js";

export type { Complex };

const ELEMENTARY = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  power: (a, b) => a ** b,
  negate: (a) => -a,
  less: (a, b) => Number(a < b),
  lessOrEqual: (a, b) => Number(a <= b),
  greater: (a, b) => Number(a > b),
  greaterOrEqual: (a, b) => Number(a >= b),
  equal: (a, b) => Number(a === b),
  notEqual: (a, b) => Number(a !== b),
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  real: (a) => a,
  imag: (_) => 0,
  conj: (a) => a,
  arg: (a) => complex.arg({ re: a, im: 0 }),
  sign: Math.sign,
  floor: Math.floor,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  sech: (a) => 1 / Math.cosh(a),
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  atan2: Math.atan2,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
} satisfies Record<string, (a: number, b: number) => number>;

const NUMBERS: special.Reals<number> & special.Ring<number> = {
  ...ELEMENTARY,
  constant: (value) => value,
  choose: (condition, a, b) => (condition !== 0 ? a() : b()),
};

const ON_REALS: Record<Exclude<BuiltIn, "select">, (a: number, b: number, c: number) => number> = {
  ...ELEMENTARY,
  erf: (a) => special.erf(NUMBERS, a),
  erfc: (a) => special.erfc(NUMBERS, a),
  besselj: (order, a) => special.besselj(NUMBERS, order, a),
  hermite: (order, a) => special.hermite(NUMBERS, order, a),
  laguerre: (order, alpha, a) => special.laguerre(NUMBERS, order, alpha, a),
  normalize: () => Number.NaN,
};

const real = (re: number): Complex => ({ re, im: 0 });

const COMPLEX_NUMBERS: special.Ring<Complex> = { ...complex, constant: real };

const ON_COMPLEX: Partial<Record<BuiltIn, (a: Complex, b: Complex, c: Complex) => Complex>> = {
  ...complex,
  hermite: (order, a) => special.hermite(COMPLEX_NUMBERS, order.re, a),
  laguerre: (order, alpha, a) => special.laguerre(COMPLEX_NUMBERS, order.re, alpha, a),
  equal: (a, b) => real(Number(a.re === b.re && a.im === b.im)),
  notEqual: (a, b) => real(Number(a.re !== b.re || a.im !== b.im)),
  abs: (a) => real(complex.abs(a)),
  arg: (a) => real(complex.arg(a)),
  real: (a) => real(a.re),
  imag: (a) => real(a.im),
  conj: (a) => ({ re: a.re, im: -a.im }),
};

export function takesComplex(operation: BuiltIn): boolean {
  return operation in ON_COMPLEX;
}

type Point = Partial<Record<Variable, number | Complex>>;

function variableAt(name: Variable, point: Point, absent: number): Complex {
  const value = point[name] ?? absent;
  return typeof value === "number" ? real(value) : value;
}

function apply(operation: Operation, args: readonly Complex[], isComplex: boolean): Complex {
  if (isLookup(operation))
    return lookUp(
      operation,
      args.map(({ re }) => re),
    );
  const [first, second = first, third = first] = args;
  if (operation === "select") return first.re !== 0 ? second : third;
  const onComplex = isComplex ? ON_COMPLEX[operation] : undefined;
  return onComplex ? onComplex(first, second, third) : real(ON_REALS[operation](first.re, second.re, third.re));
}

const arithmeticAt = (point: Point): Arithmetic<Complex> => ({
  number: (re, im = 0) => ({ re, im }),
  variable: (name) => variableAt(name, point, Number.NaN),
  apply,
});

/** t comes apart from the point, since searches vary it alone. A variable that the point lacks is `absent`. */
type RealFunction = (point: Point, t: number, absent?: number) => number;

const realFunctions = new WeakMap<Expression, RealFunction>();

const isOnReals = (tree: Expression): boolean =>
  !tree.complex && (tree.kind !== "call" || (!isLookup(tree.operation) && !tree.args.some(({ complex }) => complex)));

function buildReal(tree: Expression): RealFunction {
  if (tree.kind === "number") return () => tree.re;
  if (tree.kind === "variable") {
    const { name } = tree;
    if (name === "t") return (_, t) => t;
    return (point, _, absent = 0) => {
      const value = point[name] ?? absent;
      return typeof value === "number" ? value : value.re;
    };
  }
  const { operation, args } = tree;
  if (isLookup(operation) || !isOnReals(tree)) return (point, t, absent) => valueAt(tree, point, t, absent).re;
  const [a, b, c] = args.map(realFunctionOf);
  if (operation === "select") return (point, t, absent) => (a(point, t, absent) !== 0 ? b : c)(point, t, absent);
  const onReals = ON_REALS[operation];
  if (c) return (point, t, absent) => onReals(a(point, t, absent), b(point, t, absent), c(point, t, absent));
  if (b) return (point, t, absent) => onReals(a(point, t, absent), b(point, t, absent), 0);
  return (point, t, absent) => onReals(a(point, t, absent), 0, 0);
}

/** The real part of `valueAt`, as a function that is quick to call. */
export function realFunctionOf(tree: Expression): RealFunction {
  let built = realFunctions.get(tree);
  if (!built) {
    built = buildReal(tree);
    realFunctions.set(tree, built);
  }
  return built;
}

/** By plain arithmetic, with no allowance for rounding at an edge. */
export function valueAt(tree: Expression, point: Point, t: number, absent = 0): Complex {
  if (isOnReals(tree)) return real(realFunctionOf(tree)(point, t, absent));
  if (tree.kind === "number") return { re: tree.re, im: tree.im };
  if (tree.kind === "variable") return variableAt(tree.name, point, absent);
  return apply(
    tree.operation,
    tree.args.map((argument) => valueAt(argument, point, t, absent)),
    true,
  );
}

/** The value at one point, by scalar arithmetic. For constants, small tables and tests: grids use the kernels. */
export function evaluate(tree: Expression, point: Point = {}): Complex {
  const value = hasEdge(tree)
    ? new Computation(arithmeticAt(point), true).value(tree)
    : valueAt(tree, point, variableAt("t", point, Number.NaN).re, Number.NaN);
  if (Number.isNaN(value.re + value.im))
    for (const { operation, args } of boundedTablesIn(tree)) noteOverrun(operation, evaluate(args[0], point).re);
  return value;
}

/** The value of a constant as a comparison would see it, with a bound on its rounding error. */
export function boundedConstant(tree: Expression): Bounded<Complex> {
  return new Computation(arithmeticAt({}), true).bounded(tree);
}
