// The real functions that have no kernel of their own, in forms that neither cancel nor overflow early.
import {
  abs,
  add,
  atan2,
  call,
  cos,
  divide,
  equal,
  exp,
  expm1,
  floor,
  hypot,
  less,
  log,
  min,
  multiply,
  negate,
  type Real,
  select,
  sin,
  sqrt,
  square,
  subtract,
  timesSign,
} from "./graph.js";

/** Powers up to this one are multiplied out. */
export const LARGEST_WHOLE_POWER = 1024;

/** base^exponent for a whole exponent >= 1, by repeated squaring. */
export function wholePower<Value>(times: (a: Value, b: Value) => Value, base: Value, exponent: number): Value {
  if (exponent === 1) return base;
  const root = wholePower(times, base, Math.floor(exponent / 2));
  return exponent % 2 === 1 ? times(times(root, root), base) : times(root, root);
}

function constantPower(base: Real, exponent: number): Real {
  if (exponent === 0) return 1;
  if (exponent < 0) return divide(1, constantPower(base, -exponent));
  if (Number.isInteger(exponent)) return wholePower(multiply, base, exponent);
  return multiply(constantPower(base, exponent - 0.5), sqrt(base));
}

export function power(base: Real, exponent: Real): Real {
  if (typeof exponent === "number") {
    if (Number.isInteger(2 * exponent) && Math.abs(exponent) <= LARGEST_WHOLE_POWER)
      return constantPower(base, exponent);
    if (!Number.isInteger(exponent)) return exp(multiply(exponent, log(base)));
  }
  const size = exp(multiply(exponent, log(abs(base))));
  if (typeof base === "number" && base > 0) return size;
  const isWhole = (value: Real): Real => equal(floor(value), value);
  const signOfNegative = select(isWhole(divide(exponent, 2)), 1, select(isWhole(exponent), -1, Number.NaN));
  return select(equal(exponent, 0), 1, multiply(size, select(less(base, 0), signOfNegative, 1)));
}

/** log(1 + x) */
export function log1p(x: Real): Real {
  // The sum must be rounded as it stands, since the correction undoes that rounding.
  const sum = call("sum", 1, x);
  const correction = divide(subtract(x, subtract(sum, 1)), sum);
  return add(log(sum), select(less(abs(x), 1), correction, 0));
}

/** Half of |x|, capped where the hyperbolic functions have long overflowed. */
const halfSize = (x: Real): Real => min(divide(abs(x), 2), 700);

export function sinh(x: Real): Real {
  if (x === 0) return 0;
  const growth = expm1(halfSize(x));
  const root = add(growth, 1);
  const halfSinh = divide(add(growth, divide(growth, root)), 2);
  return timesSign(multiply(halfSinh, add(root, divide(1, root))), x);
}

export function cosh(x: Real): Real {
  if (x === 0) return 1;
  const root = exp(halfSize(x));
  const half = multiply(divide(root, 2), root);
  return add(half, divide(0.25, half));
}

export function tanh(x: Real): Real {
  const decay = expm1(multiply(-2, abs(x)));
  return timesSign(divide(abs(decay), add(2, decay)), x);
}

export function sech(x: Real): Real {
  const decay = exp(negate(abs(x)));
  return divide(multiply(2, decay), add(1, square(decay)));
}

export const tan = (x: Real): Real => divide(sin(x), cos(x));
export const sign = (x: Real): Real => select(less(0, x), 1, select(less(x, 0), -1, x));

const otherLeg = (x: Real): Real => sqrt(multiply(subtract(1, x), add(1, x)));

export const asin = (x: Real): Real => atan2(x, otherLeg(x));
export const acos = (x: Real): Real => atan2(otherLeg(x), x);
export const atan = (x: Real): Real => atan2(x, 1);

/** Past 1e9, asinh x and acosh x equal log 2x to rounding. */
const unlessHuge = (x: Real, value: Real): Real => select(less(1e9, x), add(log(x), Math.LN2), value);

export function asinh(x: Real): Real {
  const size = abs(x);
  return timesSign(unlessHuge(size, log1p(add(size, divide(square(size), add(1, hypot(size, 1)))))), x);
}

export function acosh(x: Real): Real {
  const excess = subtract(x, 1);
  return unlessHuge(x, log1p(add(excess, multiply(sqrt(excess), sqrt(add(x, 1))))));
}

export function atanh(x: Real): Real {
  const size = abs(x);
  return timesSign(divide(log1p(divide(multiply(2, size), subtract(1, size))), 2), x);
}
