// The exponential of a small matrix at each mode.
import { ONE } from "../../complex.js";
import { imaginary, over, plus, real, times } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import { bind, type ComplexField, fieldsLike, standInsFor, swapFields } from "../../fields/field.js";
import * as complex from "../../fields/formulas/complex-functions.js";
import { assign, compilePass, max, type Statements } from "../../fields/pass.js";
import { type Matrix, mapEntries, plusDiagonal } from "../../operators/matrix-exponential.js";

/** A matrix at each mode: its entries, row by row. */
export type Table = readonly ComplexField[];
type Modes = Pick<Domain, "team" | "mesh">;

function matrixIn(table: Table): Matrix {
  const size = Math.sqrt(table.length);
  const entries = table.map((field) => ({ re: real(field), im: imaginary(field) }));
  return Array.from({ length: size }, (_, m) => entries.slice(m * size, (m + 1) * size));
}

export const store = (table: Table, a: Matrix): Statements => assign(table, a.flat());

const product = (a: Matrix, b: Matrix): Matrix =>
  mapEntries(a, (_, m, n) => plus(...a[m].map((entry, j) => times(entry, b[j][n]))));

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
