import type { Address } from "../parallel/memory.js";
import type { Strip } from "../parallel/strips.js";
import type { Team } from "../parallel/team.js";
import { add, type Complex, multiply } from "../problem/formula/complex.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "./field.js";
import { type ImplicitSystem, unknownsOf } from "./implicit-system.js";
import { forEachSegment, SEGMENT_POINTS } from "./mesh.js";
import { neighbourOf } from "./neighbours.js";
import { ONE, stencilPoints, storeWeights, WEIGHTS_BYTES, weightsOf, ZERO } from "./stencil-weights.js";

/** The operator  u -> base + M((mass + potential W) u + source S) + laplacian A u. An absent factor is zero. */
export interface Factors {
  mass?: Complex;
  potential?: Complex;
  laplacian?: Complex;
  source?: Complex;
}

export interface Extras {
  /** S */
  source?: Field;
  /** May be the target. */
  base?: Field;
}

/** It reads wall points, and leaves the target's Dirichlet points alone. The target is neither u nor S. */
export interface Form {
  /** Collective. */
  apply(target: Field, u: Field, extras?: Extras): void;
  /** In 2D: the rows `from` to `to` of the target. Not collective. */
  rows(target: Field, u: Field, from: number, to: number, extras?: Extras): void;
}

/** The matrices of an `ImplicitSystem`, applied as by `Form.apply`. */
export interface StencilOperator {
  /** (2M - K) u - 2 i s M S: the right side of a Crank-Nicolson step. */
  rightSide(target: Field, u: Field, source?: Field): void;
  /** K u */
  matrix(target: Field, u: Field): void;
  /** M u */
  mass(target: Field, u: Field): void;
  /** A u */
  laplacian(target: Field, u: Field): void;
  /** A factory for any other combination. */
  form(factors: Factors): Form;
}

/** The factors of K, or of -K. */
export function matrixFactors({ kinetic, weight }: ImplicitSystem, sign: 1 | -1 = 1): Factors {
  return {
    mass: { re: sign, im: 0 },
    potential: { re: 0, im: sign * weight },
    laplacian: { re: 0, im: -sign * kinetic * weight },
  };
}

/** The factors of the right side of a Crank-Nicolson step. */
export function rightSideFactors(system: ImplicitSystem): Factors {
  return { ...matrixFactors(system, -1), mass: ONE, source: { re: 0, im: -2 * system.weight } };
}

/** A factory. In 1D, any boundary; in 2D, Dirichlet or periodic axes. */
export function createForm(team: Team, system: ImplicitSystem, factors: Factors): Form {
  const { products } = team.kernels("stencil");
  const apply = team.kernels("stencil")[`apply${stencilPoints(system)}`];
  const { axes, potential, space } = system;
  const [x, y] = axes;
  const { mass = ZERO, potential: p = ZERO, laplacian = ZERO, source: q = ZERO } = factors;
  const varying = potential.kind === "field" && factors.potential ? potential : undefined;
  const constantMass = potential.kind === "constant" ? add(mass, multiply(p, potential)) : mass;
  const weights = storeWeights(team, weightsOf(system, constantMass, laplacian), weightsOf(system, ONE, ZERO));
  const massWeights = weights + WEIGHTS_BYTES;
  const columns = unknownsOf(x);
  const rows = y ? unknownsOf(y) : { from: 0, to: 1 };
  // M acts on the products, so those of three rows are kept, each with its two outer neighbours.
  const productBytes = ((y ? x.points : SEGMENT_POINTS) + 2) * COMPLEX_BYTES;
  const productRows = team.scratch(3 * productBytes) + COMPLEX_BYTES;
  const productsOf = (row: number): Address => productRows + ((row + 3) % 3) * productBytes;
  const beside = (row: number, step: 1 | -1): number => (y ? neighbourOf(y, row, step) : 0);

  function run(target: Field, u: Field, { source, base }: Extras, strip: Strip, { from, to }: Strip): void {
    const count = to - from;
    if (count <= 0) return;
    const [left, right] = [neighbourOf(x, from, -1), neighbourOf(x, to - 1, 1)];
    const at = (field: Field | undefined, row: number, column = from): Address =>
      field ? pointAddress(field, row, column) : 0;
    const addProducts = (sum: Address, start: Address, row: number, column: number, length: number): void => {
      const [re, im] = [at(varying?.re, row, column), at(varying?.im, row, column)];
      products(sum, start, p.re, p.im, re, im, at(u, row, column), q.re, q.im, at(source, row, column), length);
    };
    const keepProducts = (slot: number, row: number): void => {
      addProducts(productsOf(slot) - COMPLEX_BYTES, 0, row, left, 1);
      addProducts(productsOf(slot), 0, row, from, count);
      addProducts(productsOf(slot) + count * COMPLEX_BYTES, 0, row, right, 1);
    };
    const [before, after] = [(left - from) * COMPLEX_BYTES, (right - from) * COMPLEX_BYTES];

    for (let row = strip.from; row < strip.to; row++) {
      const [sum, below, above] = [at(target, row), beside(row, -1), beside(row, 1)];
      apply(sum, at(base, row), at(u, row), at(u, below), at(u, above), before, after, weights, count);
      if (!varying && !source) continue;
      if (space === "central") {
        addProducts(sum, sum, row, from, count);
        continue;
      }
      if (row === strip.from) keepProducts(row, row);
      if (row === strip.from && y) keepProducts(row - 1, below);
      if (y) keepProducts(row + 1, above);
      const [here, lower, upper] = [productsOf(row), productsOf(row - 1), productsOf(row + 1)];
      apply(sum, sum, here, lower, upper, -COMPLEX_BYTES, count * COMPLEX_BYTES, massWeights, count);
    }
  }

  const within = (limits: Strip, from: number, to: number): Strip => ({
    from: Math.max(from, limits.from),
    to: Math.min(to, limits.to),
  });

  return {
    apply(target, u, extras = {}) {
      if (y) {
        const { from, to } = team.strip(y.points);
        run(target, u, extras, within(rows, from, to), columns);
      } else {
        forEachSegment(team, u, ({ start, count }) =>
          run(target, u, extras, rows, within(columns, start, start + count)),
        );
      }
      team.barrier();
    },
    rows: (target, u, from, to, extras = {}) => run(target, u, extras, within(rows, from, to), columns),
  };
}

/** A factory. */
export function createStencilOperator(team: Team, system: ImplicitSystem): StencilOperator {
  const form = (factors: Factors): Form => createForm(team, system, factors);
  const rightSide = form(rightSideFactors(system));
  return {
    rightSide: (target, u, source) => rightSide.apply(target, u, { source }),
    matrix: form(matrixFactors(system)).apply,
    mass: form({ mass: ONE }).apply,
    laplacian: form({ laplacian: ONE }).apply,
    form,
  };
}
