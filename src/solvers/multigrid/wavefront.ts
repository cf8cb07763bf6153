// One pass over the rows of a level does all that lies between two visits of the next coarser one: the correction,
// the colours of one or two sweeps, the residual and the restriction, each a few rows behind the one before.
//
// A thread copies the rows around its strip first, and repeats on these copies the part of its neighbours' work that
// it depends on. So a pass needs no barrier inside, and every point sees the same operands on any number of threads.
// A periodic axis continues into such copies too. If its count is odd, two even rows meet, and the last one goes first.
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, complexField, type Field, pointAddress } from "../../fields/field.js";
import { holds, type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { type ImplicitSystem, unknownsOf } from "../implicit-system.js";
import { createPeaks, type Peaks } from "../peaks.js";
import { deinterleavedBytes } from "./deinterleaved.js";
import { MOST_SKEW, type Shares } from "./shares.js";
import { ALL_POINTS, createSmoother, EVEN, EVEN_POINTS, FETCHES, ODD, ODD_POINTS } from "./smoother.js";
import { type Transfer, wrapIndex } from "./transfer.js";

/** Their rows are deinterleaved. */
export interface LevelFields {
  solution: Field;
  rightSide: Field;
}

/** What a pass does, in this order. */
export interface LevelVisit {
  /** v is cleared, kept as it is, or gains the interpolated coarse solution. */
  start: "zero" | "kept" | "corrected";
  sweeps: 1 | 2;
  /** Whether the residual becomes the coarse right side. */
  restricts: boolean;
}

/** One thread's share of the work on a level. Passes are not collective. */
export interface Wavefront {
  /** Copies the rows around the strip. Barriers must part it from all passes. A pass from zero does not need it. */
  prepare(solution: Field, pass: LevelVisit): void;
  run(fine: LevelFields, coarse: LevelFields, pass: LevelVisit): void;
  /** Of the residuals and the values that the last restricting pass met. */
  peaks: Peaks;
  /** Whether there are rows enough for uneven strips. */
  followsShares: boolean;
}

/** A sweep of some rows reads this many more on either side. */
const REACH_BELOW = 4;
const REACH_ABOVE = 3;
/** A second sweep follows the first at this many rows, and the residual the last sweep at two. */
const SWEEP_LAG = 3;
const RESIDUAL_ROWS = 4;
/** Two sweeps, the residual and the restriction, with room for fine and coarse strips that do not line up. */
const MOST_COPIES = 2 * (REACH_BELOW + REACH_ABOVE) + 12;
/** A thinner strip spends about as much on its neighbours' rows as on its own. */
export const WORTHWHILE_ROWS = 16;
/** Threads that would otherwise wait still gain from so few. */
const FEWEST_ROWS = 8;
const FEWEST_POINTS = 1024;

const widened = ({ from, to }: Strip, below: number, above: number): Strip => ({ from: from - below, to: to + above });

/** A factory. */
export function createWavefront(
  team: Team,
  system: ImplicitSystem,
  coarseY: Axis,
  transfer: Transfer,
  shares: Shares,
): Wavefront {
  const { clear, copy } = team.kernels("vector");
  const { wrap } = team.kernels("deinterleaved");
  const peaks = createPeaks(team);
  const [x, y] = system.axes;
  const stripsOf = (rows: number): number =>
    Math.floor(Math.min(y.intervals / rows, (x.intervals * y.intervals) / FEWEST_POINTS));
  const threads = Math.max(1, Math.min(team.size, stripsOf(FEWEST_ROWS)));
  const followsShares = team.size > 1 && team.takesOver && stripsOf(WORTHWHILE_ROWS) >= MOST_SKEW * team.size;
  const hasGhosts = x.boundary === "periodic";
  const isPeriodic = y.boundary === "periodic";
  const unknowns = isPeriodic ? widened(unknownsOf(y), MOST_COPIES, MOST_COPIES) : unknownsOf(y);
  const existing = isPeriodic ? unknowns : widened(unknowns, 1, 1);

  const rowBytes = deinterleavedBytes(team, x.points);
  const spare = complexField(team, { width: x.points, rows: threads * (RESIDUAL_ROWS + MOST_COPIES) });
  const smoother = createSmoother(team, system, peaks, {
    rows: Math.ceil((MOST_SKEW * y.points) / threads) + MOST_COPIES,
    stride: spare.stride,
  });
  const spareAt = (index: number): Address => pointAddress(spare, team.thread * (RESIDUAL_ROWS + MOST_COPIES) + index);
  const residualAt = (row: number): Address => spareAt(row & (RESIDUAL_ROWS - 1));

  // A point that was relaxed after all its neighbours has no residual, and one that is relaxed before any of them reads
  // it needs no correction. An odd periodic count spoils both.
  const isRegular = system.axes.every(({ boundary, intervals }) => boundary !== "periodic" || intervals % 2 === 0);
  const isRedBlack = isRegular && system.space === "central";
  /** In an even row and in an odd one. */
  const withResidual = [isRedBlack ? EVEN_POINTS : ALL_POINTS, isRegular ? ODD_POINTS : ALL_POINTS];

  function shareOf(axis: Axis): Strip {
    const { from, to } = unknownsOf(axis);
    const share = followsShares ? shares.stripOf(to - from) : stripOf(to - from, team.thread, threads);
    return { from: from + share.from, to: from + share.to };
  }

  /** The rows that each stage must finish. */
  function rangesOf({ sweeps, restricts }: LevelVisit): {
    read: Strip;
    swept: Strip[];
    residual: Strip;
    ownCoarse: Strip;
  } {
    const ownCoarse = shareOf(coarseY);
    const residual = { from: transfer.rowsUnder(ownCoarse.from).from, to: transfer.rowsUnder(ownCoarse.to - 1).to };
    const last = restricts
      ? { from: Math.min(own.from, residual.from - 1), to: Math.max(own.to, residual.to + 1) }
      : own;
    const swept = sweeps === 1 ? [last] : [widened(last, REACH_BELOW, REACH_ABOVE), last];
    const { from, to } = widened(swept[0], REACH_BELOW, REACH_ABOVE);
    return { read: { from: Math.max(from, existing.from), to: Math.min(to, existing.to) }, swept, residual, ownCoarse };
  }

  let own: Strip;
  let firstRead = 0;
  let solutionRows: Field;

  function rowAt(row: number): Address {
    if (holds(own, row)) return pointAddress(solutionRows, row);
    return spareAt(RESIDUAL_ROWS + row - firstRead - (row < own.from ? 0 : own.to - own.from));
  }

  const parityOf = (row: number): number => wrapIndex(y, row) & 1;
  const isDue = (row: number, parity: number, from: number, to: number): boolean =>
    row >= from && row < to && holds(unknowns, row) && parityOf(row) === parity;

  /** The four `COLOURS`, each as early as its neighbours allow. Afterwards the rows below `row` are finished. */
  function sweepAt(row: number, { from, to }: Strip, fetches: number): void {
    let colours = 0;
    if (isDue(row + 1, ODD, from - REACH_BELOW + 1, to + REACH_ABOVE - 1)) colours |= 0b0001;
    if (isDue(row, EVEN, from - REACH_BELOW + 2, to + REACH_ABOVE - 2)) colours |= 0b0110;
    if (isDue(row - 1, ODD, from, to)) colours |= 0b1000;
    if (colours) smoother.relax(row - firstRead, colours, fetches);
  }

  function open(row: number, start: LevelVisit["start"], correction: Field): void {
    const values = rowAt(row);
    if (start === "zero") clear(values, rowBytes);
    if (start === "corrected" && holds(unknowns, row)) {
      const index = wrapIndex(y, row);
      const isOdd = (index & 1) === ODD;
      transfer.interpolate(values, index, correction, isOdd || !isRedBlack, !isOdd || !isRegular);
    }
    if (hasGhosts) wrap(values, x.points);
  }

  return {
    prepare(solution, pass) {
      if (team.thread >= threads) return;
      own = shareOf(y);
      const { read } = rangesOf(pass);
      firstRead = read.from;
      for (let row = read.from; row < read.to; row++) {
        if (!holds(own, row)) copy(rowAt(row), pointAddress(solution, wrapIndex(y, row)), rowBytes);
      }
    },

    run(fine, coarse, pass) {
      if (team.thread >= threads) return;
      own = shareOf(y);
      const { read, swept, residual, ownCoarse } = rangesOf(pass);
      const residualLag = SWEEP_LAG * (swept.length - 1) + 2;
      firstRead = read.from;
      solutionRows = fine.solution;
      for (let row = read.from; row < read.to; row++) {
        smoother.place(row - firstRead, rowAt(row), residualAt(row), wrapIndex(y, row), fine.rightSide);
      }
      clear(peaks.address, COMPLEX_BYTES);
      const fetches = FETCHES[pass.sweeps - 1];
      let coarseRow = ownCoarse.from;

      for (let row = read.from - 2; row < read.to + residualLag; row++) {
        if (holds(read, row + 2)) open(row + 2, pass.start, coarse.solution);
        for (let sweep = 0; sweep < swept.length; sweep++) {
          const middle = row - SWEEP_LAG * sweep;
          // Only the seam of an odd count gives an odd row anything to do.
          if ((middle & 1) === EVEN || !isRegular) sweepAt(middle, swept[sweep], fetches[sweep]);
        }
        const finished = row - residualLag;
        if (!pass.restricts || !holds(residual, finished)) continue;
        smoother.residual(finished - firstRead, withResidual[parityOf(finished)]);
        while (coarseRow < ownCoarse.to && transfer.rowsUnder(coarseRow).to === finished + 1) {
          transfer.restrict(coarse.rightSide, coarseRow++, residualAt, isRegular, isRedBlack);
        }
      }
    },

    peaks,
    followsShares,
  };
}
