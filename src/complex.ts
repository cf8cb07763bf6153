/** The parts are numbers, or expressions for them. */
export interface Complex<Part = number> {
  re: Part;
  im: Part;
}

export const ZERO: Complex = { re: 0, im: 0 };
export const ONE: Complex = { re: 1, im: 0 };
/** Past this, cosh x and |sinh x| equal exp|x| / 2 to rounding. */
const LARGE = 20;

export const add = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
export const subtract = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const negate = (a: Complex): Complex => ({ re: -a.re, im: -a.im });
export const conj = (a: Complex): Complex => ({ re: a.re, im: -a.im });
export const abs = (a: Complex): number => Math.hypot(a.re, a.im);
/** Adding 0 turns -0 into 0: the negative real axis belongs to the upper side, however it was reached. */
export const arg = (a: Complex): number => Math.atan2(a.im + 0, a.re + 0);

export const scale = (a: Complex, factor: number): Complex => ({ re: a.re * factor, im: a.im * factor });
const timesI = (a: Complex): Complex => ({ re: -a.im, im: a.re });
const overI = (a: Complex): Complex => ({ re: a.im, im: -a.re });

export function multiply(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** Smith's division, which squares nothing and so does not overflow early. */
export function divide(a: Complex, b: Complex): Complex {
  if (Math.abs(b.re) < Math.abs(b.im)) return divide(timesI(a), timesI(b));
  const ratio = b.im / b.re;
  const size = b.re + b.im * ratio;
  return { re: (a.re + a.im * ratio) / size, im: (a.im - a.re * ratio) / size };
}

export function exp({ re, im }: Complex): Complex {
  return scale({ re: Math.cos(im), im: Math.sin(im) }, Math.exp(re));
}

export function log(a: Complex): Complex {
  return { re: Math.log(abs(a)), im: arg(a) };
}

export function sqrt(a: Complex): Complex {
  const larger = Math.sqrt((abs(a) + Math.abs(a.re)) / 2);
  if (larger === 0) return { re: 0, im: 0 };
  const smaller = Math.abs(a.im) / (2 * larger);
  const sign = a.im < 0 ? -1 : 1;
  return a.re >= 0 ? { re: larger, im: sign * smaller } : { re: smaller, im: sign * larger };
}

function wholePower(base: Complex, exponent: number): Complex {
  if (exponent < 0) return divide(ONE, wholePower(base, -exponent));
  if (exponent === 0) return ONE;
  if (exponent === 1) return base;
  const root = wholePower(base, Math.floor(exponent / 2));
  const square = multiply(root, root);
  return exponent % 2 === 1 ? multiply(square, base) : square;
}

export function power(base: Complex, exponent: Complex): Complex {
  // By multiplication where possible, so that i^2 is exactly -1.
  if (exponent.im === 0 && Number.isInteger(exponent.re) && Math.abs(exponent.re) <= 1024) {
    return wholePower(base, exponent.re);
  }
  if (base.re === 0 && base.im === 0 && exponent.re > 0) return { re: 0, im: 0 };
  return exp(multiply(exponent, log(base)));
}

export function sinh({ re, im }: Complex): Complex {
  return { re: Math.sinh(re) * Math.cos(im), im: Math.cosh(re) * Math.sin(im) };
}

export function cosh({ re, im }: Complex): Complex {
  return { re: Math.cosh(re) * Math.cos(im), im: Math.sinh(re) * Math.sin(im) };
}

export function tanh(a: Complex): Complex {
  if (Math.abs(a.re) <= LARGE) return divide(sinh(a), cosh(a));
  return { re: Math.sign(a.re), im: 2 * Math.sin(2 * a.im) * Math.exp(-2 * Math.abs(a.re)) };
}

export function sech(a: Complex): Complex {
  if (Math.abs(a.re) <= LARGE) return divide(ONE, cosh(a));
  return scale(exp(a.re > 0 ? negate(a) : a), 2);
}

export function asinh(a: Complex): Complex {
  // In the left half plane the sum below would cancel.
  if (a.re < 0) return negate(asinh(negate(a)));
  return log(add(a, sqrt(add(multiply(a, a), ONE))));
}

export const acosh = (a: Complex): Complex => log(add(a, multiply(sqrt(add(a, ONE)), sqrt(subtract(a, ONE)))));
export const atanh = (a: Complex): Complex => scale(subtract(log(add(ONE, a)), log(subtract(ONE, a))), 0.5);

export const sin = (a: Complex): Complex => overI(sinh(timesI(a)));
export const cos = (a: Complex): Complex => cosh(timesI(a));
export const tan = (a: Complex): Complex => overI(tanh(timesI(a)));
export const asin = (a: Complex): Complex => overI(asinh(timesI(a)));
export const acos = (a: Complex): Complex => subtract({ re: Math.PI / 2, im: 0 }, asin(a));
export const atan = (a: Complex): Complex => overI(atanh(timesI(a)));
