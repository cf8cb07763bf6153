import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES } from "../field.js";
import { LOAD_BYTES } from "./joints.js";
import { addressIn, type Layout } from "./layout.js";

/** Where a solve reads and writes. All three have the same strides, and may be the same. */
export interface Operands {
  solution: Layout;
  rightSide: Layout;
  /** What a blend keeps; by default the right side. */
  base?: Layout;
}

/** The factored matrices of cells that have one length. Layouts start at the opening joint. */
export interface CellView {
  lines: number;
  length: number;
  /** The loads of the two joints. */
  opening: Address;
  closing: Address;
  pivots: Layout;
  /** For columns that are constant along their length: what workers/kernels/tridiagonal/column-loads.ts needs. */
  weights: Layout | undefined;
  scales: Layout;
  /** Present if the solution is blended with the base. */
  keeps: Layout | undefined;
}

/** Elimination at the inner points of cells, in the order that suits their place in memory. */
export interface Sweeps {
  condense(cells: CellView, rightSide: Layout): void;
  expand(cells: CellView, solution: Layout, rightSide: Layout, base: Layout): void;
}

/** The most rows, or cells of one line, that the kernels advance together. */
export const ROW_GROUP = 8;
/** Wide tiles, because a sweep that reads long runs of each row waits least for memory. */
const TILE_COLUMNS = 1100;

/** `shared` says that all lines have the same pivots. Only then can they blend, with an imaginary scale and keep = 1. */
export function rowSweeps(team: Team, longest: number, shared: boolean): Sweeps {
  const kernels = team.kernels("row-sweeps");
  const forward = shared ? kernels.forwardShared : kernels.forwardByLine;
  const backward = shared ? kernels.backwardShared : kernels.backwardByLine;
  const work = team.scratch((longest + 1) * ROW_GROUP * COMPLEX_BYTES);
  return {
    condense({ opening, pivots, lines, length }, b) {
      kernels.setJoints(work, 0, 0, lines, length);
      forward(work, b.address, b.line, pivots.address, lines, length);
      backward(work, b.line, pivots.address, lines, length);
      kernels.setLoads(opening, b.address, b.line, work, lines, length);
    },
    expand({ opening, closing, pivots, scales, keeps, lines, length }, { address: x, line: stride }, b, base) {
      kernels.setJoints(work, opening, closing, lines, length);
      forward(work, b.address, stride, pivots.address, lines, length);
      if (!shared)
        kernels.finishScaled(x, stride, work, pivots.address, scales.address, scales.point > 0, lines, length);
      else if (keeps)
        kernels.finishReflected(x, base.address, stride, work, pivots.address, scales.address, lines, length);
      else kernels.finishShared(x, stride, work, pivots.address, scales.address, lines, length);
    },
  };
}

export function columnSweeps(team: Team, longest: number, shared: boolean, columns: number): Sweeps {
  const tile = Math.ceil(columns / Math.ceil(columns / TILE_COLUMNS));
  const kernels = team.kernels("column-sweeps");
  const forward = shared ? kernels.forwardShared : kernels.forwardByLine;
  const { weighShared, weighByLine } = team.kernels("column-loads");
  const weigh = shared ? weighShared : weighByLine;
  const blend = shared ? kernels.blendShared : kernels.blendByLine;
  const work = team.scratch((longest + 1) * tile * COMPLEX_BYTES);
  return {
    condense({ opening, pivots, weights, lines, length }, b) {
      for (let first = 0; first < lines; first += tile) {
        const count = Math.min(tile, lines - first);
        const loads = opening + first * LOAD_BYTES;
        const values = addressIn(b, first, 0);
        if (weights) {
          weigh(loads, values, b.point, addressIn(weights, first, 0), weights.point, work, count, length);
          continue;
        }
        kernels.setJoints(work, 0, 0, count, length);
        forward(work, values, b.point, addressIn(pivots, first, 0), pivots.point, count, length);
        kernels.backwardByLine(work, addressIn(pivots, first, 0), pivots.point, count, length);
        kernels.setLoads(loads, values, work, count, length);
      }
    },
    expand({ opening, closing, pivots, scales, keeps, lines, length }, solution, b, base) {
      const stride = b.point;
      for (let first = 0; first < lines; first += tile) {
        const count = Math.min(tile, lines - first);
        const x = addressIn(solution, first, 0);
        const pivot = addressIn(pivots, first, 0);
        const scale = addressIn(scales, first, 0);
        const keep = keeps ? addressIn(keeps, first, 0) : 0;
        kernels.setJoints(work, opening + first * LOAD_BYTES, closing + first * LOAD_BYTES, count, length);
        forward(work, addressIn(b, first, 0), stride, pivot, pivots.point, count, length);
        if (keep) blend(x, addressIn(base, first, 0), stride, work, pivot, pivots.point, scale, keep, count, length);
        else kernels.finishScaled(x, stride, work, pivot, pivots.point, scale, scales.point, count, length);
      }
    },
  };
}
