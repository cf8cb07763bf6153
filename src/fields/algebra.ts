// Expressions of fields, point by point. They compute nothing: a pass (pass.ts) compiles them.
import type { Complex } from "../complex.js";
import { COMPLEX_BYTES, type ComplexField, type RealField } from "./field.js";
import * as complex from "./formulas/complex-functions.js";
import type { Operator, Real } from "./formulas/graph.js";
import * as graph from "./formulas/graph.js";

export { square } from "./formulas/graph.js";
export type { Real };

/** factor weight row, perhaps times i. The factor is the same at every point, and the row is interleaved, as fields are. */
interface Summand {
  factor: Real;
  weight: Real;
  isTurned: boolean;
  row: Real;
}

/** A complex value that comes from fields. It stays a sum for as long as it can, which the kernels take two terms at a time. */
class Combination {
  private made: Real | undefined;

  constructor(readonly summands: readonly Summand[]) {}

  get row(): Real {
    this.made ??= addUp(this.summands);
    return this.made;
  }
}

export type RealValue = Real | RealField;
export type Value = RealValue | Complex<Real> | ComplexField | Combination;
/** A value for each component. Arithmetic acts on each, and a single value serves all. */
export type Values = readonly Value[];

export const I: Complex<Real> = { re: 0, im: 1 };
export const MINUS_I: Complex<Real> = { re: 0, im: -1 };

const isField = (value: Value): value is RealField | ComplexField => typeof value === "object" && "address" in value;
const isParts = (value: Value): value is Complex<Real> => typeof value === "object" && "re" in value;
const isList = (value: Value | Values): value is Values => Array.isArray(value);
const isInterleaved = (value: Value): value is ComplexField | Combination =>
  value instanceof Combination || (isField(value) && value.pointBytes === COMPLEX_BYTES);
const isReal = (value: Value): value is RealValue => !isParts(value) && !isInterleaved(value);
const alone = (row: Real): Combination => new Combination([{ factor: 1, weight: 1, isTurned: false, row }]);

function addUp(summands: readonly Summand[]): Real {
  const isPlain = ({ weight, isTurned }: Summand): boolean => weight === 1 && !isTurned;
  const first = summands.find((summand) => isPlain(summand) && summand.factor === 1);
  const rest = summands.filter((_, index) => index !== summands.indexOf(first as Summand));
  const plain = rest.filter(isPlain);
  let sum = first?.row ?? 0;
  while (plain.length > 1)
    sum = graph.call("addTwo", sum, ...plain.splice(0, 2).flatMap(({ factor, row }) => [factor, row]));
  for (const { factor, weight, isTurned, row } of [...plain, ...rest.filter((summand) => !isPlain(summand))]) {
    const isBare = weight === 1 && !isTurned && (factor === 1 || factor === -1);
    if (isBare) sum = graph.call(factor === 1 ? "sum" : "difference", sum, row);
    else sum = graph.call(isTurned ? "addTurned" : "addWeighted", sum, factor, weight, row);
  }
  return sum === 0 ? graph.call("interleave", 0, 0) : sum;
}

export function real(value: Value): Real {
  if (isInterleaved(value)) return graph.call("realPart", interleaved(value));
  if (isParts(value)) return value.re;
  return isField(value) ? { kind: "field", field: value } : value;
}

export function imaginary(value: Value): Real {
  if (isInterleaved(value)) return graph.call("imaginaryPart", interleaved(value));
  return isParts(value) ? value.im : 0;
}

const partsOf = (value: Value): Complex<Real> => ({ re: real(value), im: imaginary(value) });

function combinationOf(value: Value): Combination {
  if (value instanceof Combination) return value;
  if (isInterleaved(value)) return alone({ kind: "field", field: value });
  const { re, im } = partsOf(value);
  return re === 0 && im === 0 ? new Combination([]) : alone(graph.call("interleave", re, im));
}

/** For statements and operators: the value as a row of interleaved complex numbers. */
export const interleaved = (value: Value): Real => combinationOf(value).row;

/** For operators: a value that a kernel of their own gives. */
export const fromOperator = (operator: Operator): Value =>
  operator.isComplex ? alone({ kind: "operator", operator }) : { kind: "operator", operator };

function timesPart(part: Real, summand: Summand): Summand {
  const key = graph.isScalar(part) ? "factor" : "weight";
  return { ...summand, [key]: graph.multiply(part, summand[key]) };
}

const timesI = ({ factor, isTurned, ...rest }: Summand): Summand => ({
  ...rest,
  factor: isTurned ? graph.negate(factor) : factor,
  isTurned: !isTurned,
});

function scaled(factor: Value, value: Combination): Combination {
  const { re, im } = partsOf(factor);
  // A factor goes into a sum only where that adds neither work nor rounding.
  const isExact = (part: Real): boolean => typeof part === "number" && Math.log2(Math.abs(part)) % 1 === 0;
  const isFree = value.summands.length <= 1 || (im === 0 && isExact(re)) || (re === 0 && isExact(im));
  const { summands } = isFree ? value : alone(value.row);
  const products = summands.flatMap((summand) => [timesPart(re, summand), timesPart(im, timesI(summand))]);
  return new Combination(products.filter((summand) => summand.factor !== 0));
}

function sumOf(a: Value, b: Value): Value {
  if (isReal(a) && isReal(b)) return graph.add(real(a), real(b));
  if (!isInterleaved(a) && !isInterleaved(b)) return complex.add(partsOf(a), partsOf(b));
  return new Combination([...combinationOf(a).summands, ...combinationOf(b).summands]);
}

function differenceOf(a: Value, b: Value): Value {
  return isReal(a) && isReal(b) ? graph.subtract(real(a), real(b)) : sumOf(a, productOf(-1, b));
}

function productOf(a: Value, b: Value): Value {
  if (isInterleaved(b)) return scaled(a, combinationOf(b));
  if (isInterleaved(a)) return scaled(b, combinationOf(a));
  return isReal(a) && isReal(b) ? graph.multiply(real(a), real(b)) : complex.multiply(partsOf(a), partsOf(b));
}

function quotientOf(a: Value, b: Value): Value {
  if (isInterleaved(a)) return productOf(quotientOf(1, b), a);
  return isReal(a) && isReal(b) ? graph.divide(real(a), real(b)) : complex.divide(partsOf(a), partsOf(b));
}

interface Arithmetic {
  (...operands: RealValue[]): Real;
  (...operands: (RealValue | Complex<Real>)[]): Complex<Real>;
  (...operands: Value[]): Value;
  (...operands: (Value | Values)[]): Values;
}

function arithmetic(operation: (a: Value, b: Value) => Value): Arithmetic {
  const onEach = (a: Value | Values, b: Value | Values): Value | Values => {
    if (isList(a)) return a.map((value, index) => operation(value, isList(b) ? b[index] : b));
    return isList(b) ? b.map((value) => operation(a, value)) : operation(a, b);
  };
  return ((...operands: (Value | Values)[]) => operands.reduce(onEach)) as Arithmetic;
}

export const plus = arithmetic(sumOf);
export const minus = arithmetic(differenceOf);
export const times = arithmetic(productOf);
export const over = arithmetic(quotientOf);

export const listOf = (values: Value | Values): Values => (isList(values) ? values : [values]);

/** The same values. Complex ones are then computed once, however many sums they enter. */
export const shared = (values: Values): Values =>
  values.map((value) => (isInterleaved(value) ? alone(interleaved(value)) : value));

function overComponents(a: Value | Values, b: Value | Values, term: (a: Value, b: Value) => Real): Real {
  return listOf(a).reduce<Real>((sum, value, index) => graph.add(sum, term(value, listOf(b)[index])), 0);
}

/** Re(conj(a) b), summed over the components. */
export const overlap = (a: Value | Values, b: Value | Values): Real =>
  overComponents(a, b, (x, y) =>
    isReal(x) && isReal(y) ? graph.multiply(real(x), real(y)) : graph.call("overlap", interleaved(x), interleaved(y)),
  );

/** Im(conj(a) b), summed over the components. */
export const cross = (a: Value | Values, b: Value | Values): Real =>
  overComponents(a, b, (x, y) => graph.call("cross", interleaved(x), interleaved(y)));

/** rho: |u|^2, summed over the components. */
export const density = (u: Value | Values): Real => overlap(u, u);
