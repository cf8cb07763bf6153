import type { Address } from "../../backend/memory.js";
import { ZERO } from "../../complex.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES } from "../../fields/field.js";
import { neighbourOf } from "../../operators/differences/neighbours.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { type ImplicitSolver, type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { matrixWeights, weightsOf } from "../plane/weights.js";

/** How the unknowns are numbered, and how far from the diagonal that puts a neighbour. */
interface Ordering {
  size: number;
  reach: number;
  numberOf(column: number, row: number): number;
}

/** A periodic axis is taken from both ends in turn, which keeps its seam near the diagonal. */
function placeOn({ boundary, points }: Axis, index: number): number {
  if (boundary !== "periodic") return index - 1;
  return 2 * index < points ? 2 * index : 2 * (points - index) - 1;
}

function orderingOf([x, y]: readonly Axis[]): Ordering {
  const [width, height] = [x, y].map(unknownsOf).map(({ from, to }) => to - from);
  const [hopX, hopY] = [x, y].map(({ boundary }) => (boundary === "periodic" ? 2 : 1));
  const [byRows, byColumns] = [hopY * width + hopX, hopX * height + hopY];
  const [strideX, strideY] = byRows <= byColumns ? [1, width] : [height, 1];
  return {
    size: width * height,
    reach: Math.min(byRows, byColumns),
    numberOf: (column, row) => placeOn(x, column) * strideX + placeOn(y, row) * strideY,
  };
}

function copyPoint(target: Float64Array, at: number, source: Float64Array, from: number): void {
  target[at] = source[from];
  target[at + 1] = source[from + 1];
}

export function bandBytes(axes: readonly Axis[]): number {
  const { size, reach } = orderingOf(axes);
  return size * (2 * reach + 1) * COMPLEX_BYTES;
}

/**
 * A factory. Banded elimination by the leading thread, for zero walls. It needs no pivoting while K has a positive real
 * part, and its errors would only slow the iteration around it. `band` has room for `bandBytes`, and holds the factors
 * from one update to the next.
 */
export function createBandSolver(team: Team, system: ImplicitSystem, band: Address): ImplicitSolver {
  const { eliminate, substitute } = team.kernels("band");
  const { axes, potential } = system;
  const [x, y] = axes;
  const [columns, rows] = axes.map(unknownsOf);
  const { size, reach, numberOf } = orderingOf(axes);
  const vector = team.allocate(size * COMPLEX_BYTES);
  const matrix = matrixWeights(system, potential.kind === "constant" ? potential : ZERO);
  const mass = weightsOf(system, { re: system.weight, im: 0 }, ZERO);

  function forEachUnknown(visit: (column: number, row: number) => void): void {
    for (let row = rows.from; row < rows.to; row++) {
      for (let column = columns.from; column < columns.to; column++) visit(column, row);
    }
  }

  function viewOf(field: Field): Float64Array {
    return team.doubles(field.address, ((field.rows - 1) * field.stride + field.width * field.pointBytes) / REAL_BYTES);
  }

  const indexIn = (field: Field, column: number, row: number): number =>
    (row * field.stride + column * field.pointBytes) / REAL_BYTES;

  function reader(field: Field | undefined): (column: number, row: number) => number {
    if (!field) return () => 0;
    const values = viewOf(field);
    return (column, row) => values[indexIn(field, column, row)];
  }

  function assemble(): void {
    const entries = team.doubles(band, bandBytes(axes) / REAL_BYTES).fill(0);
    const varying = potential.kind === "field" ? potential : undefined;
    const [re, im] = [varying?.re, varying?.im].map(reader);
    forEachUnknown((column, row) => {
      const equation = numberOf(column, row);
      for (const down of [-1, 0, 1] as const) {
        for (const across of [-1, 0, 1] as const) {
          const j = across === 0 ? column : neighbourOf(x, column, across);
          const k = down === 0 ? row : neighbourOf(y, row, down);
          if (j < columns.from || j >= columns.to || k < rows.from || k >= rows.to) continue;
          const which = Math.abs(across) + 2 * Math.abs(down);
          const at = 2 * (equation * 2 * reach + reach + numberOf(j, k));
          entries[at] += matrix[which].re - mass[which].re * im(j, k);
          entries[at + 1] += matrix[which].im + mass[which].re * re(j, k);
        }
      }
    });
  }

  return {
    update() {
      if (team.leads) {
        assemble();
        for (let row = 0; row < size; row++) eliminate(band, reach, size, row);
      }
      team.barrier();
    },

    solve(solution, rightSide) {
      if (team.leads) {
        const [entries, b, v] = [team.doubles(vector, 2 * size), viewOf(rightSide), viewOf(solution)];
        forEachUnknown((column, row) =>
          copyPoint(entries, 2 * numberOf(column, row), b, indexIn(rightSide, column, row)),
        );
        substitute(vector, band, reach, size);
        forEachUnknown((column, row) =>
          copyPoint(v, indexIn(solution, column, row), entries, 2 * numberOf(column, row)),
        );
      }
      team.barrier();
      return 0;
    },
  };
}
