import { type Address, CACHE_LINE } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, realField, rowValues } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { unknownsOf } from "../implicit-system.js";
import { deinterleavedBytes } from "./deinterleaved.js";

/** The address of a fine row. On a periodic axis the index may lie outside the grid. */
type RowAt = (row: number) => Address;

/** Between two levels: bilinear interpolation, and its transpose with weights that add up to 1. Complex rows are deinterleaved. Nothing is collective. */
export interface Transfer {
  /** The fine rows that a coarse row is made of: four at most. */
  rowsUnder(coarseRow: number): Strip;
  /** The fine rows need their ghosts. The flags tell which colours are zero after a sweep. */
  restrict(coarse: Field, row: number, fineRow: RowAt, isRegular: boolean, isRedBlack: boolean): void;
  restrictReal(coarse: Field, row: number, fine: Field): void;
  /** Adds to a fine row. The coarse rows need their ghosts. It may leave out the even or odd points, if told so. */
  interpolate(target: Address, row: number, coarse: Field, even: boolean, odd: boolean): void;
}

/** Weights of the points from `from` on. */
interface Taps extends Strip {
  weights: number[];
}

/** The most fine points that a coarse one is made of, along an axis. */
const MOST_TAPS = 4;

export function wrapIndex({ points }: Axis, index: number): number {
  return index >= 0 && index < points ? index : ((index % points) + points) % points;
}

/** The hat function of a coarse point at a fine point. It is in whole numbers up to the division, so that zeros are exact. */
function hat(fine: Axis, coarse: Axis, fineIndex: number, coarseIndex: number): number {
  return 1 - Math.abs(fineIndex * coarse.intervals - coarseIndex * fine.intervals) / fine.intervals;
}

function tapsOf(from: number, to: number, hatAt: (index: number) => number): Taps {
  const weights = Array.from({ length: to - from }, (_, offset) => hatAt(from + offset));
  const sum = weights.reduce((total, weight) => total + weight);
  return { from, to, weights: weights.map((weight) => weight / sum) };
}

function restrictionTaps(fine: Axis, coarse: Axis, index: number): Taps {
  const [lower, upper] = [index - 1, index + 1].map((edge) => (edge * fine.intervals) / coarse.intervals);
  return tapsOf(Math.floor(lower) + 1, Math.ceil(upper), (at) => hat(fine, coarse, at, index));
}

function interpolationTaps(fine: Axis, coarse: Axis, index: number): Taps {
  const position = (index * coarse.intervals) / fine.intervals;
  return tapsOf(Math.floor(position), Math.ceil(position) + 1, (at) => hat(fine, coarse, index, at));
}

const weightAt = ({ from, weights }: Taps, index: number): number => weights[index - from] ?? 0;

/** A factory. Row t holds the weight of tap t for each coarse point, and zeros beyond the `columns`. */
function storeTaps(team: Team, columns: Strip, weightOf: (column: number, tap: number) => number): Field {
  const table = realField(team, { width: columns.to, rows: MOST_TAPS });
  team.setUp(() => {
    if (!team.leads) return;
    for (let tap = 0; tap < MOST_TAPS; tap++) {
      const weights = rowValues(team, table, tap);
      for (let column = columns.from; column < columns.to; column++) weights[column] = weightOf(column, tap);
    }
  });
  return table;
}

/**
 * A factory. Each axis is kept, halved, or has its odd count rounded up after halving. Then the grids are not nested,
 * but the coarse point j still lies between the fine points 2 j - 1 and 2 j.
 */
export function createTransfer(team: Team, [x, y]: readonly Axis[], [coarseX, coarseY]: readonly Axis[]): Transfer {
  const { combine } = team.kernels("vector");
  const kernels = team.kernels("transfer");
  const { merge, part, wrap } = team.kernels("deinterleaved");
  const isHalved = x.intervals === 2 * coarseX.intervals && y.intervals === 2 * coarseY.intervals;
  const keepsX = x.intervals === coarseX.intervals;
  const { from, to } = unknownsOf(coarseX);
  const down = storeTaps(team, { from, to: keepsX ? from : to }, (j, tap) =>
    weightAt(restrictionTaps(x, coarseX, j), 2 * j - 2 + tap),
  );
  const up = storeTaps(team, { from: 0, to: keepsX || isHalved ? 0 : to }, (j, tap) =>
    weightAt(interpolationTaps(x, coarseX, 2 * j + (tap >> 1)), j + (tap & 1)),
  );
  const fineBytes = deinterleavedBytes(team, x.points);
  // With the ghost or wall at its end.
  const coarseBytes = deinterleavedBytes(team, coarseX.intervals + 1);
  const mixture = team.scratch(CACHE_LINE + deinterleavedBytes(team, x.points + 1)) + CACHE_LINE;
  const downRows: Taps[] = [];
  const upRows: Taps[] = [];
  const rowsUnder = (row: number): Taps => (downRows[row] ??= restrictionTaps(y, coarseY, row));

  function mixRows(target: Address, { from: first, to: end, weights }: Taps, rowAt: RowAt, bytes: number): void {
    const [p, q = 0, r = 0, s = 0] = weights;
    const at = (tap: number): Address => rowAt(Math.min(first + tap, end - 1));
    if (weights.length <= 2) combine(target, p, at(0), q, at(1), bytes);
    else kernels.mixRows(target, p, at(0), q, at(1), r, at(2), s, at(3), bytes);
  }

  /** Mixes the fine rows, and returns whether that was all. If not, the mixture has yet to be restricted along x. */
  function restrictAcross(coarse: Field, row: number, fineRow: RowAt, bytes: number): boolean {
    mixRows(keepsX ? pointAddress(coarse, row) : mixture, rowsUnder(row), fineRow, bytes);
    return keepsX;
  }

  return {
    rowsUnder,

    restrict(coarse, row, fineRow, isRegular, isRedBlack) {
      const target = pointAddress(coarse, row);
      if (isHalved) {
        kernels.restrict(
          target,
          coarse.stride,
          fineRow(2 * row - 1),
          fineRow(2 * row),
          fineRow(2 * row + 1),
          to,
          isRegular,
          isRedBlack,
        );
        return;
      }
      if (restrictAcross(coarse, row, fineRow, fineBytes)) return;
      if (from === 0) wrap(mixture, x.points);
      kernels.restrictAlong(target, mixture, down.address, down.stride, to);
      part(target, to * COMPLEX_BYTES);
    },

    restrictReal(coarse, row, fine) {
      if (restrictAcross(coarse, row, (at) => pointAddress(fine, wrapIndex(y, at)), x.points * REAL_BYTES)) return;
      // Between walls the ghosts have no weight, but they must be finite.
      kernels.wrapReal(mixture, x.points);
      kernels.restrictRealsAlong(pointAddress(coarse, row), mixture, down.address, down.stride, to);
    },

    interpolate(target, row, coarse, even, odd) {
      if (isHalved) {
        const below = pointAddress(coarse, row >> 1);
        const above = pointAddress(coarse, wrapIndex(coarseY, (row + 1) >> 1));
        kernels.interpolate(target, below, above, coarse.stride, coarseX.intervals, even, odd);
        return;
      }
      upRows[row] ??= interpolationTaps(y, coarseY, row);
      mixRows(mixture, upRows[row], (at) => pointAddress(coarse, wrapIndex(coarseY, at)), coarseBytes);
      if (keepsX) {
        combine(target, 1, target, 1, mixture, fineBytes);
        return;
      }
      merge(mixture, coarseBytes);
      kernels.interpolateAlong(target, mixture, up.address, up.stride, x.intervals);
    },
  };
}
