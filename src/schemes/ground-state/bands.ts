// The energy of a plane wave: the eigenvalues of the matrix of symbols, along the axes and the diagonals of Fourier space.

import { add, type Complex, ZERO } from "../../complex.js";
import { symbolsOf } from "../../equation/analysis/symbols.js";
import { isMatrix } from "../../equation/features.js";
import { kineticRates } from "../../equation/scales.js";
import { inputError } from "../../errors.js";
import { coefficientAt } from "../../problem/components.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import type { Formula } from "../../problem/formula/expression.js";
import { namedWaveVector } from "../../problem/formula/variables.js";
import type { Axis, Coefficient, Problem } from "../../problem/problem.js";
import { eigenpairs, type Matrix, type Vector } from "../../solvers/dense.js";

export interface PlaneWave {
  /** By axis. */
  k: readonly number[];
  /** The components' shares. */
  amplitudes: Vector;
}

/** All at t = 0, and for the equation times `sign`. */
export interface Bands {
  /** -1 if the energy has a greatest value, and no least. */
  sign: number;
  /** By component: the least value of its own symbol. */
  floors: readonly number[];
  /** How far the couplings through derivatives take a wave below that. */
  depth: number;
  /** The kinetic energy of half a wave along the longest side, and of the grid's shortest wave. */
  lowestMode: number;
  topKinetic: number;
  /** The wave of least energy and the opposite one, unless that is at k = 0. */
  waves: readonly PlaneWave[];
}

export const atStart = (coefficient: Coefficient = 0): number => coefficientAt(coefficient, 0);

const lengthOf = ({ from, to }: Axis): number => to - from;
/** Along a direction the modes are taken one by one up to this number, and then in steps of its inverse. */
const DENSE_MODES = 32;

function valueAt(symbol: Formula | undefined, k: readonly number[]): Complex {
  return symbol ? evaluate(symbol.tree, { ...namedWaveVector(k), t: 0 }) : ZERO;
}

/** `constant` is added to it. */
function symbolsAt(
  { equation: { byComponent } }: Problem,
  k: readonly number[],
  sign: number,
  constant?: Matrix,
): Matrix {
  const squared = k.reduce((sum, part) => sum + part * part, 0);
  return byComponent.map((_, n) => {
    const column = byComponent.flatMap(({ kinetic, dispersion, spectralCouplings = [] }, m) => {
      const own = m === n ? [{ re: atStart(kinetic) * squared, im: 0 }, valueAt(dispersion, k)] : [];
      const coupled = spectralCouplings.filter(({ component }) => component === n);
      const { re, im } = [...own, ...coupled.map(({ symbol }) => valueAt(symbol, k))].reduce(add, ZERO);
      return [re, im];
    });
    return Float64Array.from(column, (part, at) => sign * (part + (constant?.[n][at] ?? 0)));
  });
}

/** A pointwise linear coupling, in the middle of the box. It moves the minimum of a band, as Raman beams do. */
function couplingMatrix({ axes, equation: { components, byComponent } }: Problem): Matrix {
  const middle = Object.fromEntries(axes.map(({ name, from, to }) => [name, (from + to) / 2]));
  return components.map((source) => {
    const point = { ...middle, t: 0, ...Object.fromEntries(components.map((name) => [name, Number(name === source)])) };
    const entries = byComponent.map(({ coupling }) =>
      coupling && isMatrix(coupling, components) ? evaluate(coupling.tree, point) : ZERO,
    );
    return Float64Array.from(
      entries.flatMap(({ re, im }) => [re, im]),
      (part) => (Number.isFinite(part) ? part : 0),
    );
  });
}

/** Wave vectors of the grid, from k = 0 outwards along each direction. */
function raysOf(axes: readonly Axis[]): number[][][] {
  const steps = axes.map((axis) => ((axis.boundary === "periodic" ? 2 : 1) * Math.PI) / lengthOf(axis));
  const directions = axes.reduce<number[][]>(
    (list, { boundary }) =>
      list.flatMap((start) => (boundary === "periodic" ? [0, 1, -1] : [0, 1]).map((part) => [...start, part])),
    [[]],
  );
  return directions.slice(1).map((direction) => {
    const along = [...axes.keys()].filter((axis) => direction[axis] !== 0);
    const step = Math.min(...along.map((axis) => steps[axis]));
    const last = Math.floor(Math.min(...along.map((axis) => Math.PI / axes[axis].spacing)) / step + 1e-9);
    const modes = [0];
    for (let mode = 1; mode < last; mode += Math.ceil(mode / DENSE_MODES)) modes.push(mode);
    return [...modes, last].map((mode) =>
      direction.map((part, axis) => part * steps[axis] * Math.round((mode * step) / steps[axis])),
    );
  });
}

const isAllFinite = (matrix: Matrix): boolean => matrix.every((column) => column.every(Number.isFinite));
/** A symbol that is not finite is refused when the formulas are checked. */
const lowestOf = (matrix: Matrix): { value: number; vector: Vector } =>
  isAllFinite(matrix) ? eigenpairs(matrix)[0] : { value: Infinity, vector: matrix[0] };

function lowestWave(
  problem: Problem,
  waves: readonly number[][],
  sign: number,
  constant?: Matrix,
): { k: number[]; value: number } {
  const values = waves.map((k) => lowestOf(symbolsAt(problem, k, sign, constant)).value);
  // Of waves that only rounding sets apart, the first.
  const least = Math.min(...values);
  const index = Math.max(
    0,
    values.findIndex((value) => value <= least + 1e-12 * Math.abs(least)),
  );
  return { k: waves[index], value: least };
}

/** Whether the energy is least at the grid's shortest wave, and goes on falling beyond. */
function fallsForEver(problem: Problem, rays: number[][][], sign: number): boolean {
  const { k, value } = lowestWave(problem, rays.flat(), sign);
  const beyond = [2, 4].map(
    (factor) =>
      lowestOf(
        symbolsAt(
          problem,
          k.map((part) => factor * part),
          sign,
        ),
      ).value,
  );
  return rays.some((ray) => ray.at(-1) === k) && beyond[1] < beyond[0] && beyond[0] < value;
}

function signOf(problem: Problem, rays: number[][][], symbolKey: string | undefined): number {
  const kinetic = problem.equation.byComponent.map((terms) => atStart(terms.kinetic));
  const usual = kinetic.some((a) => a < 0) ? -1 : 1;
  if (!symbolKey) {
    if (kinetic.every((a) => usual * a >= 0)) return usual;
    throw inputError(
      "equation.kinetic",
      "with both signs among the components, the energy has neither a least nor a greatest value. Give all one sign.",
    );
  }
  const sign = [usual, -usual].find((each) => !fallsForEver(problem, rays, each));
  if (sign) return sign;
  throw inputError(
    symbolKey,
    "the energy of a wave falls all the way to the grid's shortest wave and beyond, so there is no ground state. The highest power of k must be even, with one sign in all components. If it is, raise grid.intervals.",
  );
}

/** Throws an `inputError` if the energy of the waves has no bound, or does not depend on k. */
export function bandsOf(problem: Problem): Bands {
  const { axes, equation } = problem;
  const { byComponent } = equation;
  const [symbol] = symbolsOf(problem);
  const rays = symbol ? raysOf(axes) : [];
  const sign = signOf(problem, rays, symbol?.key);
  const { slowest, fastest } = kineticRates(problem);
  const bands: Bands = {
    sign,
    floors: byComponent.map(() => 0),
    depth: 0,
    lowestMode: slowest,
    topKinetic: fastest,
    waves: [],
  };
  if (symbol) Object.assign(bands, measured(problem, rays, bands));
  if (!(bands.lowestMode > 0)) throw inputError("equation.kinetic", "a ground state needs a value other than 0.");
  return bands;
}

function measured(problem: Problem, rays: number[][][], { sign, lowestMode, topKinetic }: Bands): Omit<Bands, "sign"> {
  const waves = rays.flat();
  const matrices = waves.map((k) => symbolsAt(problem, k, sign)).filter(isAllFinite);
  const own = problem.equation.components.map((_, m) => matrices.map((matrix) => matrix[m][2 * m]));
  const floors = own.map((values) => Math.min(...values));
  const rises = own.flatMap((values, m) => values.map((value) => value - floors[m]));
  const top = Math.max(...rises);
  const coupling = couplingMatrix(problem);
  const { k } = lowestWave(problem, waves, sign, coupling);
  const opposite = k.map((part) => -part);
  return {
    floors,
    depth: Math.max(0, Math.min(...floors) - lowestWave(problem, waves, sign).value),
    lowestMode: lowestMode || (top > 0 ? Math.min(...rises.filter((rise) => rise > Number.EPSILON * top)) : 0),
    topKinetic: Math.max(topKinetic, top),
    waves: (k.some(Boolean) ? [k, opposite] : []).map((each) => ({
      k: each,
      amplitudes: lowestOf(symbolsAt(problem, each, sign, coupling)).vector,
    })),
  };
}
