import { CHAINS } from "../../../workers/kernels/tridiagonal/line-layout.js";
import { roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import { addressIn, type Layout } from "./layout.js";

/** Where a solve reads and writes. All three have the same strides, and may be the same. */
export interface Operands {
  solution: Layout;
  rightSide: Layout;
  /** What a blend keeps; by default the right side. */
  base?: Layout;
}

/** The factored matrices of chunks that have one length. Layouts start at the opening separator. */
export interface ChunkView {
  lines: number;
  length: number;
  /** Its points are separators. See `Separators.loads`. */
  loads: Layout;
  pivots: Layout;
  /** For columns: what workers/kernels/tridiagonal/column-loads.ts needs. */
  weights: Layout;
  scales: Layout;
  /** Present if the solution is blended with the base. */
  keeps: Layout | undefined;
}

/** Elimination at the inner points of chunks, in the order that suits their place in memory. */
export interface Sweeps {
  condense(chunks: ChunkView, rightSide: Layout): void;
  expand(chunks: ChunkView, solution: Layout, rightSide: Layout, base: Layout): void;
}

/** The most rows, or chunks of one line, that a kernel call covers: enough for the widest vectors. */
export const ROW_GROUP = 4 * CHAINS;
/** The columns that a kernel call covers: enough for long reads, few enough for the work to stay in the cache. */
export const TILE_COLUMNS = 256;

/** `shared` says that all lines have the same pivots. Only then can they blend, with an imaginary scale and keep = 1. */
export function rowSweeps(team: Team, longest: number, shared: boolean): Sweeps {
  const { condense, expand } = team.kernels("row-sweeps");
  const work = team.scratch(longest * CHAINS * team.lanes * COMPLEX_BYTES);
  return {
    condense({ loads, pivots, lines, length }, b) {
      const closing = loads.address + loads.point / 2;
      condense(loads.address, closing, loads.line, b.address, b.line, pivots.address, work, lines, length, shared);
    },
    expand({ loads, pivots, scales, keeps, lines, length }, x, b, base) {
      expand(
        x.address,
        keeps ? base.address : 0,
        b.address,
        b.line,
        loads.address,
        loads.address + loads.point,
        loads.line,
        pivots.address,
        scales.address,
        work,
        lines,
        length,
        shared,
        scales.point > 0,
      );
    },
  };
}

export function columnSweeps(team: Team, longest: number, shared: boolean, columns: number): Sweeps {
  const { expand } = team.kernels("column-sweeps");
  const { weigh } = team.kernels("column-loads");
  // WebAssembly cannot prefetch, so it waits least for memory if it reads long runs of each row. Pivots for each column
  // take room in the cache, which a narrow tile leaves them.
  const tile = team.lanes === 1 ? 5 * TILE_COLUMNS : shared ? TILE_COLUMNS : TILE_COLUMNS / 4;
  const work = team.scratch((longest + 1) * Math.min(tile, roundUp(columns, team.lanes)) * COMPLEX_BYTES);
  return {
    condense({ loads, weights, lines, length }, b) {
      weigh(
        loads.address,
        loads.address + loads.point / 2,
        b.address,
        b.point,
        weights.address,
        weights.point,
        lines,
        length,
        shared,
      );
    },
    expand({ loads, pivots, scales, keeps, lines, length }, x, b, base) {
      for (let first = 0; first < lines; first += tile) {
        expand(
          addressIn(x, first, 0),
          addressIn(base, first, 0),
          addressIn(b, first, 0),
          b.point,
          addressIn(loads, first, 0),
          addressIn(loads, first, 1),
          addressIn(pivots, first, 0),
          pivots.point,
          addressIn(scales, first, 0),
          keeps ? addressIn(keeps, first, 0) : 0,
          work,
          Math.min(tile, lines - first),
          length,
          shared,
        );
      }
    },
  };
}
