// Local Fourier analysis of the V(1,1) cycle for K = M - i (r/2) h^2 A on an infinite grid (Gaspar et al. 2014, 4.2).
// A cycle mixes only those waves that look alike on its coarsest grid, so for each frequency there it is a small matrix.

import { Matrix } from "ml-matrix";
import { type Complex, divide } from "../../complex.js";
import type { ImplicitSystem } from "../../solvers/implicit-system.js";
import { COLOURS } from "../../solvers/multigrid/smoother.js";

export interface CycleSetting {
  /** r = a dt / h^2 */
  ratio: number;
  space: ImplicitSystem["space"];
  grids: number;
  dimensions: number;
}

type Tuple = readonly number[];

const ONE: Complex = { re: 1, im: 0 };
const SAMPLES = 5;
const REFINEMENTS = 3;
const SQUARINGS = 10;

const product = (values: Tuple): number => values.reduce((total, value) => total * value, 1);
const sum = (values: Tuple): number => values.reduce((total, value) => total + value, 0);

/** All tuples of whole numbers below `count`. */
function tuples(count: number, length: number): Tuple[] {
  const digit = (index: number, place: number): number => Math.floor(index / count ** place) % count;
  return Array.from({ length: count ** length }, (_, index) => Array.from({ length }, (_, at) => digit(index, at)));
}

/** In 3D, the red parities and then the black ones. */
function coloursOf(dimensions: number): readonly Tuple[] {
  return dimensions === 2 ? COLOURS : tuples(2, dimensions).sort((a, b) => (sum(a) % 2) - (sum(b) % 2));
}

/** The library is real, so each complex entry becomes a block of two by two. */
function complexMatrix(
  rows: number,
  columns: number,
  entry: (row: number, column: number) => Complex | number,
): Matrix {
  const matrix = new Matrix(2 * rows, 2 * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const value = entry(row, column);
      const { re, im } = typeof value === "number" ? { re: value, im: 0 } : value;
      matrix.set(2 * row, 2 * column, re).set(2 * row, 2 * column + 1, -im);
      matrix.set(2 * row + 1, 2 * column, im).set(2 * row + 1, 2 * column + 1, re);
    }
  }
  return matrix;
}

function diagonal(values: readonly Complex[]): Matrix {
  return complexMatrix(values.length, values.length, (row, column) => (row === column ? values[row] : 0));
}

/** The eigenvalue of K for the wave with these phases per interval. */
function symbolOf({ ratio, space }: CycleSetting, phases: Tuple): Complex {
  const curvatures = phases.map((phase) => 4 * Math.sin(phase / 2) ** 2);
  const masses = curvatures.map((curvature) => (space === "compact" ? 1 - curvature / 12 : 1));
  const kinetic = sum(curvatures.map((curvature, axis) => curvature / masses[axis]));
  return { re: product(masses), im: (ratio / 2) * product(masses) * kinetic };
}

/** The waves of the finest of `grids` levels that have the given phases on the coarsest. */
function wavesOf(
  setting: CycleSetting,
  coarsest: Tuple,
): { count: number; waves: Tuple[]; phases: Tuple[]; symbols: Complex[] } {
  const count = 2 ** (setting.grids - 1);
  const waves = tuples(count, setting.dimensions);
  const phases = waves.map((wave) => wave.map((index, axis) => (coarsest[axis] + 2 * Math.PI * index) / count));
  return { count, waves, phases, symbols: phases.map((wave) => symbolOf(setting, wave)) };
}

/** What one cycle does to the error. On a single grid the solve is exact. */
function cycleMatrix(setting: CycleSetting, coarsest: Tuple): Matrix {
  if (setting.grids === 1) return Matrix.zeros(2, 2);
  const { count, waves, phases, symbols } = wavesOf(setting, coarsest);
  const size = waves.length;
  const half = count / 2;

  // Each cosine has the mean 0, which is also its value at a quarter turn.
  const centre = symbolOf(
    setting,
    coarsest.map(() => Math.PI / 2),
  );
  const jacobi = symbols.map((symbol) => divide(symbol, centre));
  // Keeping the points of one parity turns a wave into itself and the wave half a turn away.
  const share = (offset: number, parity: number): number =>
    offset === 0 ? 1 / 2 : offset === half ? 1 / 2 - parity : 0;
  const sweep = coloursOf(setting.dimensions)
    .map((colour) =>
      complexMatrix(size, size, (to, from) => {
        const weight = product(
          colour.map((parity, axis) => share(Math.abs(waves[to][axis] - waves[from][axis]), parity)),
        );
        return { re: Number(to === from) - weight * jacobi[from].re, im: -weight * jacobi[from].im };
      }),
    )
    .reduce((earlier, colour) => colour.mmul(earlier));

  const coarser: CycleSetting = { ...setting, ratio: setting.ratio / 4, space: "central", grids: setting.grids - 1 };
  const coarse = wavesOf(coarser, coarsest);
  const restriction = complexMatrix(coarse.waves.length, size, (to, from) =>
    product(
      phases[from].map((phase, axis) =>
        waves[from][axis] % half === coarse.waves[to][axis] ? Math.cos(phase / 2) ** 2 : 0,
      ),
    ),
  );
  const coarseSolve = Matrix.eye(restriction.rows)
    .sub(cycleMatrix(coarser, coarsest))
    .mmul(diagonal(coarse.symbols.map((symbol) => divide(ONE, symbol))));
  const correction = restriction.transpose().mmul(coarseSolve.mmul(restriction.mmul(diagonal(symbols))));
  return sweep.mmul(Matrix.eye(2 * size).sub(correction)).mmul(sweep);
}

/**
 * As the limit of |A^n|^(1/n). The library's QR iteration has no bound on its steps, and these matrices have the
 * repeated eigenvalues that can trap it.
 */
function spectralRadius(matrix: Matrix): number {
  let power = matrix;
  let logarithm = 0;
  for (let squaring = 0; squaring <= SQUARINGS; squaring++) {
    if (squaring > 0) power = power.mmul(power);
    const norm = power.norm();
    if (norm === 0) return 0;
    power.div(norm);
    logarithm += Math.log(norm) / 2 ** squaring;
  }
  return Math.exp(logarithm);
}

/** The largest spectral radius over all frequencies: sampled, and then sought more finely around the best. */
export function predictedContraction(setting: CycleSetting): number {
  let step = Math.PI / SAMPLES;
  let best = { phases: [] as Tuple, radius: -1 };
  function tryPhases(phases: Tuple): void {
    const radius = spectralRadius(cycleMatrix(setting, phases));
    if (radius > best.radius) best = { phases, radius };
  }
  // The radius is even in each phase and has the period 2 pi.
  for (const sample of tuples(SAMPLES + 1, setting.dimensions)) tryPhases(sample.map((index) => index * step));
  for (let refinement = 0; refinement < REFINEMENTS; refinement++) {
    step /= 2;
    const { phases } = best;
    for (const move of tuples(3, setting.dimensions))
      tryPhases(phases.map((phase, axis) => phase + (move[axis] - 1) * step));
  }
  return best.radius;
}
