import type { Address } from "../../../backend/memory.js";
import type { Strip } from "../../../parallel/strips.js";
import type { Team } from "../../../parallel/team.js";
import type { Axis } from "../../../problem/problem.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../field.js";
import { unknownsOf } from "../../implicit-system.js";

/** The address of a fine row. On a periodic axis the index may lie outside the grid. */
type RowAt = (row: number) => Address;

/** Between two levels: bilinear interpolation, and its transpose with weights that add up to 1. Nothing is collective. */
export interface Transfer {
  /** The fine rows that a coarse row is made of: four at most. */
  rowsUnder(coarseRow: number): Strip;
  /** The fine rows need their ghosts. */
  restrict(coarse: Field, row: number, fineRow: RowAt): void;
  restrictReal(coarse: Field, row: number, fine: Field): void;
  /** Adds to a fine row. The coarse rows need their ghosts. It may leave out the even or odd points, if told so. */
  interpolate(target: Address, row: number, coarse: Field, even: boolean, odd: boolean): void;
}

/** Weights of the points from `from` on. */
interface Taps extends Strip {
  weights: number[];
}

const TAP_BYTES = 16;

export function wrapIndex({ points }: Axis, index: number): number {
  return index >= 0 && index < points ? index : ((index % points) + points) % points;
}

/** The hat function of a coarse point at a fine point. It is in whole numbers up to the division, so that zeros are exact. */
function hat(fine: Axis, coarse: Axis, fineIndex: number, coarseIndex: number): number {
  return 1 - Math.abs(fineIndex * coarse.intervals - coarseIndex * fine.intervals) / fine.intervals;
}

function tapsOf(from: number, to: number, weightAt: (index: number) => number): Taps {
  const weights = Array.from({ length: to - from }, (_, offset) => weightAt(from + offset));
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

/** A table for the `gather` kernels, with `width` taps for each unknown of the target. */
function storeTaps(team: Team, target: Axis, source: Axis, width: number, tapsAt: (index: number) => Taps): Address {
  const { from, to } = unknownsOf(target);
  const bytes = (to - from) * width * TAP_BYTES;
  const address = team.allocate(bytes);
  team.setUp(() => {
    if (!team.leads) return;
    const table = new DataView(team.buffer, address, bytes);
    for (let index = from; index < to; index++) {
      const taps = tapsAt(index);
      for (let tap = 0; tap < width; tap++) {
        const at = ((index - from) * width + tap) * TAP_BYTES;
        table.setFloat64(at, taps.weights[tap] ?? 0, true);
        table.setUint32(at + REAL_BYTES, wrapIndex(source, Math.min(taps.from + tap, taps.to - 1)), true);
      }
    }
  });
  return address;
}

/** A factory. Each axis is kept, halved, or has its odd count rounded up after halving; then the grids are not nested. */
export function createTransfer(team: Team, [x, y]: readonly Axis[], [coarseX, coarseY]: readonly Axis[]): Transfer {
  const { combine } = team.kernels("vector");
  const { gather, gatherReal, interpolate, restrict } = team.kernels("transfer");
  const isHalved = x.intervals === 2 * coarseX.intervals && y.intervals === 2 * coarseY.intervals;
  const [columns, coarseColumns] = [x, coarseX].map(unknownsOf);
  const [count, coarseCount] = [columns, coarseColumns].map(({ from, to }) => to - from);
  const width = x.intervals === coarseX.intervals ? 1 : 3 + (x.intervals % 2);
  const downTaps = storeTaps(team, coarseX, x, width, (index) => restrictionTaps(x, coarseX, index));
  const upTaps = isHalved ? 0 : storeTaps(team, x, coarseX, 2, (index) => interpolationTaps(x, coarseX, index));
  const mixture = team.scratch(x.points * COMPLEX_BYTES);
  const downRows: Taps[] = [];
  const upRows: Taps[] = [];
  const rowsUnder = (row: number): Taps => (downRows[row] ??= restrictionTaps(y, coarseY, row));

  function mix({ from, weights }: Taps, rowAt: RowAt, bytes: number): Address {
    if (weights.length === 1) return rowAt(from);
    combine(mixture, weights[0], rowAt(from), weights[1], rowAt(from + 1), bytes);
    for (let tap = 2; tap < weights.length; tap++) combine(mixture, 1, mixture, weights[tap], rowAt(from + tap), bytes);
    return mixture;
  }

  return {
    rowsUnder,

    restrict(coarse, row, fineRow) {
      const { from, to } = coarseColumns;
      if (isHalved) {
        restrict(pointAddress(coarse, row), fineRow(2 * row - 1), fineRow(2 * row), fineRow(2 * row + 1), from, to);
        return;
      }
      const mixed = mix(rowsUnder(row), fineRow, x.points * COMPLEX_BYTES);
      gather(pointAddress(coarse, row, from), mixed, downTaps, width, coarseCount, false);
    },

    restrictReal(coarse, row, fine) {
      const mixed = mix(rowsUnder(row), (at) => pointAddress(fine, wrapIndex(y, at)), x.points * REAL_BYTES);
      gatherReal(pointAddress(coarse, row, coarseColumns.from), mixed, downTaps, width, coarseCount);
    },

    interpolate(target, row, coarse, even, odd) {
      if (isHalved) {
        const [below, above] = [row >> 1, wrapIndex(coarseY, (row + 1) >> 1)];
        interpolate(target, pointAddress(coarse, below), pointAddress(coarse, above), coarseX.intervals, even, odd);
        return;
      }
      upRows[row] ??= interpolationTaps(y, coarseY, row);
      const mixed = mix(
        upRows[row],
        (at) => pointAddress(coarse, wrapIndex(coarseY, at)),
        coarseX.points * COMPLEX_BYTES,
      );
      gather(target + columns.from * COMPLEX_BYTES, mixed, upTaps, 2, count, true);
    },
  };
}
