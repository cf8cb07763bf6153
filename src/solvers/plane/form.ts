import type { Address } from "../../backend/memory.js";
import { add, type Complex, multiply, ONE, ZERO } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { neighbourOf } from "../../operators/differences/neighbours.js";
import type { Team } from "../../parallel/team.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { storeWeights, WEIGHTS_BYTES, weightsOf } from "./weights.js";

/** The operator  u -> base + M((mass + potential W) u + source S) + laplacian A u. */
interface Factors {
  mass: Complex;
  potential: Complex;
  laplacian: Complex;
  source: Complex;
}

interface Extras {
  /** S */
  source?: Field;
  /** May be the target. */
  base?: Field;
}

/** It reads wall points, and leaves the target's Dirichlet points alone. The target is neither u nor S. */
export interface Form {
  /** Collective. */
  apply(target: Field, u: Field, extras?: Extras): void;
  /** The rows `from` to `to` of the target. Not collective. */
  rows(target: Field, u: Field, from: number, to: number, extras?: Extras): void;
}

/** The factors of K, or of -K. */
export function matrixFactors({ kinetic, weight }: ImplicitSystem, sign: 1 | -1 = 1): Factors {
  return {
    mass: { re: sign, im: 0 },
    potential: { re: 0, im: sign * weight },
    laplacian: { re: 0, im: -sign * kinetic * weight },
    source: ZERO,
  };
}

/** The factors of the right side of a Crank-Nicolson step. */
export function rightSideFactors(system: ImplicitSystem): Factors {
  return { ...matrixFactors(system, -1), mass: ONE, source: { re: 0, im: -2 * system.weight } };
}

/** A factory. */
export function createForm(team: Team, system: ImplicitSystem, factors: Factors): Form {
  const { apply5, apply9, products } = team.kernels("stencil");
  const { axes, potential, space } = system;
  const [x, y] = axes;
  const { mass, potential: p, laplacian, source: q } = factors;
  const apply = space === "compact" ? apply9 : apply5;
  const varying = potential.kind === "field" ? potential : undefined;
  const constantMass = potential.kind === "constant" ? add(mass, multiply(p, potential)) : mass;
  const weights = storeWeights(team, weightsOf(system, constantMass, laplacian), weightsOf(system, ONE, ZERO));
  const massWeights = weights + WEIGHTS_BYTES;
  const [columns, unknownRows] = axes.map(unknownsOf);
  const count = columns.to - columns.from;
  const start = columns.from * COMPLEX_BYTES;
  const before = neighbourOf(x, columns.from, -1) * COMPLEX_BYTES - start;
  const after = neighbourOf(x, columns.to - 1, 1) * COMPLEX_BYTES - start;
  // M acts on the products, so those of three rows are kept.
  const productRows = team.scratch(3 * x.points * COMPLEX_BYTES);
  const productsOf = (row: number): Address => productRows + ((row + 3) % 3) * x.points * COMPLEX_BYTES;
  const at = (field: Field | undefined, row: number, column = columns.from): Address =>
    field ? pointAddress(field, row, column) : 0;

  function rows(target: Field, u: Field, from: number, to: number, { source, base }: Extras = {}): void {
    function addProducts(sum: Address, addend: Address, row: number, column: number, length: number): void {
      const [re, im] = [at(varying?.re, row, column), at(varying?.im, row, column)];
      products(sum, addend, p.re, p.im, re, im, at(u, row, column), q.re, q.im, at(source, row, column), length);
    }
    const keepProducts = (slot: number, row: number): void => addProducts(productsOf(slot), 0, row, 0, x.points);
    const first = Math.max(from, unknownRows.from);

    for (let row = first; row < Math.min(to, unknownRows.to); row++) {
      const [sum, below, above] = [at(target, row), neighbourOf(y, row, -1), neighbourOf(y, row, 1)];
      apply(sum, at(base, row), at(u, row), at(u, below), at(u, above), before, after, weights, count);
      if (!varying && !source) continue;
      if (space === "central") {
        addProducts(sum, sum, row, columns.from, count);
        continue;
      }
      if (row === first) {
        keepProducts(row - 1, below);
        keepProducts(row, row);
      }
      keepProducts(row + 1, above);
      const [here, lower, upper] = [productsOf(row) + start, productsOf(row - 1) + start, productsOf(row + 1) + start];
      apply(sum, sum, here, lower, upper, before, after, massWeights, count);
    }
  }

  return {
    apply(target, u, extras) {
      const { from, to } = team.strip(y.points);
      rows(target, u, from, to, extras);
      team.barrier();
    },
    rows,
  };
}
