// The matrix S(k, t) of the dispersions and the couplings in Fourier space.
import { abs, add, type Complex, scale, subtract, ZERO } from "../../complex.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Formula } from "../../problem/formula/expression.js";
import { namedWaveVector } from "../../problem/formula/variables.js";
import type { Axis, Problem } from "../../problem/problem.js";
import { createDraw, type Site, type Values } from "./trials.js";

type Matrix = Complex[][];

const WAVE_VECTORS = 10;
const ROUNDING = 1e-10;

/** From the box's longest wave to the grid's shortest, in all directions. */
export function waveVectorsOf(axes: readonly Axis[]): Values[] {
  const draw = createDraw();
  return Array.from({ length: 2 * WAVE_VECTORS }, (_, index) => {
    const height = Math.floor(index / 2) / (WAVE_VECTORS - 1);
    const along = axes.map(({ from, to, intervals }, axis) => {
      const share = axis === 0 ? (-1) ** index * (0.95 + draw() / 20) : draw();
      return (share * Math.PI * intervals ** height) / (to - from);
    });
    return namedWaveVector(along);
  });
}

export const symbolsOf = ({ equation }: Problem): Formula[] =>
  equation.byComponent.flatMap(({ dispersion, spectralCouplings = [] }) => [
    ...(dispersion ? [dispersion] : []),
    ...spectralCouplings.map(({ symbol }) => symbol),
  ]);

function matrixAt({ equation: { byComponent } }: Problem, { place, formOf }: Site, values: Values): Matrix {
  const of = (formula: Formula | undefined): Complex =>
    formula ? evaluate(formOf(formula.tree), { ...place, ...values }) : ZERO;
  return byComponent.map(({ dispersion, spectralCouplings = [] }, m) =>
    byComponent.map((_, n) =>
      add(of(spectralCouplings.find(({ component }) => component === n)?.symbol), m === n ? of(dispersion) : ZERO),
    ),
  );
}

const skewPartOf = (matrix: Matrix): Matrix =>
  matrix.map((row, m) =>
    row.map((entry, n) => scale(subtract(entry, { re: matrix[n][m].re, im: -matrix[n][m].im }), 1 / 2)),
  );

export interface Skew {
  /** The part of S that is not Hermitian, at the longest wave. It counts as pointwise, since a pointwise term may cancel it. */
  constant: Matrix;
  /** The entries in which that part varies with k. */
  varying: [row: number, column: number][];
}

/** `values` are those of the noises. */
export function skewAt(problem: Problem, site: Site, values: Values): Skew {
  const matrices = waveVectorsOf(problem.axes).map((wave) => matrixAt(problem, site, { ...values, ...wave }));
  const skews = matrices.map(skewPartOf);
  const [first] = matrices;
  const isFelt = (value: Complex, matrix: Matrix, m: number, n: number): boolean =>
    abs(value) > ROUNDING * (abs(matrix[m][n]) + abs(matrix[n][m]) + abs(first[m][n]) + abs(first[n][m]));
  const constant = skews[0].map((row, m) => row.map((entry, n) => (isFelt(entry, first, m, n) ? entry : ZERO)));
  const entries = first.flatMap((row, m) => row.map((_, n): [number, number] => [m, n]));
  const varying = entries.filter(([m, n]) =>
    skews.some((skew, index) => isFelt(subtract(skew[m][n], skews[0][m][n]), matrices[index], m, n)),
  );
  return { constant, varying };
}
