// The frequencies in a field, from its values at successive steps: Gauss's rule for its spectrum, by Lanczos's method.

export interface Mode {
  /** A step multiplies it by exp(-i turn). */
  turn: number;
  /** Its share of the mass. */
  share: number;
}

/** Interleaved complex numbers. */
type Vector = readonly number[];

export const LEVELS = 4;
const JACOBI_SWEEPS = 4;
/** A spread of the turns below this is rounding. */
const NO_SPREAD = 1e-12;

function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/**
 * The products of v, X v, X^2 v and X^3 v, where X multiplies a mode by 2 tan((its turn - `mean`)/2). Those are the means
 * and differences of the four levels, once they are turned back, and each difference has a factor i.
 */
function gramMatrix([a, b, c, d]: readonly Vector[], mean: number): number[][] {
  const [c1, c2, c3] = [1, 2, 3].map((steps) => Math.cos(steps * mean));
  const [s1, s2, s3] = [1, 2, 3].map((steps) => Math.sin(steps * mean));
  const powers: number[][] = [[], [], [], []];
  for (let at = 0; at < a.length; at += 2) {
    const bx = c1 * b[at] - s1 * b[at + 1];
    const by = c1 * b[at + 1] + s1 * b[at];
    const cx = c2 * c[at] - s2 * c[at + 1];
    const cy = c2 * c[at + 1] + s2 * c[at];
    const dx = c3 * d[at] - s3 * d[at + 1];
    const dy = c3 * d[at + 1] + s3 * d[at];
    powers[0].push((a[at] + 3 * (bx + cx) + dx) / 8, (a[at + 1] + 3 * (by + cy) + dy) / 8);
    powers[1].push((a[at + 1] + by - cy - dy) / 4, (dx + cx - bx - a[at]) / 4);
    powers[2].push((bx + cx - a[at] - dx) / 2, (by + cy - a[at + 1] - dy) / 2);
    powers[3].push(dy - a[at + 1] - 3 * (cy - by), a[at] - dx + 3 * (cx - bx));
  }
  return powers.map((p) => powers.map((q) => dot(p, q)));
}

/** X in the orthonormal polynomials of itself. A polynomial is the list of its coefficients. */
function jacobiMatrix(gram: readonly Vector[]): number[][] {
  const product = (p: Vector, q: Vector): number => p.reduce((sum, value, i) => sum + value * dot(q, gram[i]), 0);
  const basis: number[][] = [];
  const [diagonal, beside]: number[][] = [[], []];
  for (let next = [1]; basis.length + 1 < gram.length; ) {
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

/** At most three, from four levels. Their mean turn is taken to be within half a turn of `expected`. */
export function modesOf(levels: readonly Vector[], expected: number): Mode[] {
  if (levels.length < LEVELS) return [];
  const [first, second] = levels;
  const turned = second.map((_, at) => (at % 2 === 0 ? -second[at + 1] : second[at - 1]));
  const angle = Math.atan2(dot(first, turned), dot(first, second));
  const mean = angle + 2 * Math.PI * Math.round((expected - angle) / (2 * Math.PI));
  const matrix = jacobiMatrix(gramMatrix(levels, mean));
  return diagonalise(matrix).map((entry, index) => ({
    turn: mean + 2 * Math.atan(matrix[index][index] / 2),
    share: entry ** 2,
  }));
}
