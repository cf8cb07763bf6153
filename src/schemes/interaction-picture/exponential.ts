// The exponential of a small matrix at each mode.
import type { Complex } from "../../complex.js";
import { minus, over, plus, type Real, real, square, times } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import { bind, fieldsLike, type RealField, standInsFor, swapFields } from "../../fields/field.js";
import * as complex from "../../fields/formulas/complex-functions.js";
import * as graph from "../../fields/formulas/graph.js";
import { assign, compilePass, max, type Statements } from "../../fields/pass.js";

export type Matrix = readonly (readonly Complex<Real>[])[];
/** A matrix at each mode: the real and the imaginary part of each entry, row by row. */
export type Table = readonly RealField[];
type Modes = Pick<Domain, "team" | "mesh">;

const ONE: Complex<Real> = { re: 1, im: 0 };

export const mapEntries = (a: Matrix, change: (entry: Complex<Real>, m: number, n: number) => Complex<Real>): Matrix =>
  a.map((row, m) => row.map((entry, n) => change(entry, m, n)));

export function matrixIn(table: Table): Matrix {
  const size = Math.sqrt(table.length / 2);
  const indices = Array.from({ length: size }, (_, index) => index);
  return indices.map((m) =>
    indices.map((n) => ({ re: real(table[2 * (m * size + n)]), im: real(table[2 * (m * size + n) + 1]) })),
  );
}

export const store = (table: Table, a: Matrix): Statements =>
  assign(
    table,
    a.flat().flatMap(({ re, im }) => [re, im]),
  );

const product = (a: Matrix, b: Matrix): Matrix =>
  mapEntries(a, (_, m, n) => plus(...a[m].map((entry, j) => times(entry, b[j][n]))));

const plusDiagonal = (a: Matrix, value: Complex<Real>): Matrix =>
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

/** Up to this norm, the series to this degree is exact to rounding. */
const [SERIES_NORM, SERIES_DEGREE] = [1 / 4, 12];

/**
 * A factory for a collective that writes exp(s a) into a table like this one, by scaling and squaring. It squares
 * exp - 1, which keeps the digits of the slow modes, however many squarings the fast ones need.
 */
export function createSeriesExponential(modes: Modes, a: Matrix, like: Table): (table: Table, s: number) => void {
  const phase = { re: 0, im: over(plus(...a.map((row, m) => row[m].im)), a.length) };
  const centred = plusDiagonal(a, times(-1, phase));
  const spare = fieldsLike(modes.team, like);
  const latest = standInsFor(like);
  const F = matrixIn(latest);
  const norm = compilePass(modes, () => max(plus(...centred.flat().map(complex.modulus))), { once: true });
  const clear = compilePass(modes, () => assign(spare, 0));
  const addTerm = compilePass(modes, (s) =>
    store(
      spare,
      mapEntries(product(centred, plusDiagonal(F, ONE)), (entry) => times(s, entry)),
    ),
  );
  const double = compilePass(modes, () => store(spare, product(F, plusDiagonal(F, { re: 2, im: 0 }))));
  const finish = compilePass(modes, (s) => {
    const turn = complex.exp(times(s, phase));
    return store(
      spare,
      mapEntries(plusDiagonal(F, ONE), (entry) => times(turn, entry)),
    );
  });

  return (table, s) => {
    function update(pass: (s: number) => unknown, number = 0): void {
      bind(latest, table);
      pass(number);
      swapFields(table, spare);
    }
    const reach = (Math.abs(s) * norm()[0]) / SERIES_NORM;
    const squarings = reach > 1 && Number.isFinite(reach) ? Math.ceil(Math.log2(reach)) : 0;
    update(clear);
    for (let degree = SERIES_DEGREE; degree > 0; degree--) update(addTerm, s / 2 ** squarings / degree);
    for (let done = 0; done < squarings; done++) update(double);
    update(finish, s);
  };
}
