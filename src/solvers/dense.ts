// Small Hermitian problems, which every thread solves alike. Real input gives real output.
import type { Complex } from "../complex.js";

/** Interleaved complex numbers. */
export type Vector = Float64Array;
/** By column. */
export type Matrix = readonly Vector[];

export const zeros = (size: number): Vector => new Float64Array(2 * size);

export function unitVector(size: number, index: number): Vector {
  const vector = zeros(size);
  vector[2 * index] = 1;
  return vector;
}

/** The sum of conj(a) b. */
export function inner(a: Vector, b: Vector): Complex {
  let [re, im] = [0, 0];
  for (let at = 0; at < a.length; at += 2) {
    re += a[at] * b[at] + a[at + 1] * b[at + 1];
    im += a[at] * b[at + 1] - a[at + 1] * b[at];
  }
  return { re, im };
}

/** target += (re + i im) b */
function addScaled(target: Vector, re: number, im: number, b: Vector): void {
  if (re === 0 && im === 0) return;
  for (let at = 0; at < b.length; at += 2) {
    target[at] += re * b[at] - im * b[at + 1];
    target[at + 1] += re * b[at + 1] + im * b[at];
  }
}

export function product(matrix: Matrix, vector: Vector): Vector {
  const result = new Float64Array(matrix[0].length);
  for (const [index, column] of matrix.entries()) addScaled(result, vector[2 * index], vector[2 * index + 1], column);
  return result;
}

/** The form of a matrix in another basis. */
export function projected(matrix: Matrix, basis: Matrix): Matrix {
  return basis.map((vector) => {
    const image = product(matrix, vector);
    const column = zeros(basis.length);
    for (const [row, other] of basis.entries()) {
      const { re, im } = inner(other, image);
      column[2 * row] = re;
      column[2 * row + 1] = im;
    }
    return column;
  });
}

/**
 * Gram and Schmidt's process under the inner product `gram`, against the orthonormal `known` and then in order. A vector
 * is dropped if no more than the share `least` of its squared norm is left.
 */
export function orthonormalised(vectors: Matrix, gram: Matrix, least: number, known: Matrix = []): Vector[] {
  const basis = known.map((vector) => ({ vector, image: product(gram, vector) }));
  for (const given of vectors) {
    const rest = given.slice();
    // The second round removes the rounding errors of the first.
    for (let round = 0; round < 2; round++) {
      for (const { vector, image } of basis) {
        const { re, im } = inner(image, rest);
        addScaled(rest, -re, -im, vector);
      }
    }
    const image = product(gram, rest);
    const square = inner(rest, image).re;
    if (!(square > least * inner(given, product(gram, given)).re)) continue;
    const norm = Math.sqrt(square);
    basis.push({ vector: rest.map((part) => part / norm), image: image.map((part) => part / norm) });
  }
  return basis.slice(known.length).map(({ vector }) => vector);
}

interface Tridiagonal {
  diagonal: number[];
  /** Entry j lies between the rows j and j + 1. */
  beside: number[];
  /** The basis in which the matrix has this form. */
  vectors: Vector[];
}

/** By Householder's reflections, from the last column to the first. The matrix is overwritten. */
function tridiagonalised(matrix: Matrix): Tridiagonal {
  const size = matrix.length;
  const vectors = matrix.map((_, index) => unitVector(size, index));
  const beside = matrix.map(() => 0);
  for (let last = size - 1; last > 0; last--) {
    const v = matrix[last].slice().fill(0, 2 * last);
    const length = Math.sqrt(inner(v, v).re);
    if (length === 0) continue;
    const at = 2 * (last - 1);
    const modulus = Math.hypot(v[at], v[at + 1]);
    const [cos, sin] = modulus > 0 ? [v[at] / modulus, v[at + 1] / modulus] : [1, 0];
    v[at] += cos * length;
    v[at + 1] += sin * length;
    const norm = Math.sqrt(length * (length + modulus));
    for (let index = 0; index <= at + 1; index++) v[index] /= norm;
    // With |v|^2 = 2, the reflection is 1 - v v*.
    const [w, turned] = [product(matrix, v), product(vectors, v)];
    addScaled(w, -inner(v, w).re / 2, 0, v);
    for (let column = 0; column < last; column++) {
      addScaled(matrix[column], -v[2 * column], v[2 * column + 1], w);
      addScaled(matrix[column], -w[2 * column], w[2 * column + 1], v);
      addScaled(vectors[column], -v[2 * column], v[2 * column + 1], turned);
    }
    // A phase on the next vector makes the entry beside the diagonal real.
    const phased = (vector: Vector): Vector => product([vector], Float64Array.of(-cos, -sin));
    vectors[last - 1] = phased(vectors[last - 1]);
    const own = matrix[last - 1][at];
    matrix[last - 1].set(phased(matrix[last - 1]));
    matrix[last - 1][at] = own;
    matrix[last - 1][at + 1] = 0;
    for (let column = 0; column < last - 1; column++) {
      matrix[column][at] = matrix[last - 1][2 * column];
      matrix[column][at + 1] = -matrix[last - 1][2 * column + 1];
    }
    beside[last - 1] = length;
  }
  return { diagonal: matrix.map((column, index) => column[2 * index]), beside, vectors };
}

/** One implicit QL step with Wilkinson's shift, on the rows from `first` to `last`. */
function sweep({ diagonal: d, beside: e, vectors }: Tridiagonal, first: number, last: number): void {
  const ratio = (d[first + 1] - d[first]) / (2 * e[first]);
  let g = d[last] - d[first] + e[first] / (ratio + (ratio < 0 ? -1 : 1) * Math.hypot(ratio, 1));
  let [sin, cos, shift] = [1, 1, 0];
  for (let row = last - 1; row >= first; row--) {
    const [f, b] = [sin * e[row], cos * e[row]];
    const radius = Math.hypot(f, g);
    e[row + 1] = radius;
    if (radius === 0) {
      d[row + 1] -= shift;
      e[last] = 0;
      return;
    }
    [sin, cos] = [f / radius, g / radius];
    g = d[row + 1] - shift;
    const r = (d[row] - g) * sin + 2 * cos * b;
    shift = sin * r;
    d[row + 1] = g + shift;
    g = cos * r - b;
    const [one, next] = [vectors[row], vectors[row + 1]];
    for (let at = 0; at < one.length; at++) {
      const kept = next[at];
      next[at] = sin * one[at] + cos * kept;
      one[at] = cos * one[at] - sin * kept;
    }
  }
  d[first] -= shift;
  e[first] = g;
  e[last] = 0;
}

/** Of a finite Hermitian matrix, in rising order. The vectors are orthonormal. */
export function eigenpairs(matrix: Matrix): { value: number; vector: Vector }[] {
  const unit =
    Math.max(...matrix.map((column) => column.reduce((most, part) => Math.max(most, Math.abs(part)), 0))) || 1;
  const form = tridiagonalised(matrix.map((column) => column.map((part) => part / unit)));
  const { diagonal, beside, vectors } = form;
  const couples = (row: number): boolean =>
    Math.abs(beside[row]) >
    (Number.EPSILON / 2) * (Math.abs(diagonal[row]) + Math.abs(diagonal[row + 1]) + Number.EPSILON);
  for (let first = 0; first < diagonal.length; first++) {
    while (couples(first)) {
      let last = first + 1;
      while (couples(last)) last++;
      sweep(form, first, last);
    }
  }
  return vectors.map((vector, index) => ({ value: unit * diagonal[index], vector })).sort((a, b) => a.value - b.value);
}
