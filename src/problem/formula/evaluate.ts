import type { Complex } from "../../complex.js";
import * as complex from "../../complex.js";
import type { Expression, Operation, Variable } from "./expression.js";
import { type Arithmetic, type Bounded, Computation, hasEdge } from "./rounding.js";

export type { Complex };

type Strict = Exclude<Operation, "select">;

export const ON_REALS: Record<Strict, (a: number, b: number) => number> = {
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
  imag: () => 0,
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
};

const real = (re: number): Complex => ({ re, im: 0 });

const ON_COMPLEX: Partial<Record<Operation, (a: Complex, b: Complex) => Complex>> = {
  ...complex,
  equal: (a, b) => real(Number(a.re === b.re && a.im === b.im)),
  notEqual: (a, b) => real(Number(a.re !== b.re || a.im !== b.im)),
  abs: (a) => real(complex.abs(a)),
  arg: (a) => real(complex.arg(a)),
  real: (a) => real(a.re),
  imag: (a) => real(a.im),
  conj: (a) => ({ re: a.re, im: -a.im }),
};

export function takesComplex(operation: Operation): boolean {
  return operation in ON_COMPLEX;
}

type Point = Partial<Record<Variable, number | Complex>>;

function variableAt(name: Variable, point: Point): Complex {
  const value = point[name] ?? Number.NaN;
  return typeof value === "number" ? real(value) : value;
}

export function apply(
  operation: Operation,
  [first, second = first, third]: readonly Complex[],
  isComplex: boolean,
): Complex {
  if (operation === "select") return first.re !== 0 ? second : third;
  const onComplex = isComplex ? ON_COMPLEX[operation] : undefined;
  return onComplex ? onComplex(first, second) : real(ON_REALS[operation](first.re, second.re));
}

const arithmeticAt = (point: Point): Arithmetic<Complex> => ({
  number: (re, im = 0) => ({ re, im }),
  variable: (name) => variableAt(name, point),
  apply,
});

function plainValue(tree: Expression, point: Point): Complex {
  if (tree.kind === "number") return { re: tree.re, im: tree.im };
  if (tree.kind === "variable") return variableAt(tree.name, point);
  const args = tree.args.map((argument) => plainValue(argument, point));
  return apply(
    tree.operation,
    args,
    tree.args.some((argument) => argument.complex),
  );
}

/** The value at one point, by scalar arithmetic. For constants, small tables and tests: grids use the kernels. */
export function evaluate(tree: Expression, point: Point = {}): Complex {
  return hasEdge(tree) ? new Computation(arithmeticAt(point), true).value(tree) : plainValue(tree, point);
}

/** The value of a constant as a comparison would see it, with a bound on its rounding error. */
export function boundedConstant(tree: Expression): Bounded<Complex> {
  return new Computation(arithmeticAt({}), true).bounded(tree);
}
