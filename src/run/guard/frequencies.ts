// The frequencies in a field, from its values at successive steps: Gauss's rule for its spectrum, by Lanczos's method.

export interface Mode {
  /** A step multiplies it by exp(-i turn). */
  turn: number;
  /** Its share of the mass. */
  share: number;
}

/** Interleaved complex numbers. */
type Vector = readonly number[];

const JACOBI_SWEEPS = 6;
/** A spread of the turns below this is rounding. */
const NO_SPREAD = 1e-12;

function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The sum of the vectors, each times a complex factor. */
function combine(vectors: readonly Vector[], factors: Vector): number[] {
  const sum = vectors[0].map(() => 0);
  for (const [index, vector] of vectors.entries()) {
    const [re, im] = [factors[2 * index], factors[2 * index + 1]];
    for (let at = 0; at < sum.length; at += 2) {
      sum[at] += re * vector[at] - im * vector[at + 1];
      sum[at + 1] += re * vector[at + 1] + im * vector[at];
    }
  }
  return sum;
}

/**
 * v, X v, X^2 v and so on, where X multiplies a mode by 2 tan(its turn - `mean`)/2. They are the means and differences of
 * the levels, once those are turned back.
 */
function powersOf(levels: readonly Vector[], mean: number): Vector[] {
  const [cos, sin] = [Math.cos(mean), Math.sin(mean)];
  const neighbours = (row: readonly Vector[], factors: Vector): Vector[] =>
    row.slice(1).map((later, index) => combine([row[index], later], factors));
  let rows = [levels];
  while (rows[0].length > 1) {
    const differences = neighbours(rows[rows.length - 1], [0, -1, -sin, cos]);
    rows = [...rows.map((row) => neighbours(row, [1 / 2, 0, cos / 2, sin / 2])), differences];
  }
  return rows.map(([vector]) => vector);
}

/** X in the orthonormal polynomials of itself. A polynomial is the list of its coefficients. */
function jacobiMatrix(powers: readonly Vector[]): number[][] {
  const gram = powers.map((a) => powers.map((b) => dot(a, b)));
  const product = (p: Vector, q: Vector): number => p.reduce((sum, value, i) => sum + value * dot(q, gram[i]), 0);
  const basis: number[][] = [];
  const [diagonal, beside]: number[][] = [[], []];
  for (let next = [1]; basis.length + 1 < powers.length; ) {
    const norm = Math.sqrt(product(next, next));
    if (!(norm > (basis.length > 0 ? NO_SPREAD : 0))) break;
    const latest = next.map((value) => value / norm);
    basis.push(latest);
    next = [0, ...latest];
    diagonal.push(product(next, latest));
    beside.push(norm);
    for (const earlier of basis) {
      const overlap = product(next, earlier);
      next = next.map((value, index) => value - overlap * (earlier[index] ?? 0));
    }
  }
  return diagonal.map((_, i) =>
    diagonal.map((value, j) => (i === j ? value : Math.abs(i - j) === 1 ? beside[Math.max(i, j)] : 0)),
  );
}

/** Makes a symmetric matrix diagonal by Jacobi's rotations, and gives the first entry of each eigenvector. */
function diagonalise(matrix: number[][]): number[] {
  const firsts = matrix.map((_, index): number => (index === 0 ? 1 : 0));
  for (let sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
    for (let q = 1; q < matrix.length; q++) {
      for (let p = 0; p < q; p++) {
        const angle = Math.atan((2 * matrix[p][q]) / (matrix[p][p] - matrix[q][q])) / 2 || 0;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (const row of [...matrix, firsts]) {
          const old = row[p];
          row[p] = cos * old + sin * row[q];
          row[q] = cos * row[q] - sin * old;
        }
        for (let column = 0; column < matrix.length; column++) {
          const old = matrix[p][column];
          matrix[p][column] = cos * old + sin * matrix[q][column];
          matrix[q][column] = cos * matrix[q][column] - sin * old;
        }
      }
    }
  }
  return firsts;
}

/** One mode fewer than there are levels, at most. Their mean turn is taken to be within half a turn of `expected`. */
export function modesOf(levels: readonly Vector[], expected: number): Mode[] {
  if (levels.length < 2) return [];
  const [first, second] = levels;
  const angle = Math.atan2(dot(first, combine([second], [0, 1])), dot(first, second));
  const mean = angle + 2 * Math.PI * Math.round((expected - angle) / (2 * Math.PI));
  const matrix = jacobiMatrix(powersOf(levels, mean));
  return diagonalise(matrix).map((entry, index) => ({
    turn: mean + 2 * Math.atan(matrix[index][index] / 2),
    share: entry ** 2,
  }));
}
