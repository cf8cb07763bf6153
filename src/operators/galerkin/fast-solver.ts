import { type Address, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, complexField, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { createSums } from "../../parallel/sums.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { type BlockTransform, createBlockTransform } from "./block-transform.js";
import { bandOf, type Cells, scratchField } from "./layout.js";
import { createLineSolver, type ModeMatrix } from "./line-solver.js";
import type { PenaltyForm } from "./spectrum.js";
import { createWallCorrection } from "./wall-correction.js";

/**
 * Direct solves with K U = Sx U + U Sy, in three parts, so that callers can fuse their own work on a band with the
 * transforms along x. Bands are real or complex, as the operator is.
 */
export interface FastSolver {
  /** Takes one band of the right side. That replaces the same band of the last solution. */
  load(band: number, values: Field): void;
  /** Collective. */
  solve(operator: ModeMatrix): void;
  /** Gives one band of the solution. */
  unload(values: Field, band: number): void;
  /** Collective. <K u, u>, for a complex field. It spoils the last solution. */
  gradientEnergy(u: Field): number;
}

/** The complex columns that are gathered together: enough for long reads, few enough to stay in cache. */
const TILE_COLUMNS = 16;
const TILES_PER_THREAD = 4;
const COLUMNS_PER_CACHE_LINE = 4;

/** `work` is a complex field of coefficients, which solvers that take turns may share. */
export function createFastSolver(
  team: Team,
  cells: Cells,
  axes: readonly Axis[],
  form: PenaltyForm,
  work: Field,
): FastSolver {
  const { interleave } = team.kernels("vector");
  const { separate } = team.kernels("real-lines");
  const { quadraticForm, weightedSum } = team.kernels("modes");
  const [alongX, alongY] = axes.map((axis) => createBlockTransform(team, axis, form));
  const lineSolver = createLineSolver(team, alongY);
  const walls =
    alongX.wallStrength === 0
      ? undefined
      : { correct: createWallCorrection(team, cells, alongX, alongY), trial: complexField(team, cells) };
  const tile = scratchField(team, cells.rows, TILE_COLUMNS, COMPLEX_BYTES);
  const line = scratchField(team, Math.max(cells.width, cells.rows), 1, COMPLEX_BYTES).address;
  const forEachTile = createBalancedLoop(team);
  const wallSum = team.scratch(COMPLEX_BYTES);
  const [rowSums, columnSums] = [cells.bands, cells.width].map((parts) => createSums(team, parts, 1));
  let across: Float64Array;
  let wallParts: Float64Array;
  team.setUp(() => {
    across = team.doubles(alongX.eigenvalues, cells.width + 1);
    wallParts = team.doubles(wallSum, 2);
  });

  /** Applies `transform` to each row. Real rows go two at a time, as the parts of one complex row. */
  function transformRows(
    target: Field,
    source: Field,
    isReal: boolean,
    transform: (to: Address, from: Address) => void,
  ): void {
    for (let row = 0; row < cells.size; row += isReal ? 2 : 1) {
      if (!isReal) {
        transform(pointAddress(target, row), pointAddress(source, row));
        continue;
      }
      const hasPartner = row + 1 < cells.size;
      interleave(line, pointAddress(source, row), hasPartner ? pointAddress(source, row + 1) : 0, cells.width);
      transform(line, line);
      separate(pointAddress(target, row), hasPartner ? pointAddress(target, row + 1) : 0, line, cells.width);
    }
  }

  /** Collective. Calls `visit` for each column of `work`, with its modes along y in `line`. */
  function forEachColumn(columns: number, visit: (column: number) => void, target?: Field): void {
    const perTile = Math.min(TILE_COLUMNS, roundUp(columns / (TILES_PER_THREAD * team.size), COLUMNS_PER_CACHE_LINE));
    forEachTile(Math.ceil(columns / perTile), (tileIndex) => {
      const first = tileIndex * perTile;
      const count = Math.min(perTile, columns - first);
      alongY.gather(tile, work, first, count);
      for (let index = 0; index < count; index++) {
        alongY.forwardGathered(line, pointAddress(tile, index));
        visit(first + index);
        if (target) alongY.inverseGathered(pointAddress(tile, index), line);
      }
      if (target) alongY.scatter(target, tile, first, count);
    });
  }

  function solveColumns(target: Field, operator: ModeMatrix): void {
    if (operator.kind === "complex") {
      forEachColumn(cells.width, (column) => lineSolver.solve(line, operator, across[column], 0), target);
    } else {
      const solvePair = (pair: number): void =>
        lineSolver.solve(line, operator, across[2 * pair], across[2 * pair + 1]);
      forEachColumn(Math.ceil(cells.width / 2), solvePair, target);
    }
  }

  function lineEnergy({ count, eigenvalues, wallValues, wallStrength }: BlockTransform, modes: Address): number {
    let energy = quadraticForm(modes, eigenvalues, count);
    for (const values of wallStrength === 0 ? [] : wallValues) {
      weightedSum(wallSum, modes, values, count);
      energy += wallStrength * (wallParts[0] ** 2 + wallParts[1] ** 2);
    }
    return energy;
  }

  function load(band: number, values: Field): void {
    transformRows(bandOf(cells, work, band), values, values.pointBytes === REAL_BYTES, alongX.forward);
  }

  return {
    load,
    unload(values, band) {
      transformRows(values, bandOf(cells, work, band), values.pointBytes === REAL_BYTES, alongX.inverse);
    },
    solve(operator) {
      if (walls) {
        solveColumns(walls.trial, operator);
        walls.correct(work, walls.trial, operator);
      }
      solveColumns(work, operator);
    },
    gradientEnergy(u) {
      cells.forEachBand((band) => {
        load(band, bandOf(cells, u, band));
        let energy = 0;
        for (let row = 0; row < cells.size; row++)
          energy += lineEnergy(alongX, pointAddress(work, band * cells.size + row));
        rowSums.set(band, 0, energy);
      });
      forEachColumn(cells.width, (column) => columnSums.set(column, 0, lineEnergy(alongY, line)));
      return cells.area * (rowSums.total()[0] + columnSums.total()[0]);
    },
  };
}
