// The exponential of a matrix of one or two rows, whose entries are expressions.
import { type Complex, ONE } from "../complex.js";
import { minus, over, plus, type Real, square, times } from "../fields/algebra.js";
import * as complex from "../fields/formulas/complex-functions.js";
import * as graph from "../fields/formulas/graph.js";

export type Matrix = readonly (readonly Complex<Real>[])[];

export const mapEntries = (a: Matrix, change: (entry: Complex<Real>, m: number, n: number) => Complex<Real>): Matrix =>
  a.map((row, m) => row.map((entry, n) => change(entry, m, n)));

export const plusDiagonal = (a: Matrix, value: Complex<Real>): Matrix =>
  mapEntries(a, (entry, m, n) => (m === n ? plus(entry, value) : entry));

function expm1({ re, im }: Complex<Real>): Complex<Real> {
  const [growth, halfSine] = [graph.expm1(re), graph.sin(over(im, 2))];
  const versine = times(2, square(halfSine));
  return { re: minus(times(growth, minus(1, versine)), versine), im: times(plus(growth, 1), graph.sin(im)) };
}

/**
 * For one or two rows. With the eigenvalues c + q and c - q, it is exp(c) (cosh(q) + sinh(q)/q (a - c)). The larger of the two
 * exponentials is taken out, so that strong damping gives no product of 0 and infinity.
 */
export function closedExponential(a: Matrix): Matrix {
  if (a.length === 1) return [[complex.exp(a[0][0])]];
  const [centre, half] = [over(plus(a[0][0], a[1][1]), 2), over(minus(a[0][0], a[1][1]), 2)];
  const q = complex.sqrt(plus(times(half, half), times(a[0][1], a[1][0])));
  const [larger, drop] = [complex.exp(plus(centre, q)), over(expm1(times(-2, q)), 2)];
  const even = times(larger, plus(ONE, drop));
  const odd = times(larger, complex.select(complex.modulus(q), over(times(-1, drop), q), ONE));
  const centred = [
    [half, a[0][1]],
    [a[1][0], times(-1, half)],
  ];
  return plusDiagonal(
    mapEntries(centred, (entry) => times(odd, entry)),
    even,
  );
}
