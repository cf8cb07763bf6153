// Complex functions in terms of real ones. The inverse functions follow Kahan (1987); on a cut, -0 counts as 0.

import type { Complex } from "../../complex.js";
import type { Real } from "./graph.js";
import * as real from "./graph.js";
import * as functions from "./real-functions.js";

const ONE: Complex<Real> = { re: 1, im: 0 };

export const add = (a: Complex<Real>, b: Complex<Real>): Complex<Real> => ({
  re: real.add(a.re, b.re),
  im: real.add(a.im, b.im),
});
export const subtract = (a: Complex<Real>, b: Complex<Real>): Complex<Real> => ({
  re: real.subtract(a.re, b.re),
  im: real.subtract(a.im, b.im),
});
export const negate = (a: Complex<Real>): Complex<Real> => ({ re: real.negate(a.re), im: real.negate(a.im) });
export const conj = (a: Complex<Real>): Complex<Real> => ({ re: a.re, im: real.negate(a.im) });

const timesI = (a: Complex<Real>): Complex<Real> => ({ re: real.negate(a.im), im: a.re });
const overI = (a: Complex<Real>): Complex<Real> => ({ re: a.im, im: real.negate(a.re) });
const over = (a: Complex<Real>, divisor: Real): Complex<Real> => ({
  re: real.divide(a.re, divisor),
  im: real.divide(a.im, divisor),
});
const withoutMinusZero = (a: Real): Real => real.call("sum", a, 0);

export const modulus = (a: Complex<Real>): Real => real.hypot(a.re, a.im);
export const argument = (a: Complex<Real>): Real => real.atan2(withoutMinusZero(a.im), withoutMinusZero(a.re));

export function select(condition: Real, a: Complex<Real>, b: Complex<Real>): Complex<Real> {
  return { re: real.select(condition, a.re, b.re), im: real.select(condition, a.im, b.im) };
}

export function multiply(a: Complex<Real>, b: Complex<Real>): Complex<Real> {
  return {
    re: real.subtract(real.multiply(a.re, b.re), real.multiply(a.im, b.im)),
    im: real.add(real.multiply(a.re, b.im), real.multiply(a.im, b.re)),
  };
}

export function divide(a: Complex<Real>, b: Complex<Real>): Complex<Real> {
  if (b.im === 0) return over(a, b.re);
  if (b.re === 0) return over(overI(a), b.im);
  // Scaled so that nothing is squared. The divisor is often the same for a whole row, and then this costs one product.
  const direction = over(conj(b), real.add(real.abs(b.re), real.abs(b.im)));
  return multiply(a, over(direction, multiply(b, direction).re));
}

export function exp({ re, im }: Complex<Real>): Complex<Real> {
  return multiply({ re: real.exp(re), im: 0 }, { re: real.cos(im), im: real.sin(im) });
}

export const log = (a: Complex<Real>): Complex<Real> => ({ re: real.log(modulus(a)), im: argument(a) });

export function sqrt(a: Complex<Real>): Complex<Real> {
  const larger = real.sqrt(real.divide(real.add(modulus(a), real.abs(a.re)), 2));
  const smaller = real.select(larger, real.divide(real.abs(a.im), real.multiply(2, larger)), 0);
  const { re, im } = select(real.less(a.re, 0), { re: smaller, im: larger }, { re: larger, im: smaller });
  return { re, im: real.timesSign(im, withoutMinusZero(a.im)) };
}

export function power(base: Complex<Real>, exponent: Complex<Real>): Complex<Real> {
  const { re: whole } = exponent;
  const isWhole = exponent.im === 0 && typeof whole === "number" && Number.isInteger(whole);
  if (isWhole && Math.abs(whole) <= functions.LARGEST_WHOLE_POWER) {
    const product = whole === 0 ? ONE : functions.wholePower(multiply, base, Math.abs(whole));
    return whole < 0 ? divide(ONE, product) : product;
  }
  const ofZero = real.select(real.less(0, exponent.re), 0, real.select(modulus(exponent), Number.NaN, 1));
  return select(modulus(base), exp(multiply(exponent, log(base))), { re: ofZero, im: 0 });
}

export function sinh({ re, im }: Complex<Real>): Complex<Real> {
  return { re: real.multiply(functions.sinh(re), real.cos(im)), im: real.multiply(functions.cosh(re), real.sin(im)) };
}

export function cosh({ re, im }: Complex<Real>): Complex<Real> {
  return { re: real.multiply(functions.cosh(re), real.cos(im)), im: real.multiply(functions.sinh(re), real.sin(im)) };
}

// tanh and sech have cosh(re) divided out above and below, so they stay finite for any real part.
const scaledCosh = ({ re, im }: Complex<Real>): Complex<Real> => ({
  re: real.cos(im),
  im: real.multiply(functions.tanh(re), real.sin(im)),
});

export function tanh(a: Complex<Real>): Complex<Real> {
  return divide({ re: real.multiply(functions.tanh(a.re), real.cos(a.im)), im: real.sin(a.im) }, scaledCosh(a));
}

export const sech = (a: Complex<Real>): Complex<Real> => divide({ re: functions.sech(a.re), im: 0 }, scaledCosh(a));
export const sin = (a: Complex<Real>): Complex<Real> => overI(sinh(timesI(a)));
export const cos = (a: Complex<Real>): Complex<Real> => cosh(timesI(a));
export const tan = (a: Complex<Real>): Complex<Real> => overI(tanh(timesI(a)));

export function asin(a: Complex<Real>): Complex<Real> {
  const below = sqrt(subtract(ONE, a));
  const above = sqrt(add(ONE, a));
  return { re: real.atan2(a.re, multiply(below, above).re), im: functions.asinh(multiply(conj(below), above).im) };
}

export function acos(a: Complex<Real>): Complex<Real> {
  const halfAngle = real.atan2(sqrt(subtract(ONE, a)).re, sqrt(add(ONE, a)).re);
  return { re: real.multiply(2, halfAngle), im: real.negate(asin(a).im) };
}

export function acosh(a: Complex<Real>): Complex<Real> {
  const below = sqrt(subtract(a, ONE));
  const above = sqrt(add(a, ONE));
  return { re: functions.asinh(multiply(conj(below), above).re), im: real.multiply(2, real.atan2(below.im, above.re)) };
}

export function atanh(a: Complex<Real>): Complex<Real> {
  const size = real.abs(a.re);
  const ratio = real.divide(real.multiply(4, size), real.add(real.square(real.subtract(1, size)), real.square(a.im)));
  return {
    re: real.timesSign(real.divide(functions.log1p(ratio), 4), a.re),
    im: real.divide(real.subtract(argument(add(ONE, a)), argument(subtract(ONE, a))), 2),
  };
}

export const asinh = (a: Complex<Real>): Complex<Real> => timesI(asin(overI(a)));
export const atan = (a: Complex<Real>): Complex<Real> => overI(atanh(timesI(a)));
