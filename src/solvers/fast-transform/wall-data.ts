import type { Address } from "../../backend/memory.js";
import { type Complex, negate, ZERO } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import { neighbourOf } from "../../operators/differences/neighbours.js";
import type { Team } from "../../parallel/team.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { matrixWeights, storeWeights } from "../plane/weights.js";

/** Turns a system with Dirichlet values into one with zero walls, and back. */
export interface WallData {
  /** Collective. Puts the values on the walls of a field aside. */
  save(solution: Field): void;
  /** Moves their part of K v to some rows of the right side. */
  lift(rightSide: Field, from: number, to: number): void;
  /** Puts back the walls of a row of unknowns, and a wall row next to it. */
  restore(solution: Field, row: number): void;
}

/** A factory, for a constant W. */
export function createWallData(team: Team, system: ImplicitSystem, potential: Complex): WallData {
  const { copy } = team.kernels("vector");
  const { apply3 } = team.kernels("stencil");
  const [x, y] = system.axes;
  const [columns, rows] = system.axes.map(unknownsOf);
  const [, alongX, alongY, corner] = matrixWeights(system, potential).map(negate);
  // A wall acts on the line next to it through three points. The corners count with the wall rows.
  const rowWeights = storeWeights(team, [alongY, corner, ZERO, ZERO]);
  const columnWeights = storeWeights(team, [alongX, corner, ZERO, ZERO]);
  const [wallColumns, wallRows] = [
    [x, y],
    [y, x],
  ].map(([across, along]) =>
    (across.boundary === "dirichlet" ? [0, across.intervals] : []).map((index) => ({
      index,
      inside: index === 0 ? 1 : index - 1,
      values: team.allocate(along.points * COMPLEX_BYTES),
    })),
  );

  function addLoad(
    target: Address,
    wall: Address,
    weights: Address,
    before: number,
    after: number,
    count: number,
  ): void {
    apply3(target, target, wall, wall, wall, before * COMPLEX_BYTES, after * COMPLEX_BYTES, weights, count);
  }

  return {
    save(solution) {
      const { from, to } = team.strip(y.points);
      for (const { index, values } of wallRows) {
        if (index >= from && index < to) copy(values, pointAddress(solution, index), x.points * COMPLEX_BYTES);
      }
      for (const { index, values } of wallColumns) {
        for (let row = Math.max(from, rows.from); row < Math.min(to, rows.to); row++) {
          copy(values + row * COMPLEX_BYTES, pointAddress(solution, row, index), COMPLEX_BYTES);
        }
      }
      team.barrier();
    },

    lift(rightSide, from, to) {
      for (const { inside, values } of wallRows) {
        if (inside < from || inside >= to) continue;
        const first = columns.from;
        const [before, after] = [neighbourOf(x, first, -1) - first, neighbourOf(x, columns.to - 1, 1) - first];
        const wall = values + first * COMPLEX_BYTES;
        addLoad(pointAddress(rightSide, inside, first), wall, rowWeights, before, after, columns.to - first);
      }
      for (const { inside, values } of wallColumns) {
        for (let row = from; row < to; row++) {
          const [before, after] = [neighbourOf(y, row, -1) - row, neighbourOf(y, row, 1) - row];
          addLoad(pointAddress(rightSide, row, inside), values + row * COMPLEX_BYTES, columnWeights, before, after, 1);
        }
      }
    },

    restore(solution, row) {
      for (const { index, values } of wallColumns) {
        copy(pointAddress(solution, row, index), values + row * COMPLEX_BYTES, COMPLEX_BYTES);
      }
      for (const { index, inside, values } of wallRows) {
        if (inside === row) copy(pointAddress(solution, index), values, x.points * COMPLEX_BYTES);
      }
    },
  };
}
