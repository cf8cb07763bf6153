import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, REAL_BYTES } from "../../fields/field.js";
import { INDEX_BYTES, indexTable, realTable } from "../../fields/tables.js";
import type { LineGroup } from "./line-group.js";

/** target_j = weight_j source_(index_j): it mirrors, permutes and pads. The target must not be the source. */
export interface Gather {
  line(target: Address, source: Address): void;
  /** The same on whole rows of `width` bytes, for a thread that works alone. */
  panel(target: Address, targetStride: number, source: Address, sourceStride: number, width: number): void;
}

export function createGather(
  group: LineGroup,
  count: number,
  index: (j: number) => number,
  weight: (j: number) => number,
): Gather {
  const { team } = group;
  const { pick, pickRows } = team.kernels("moves");
  const { from, to } = group.strip(count);
  const indices = indexTable(team, count + team.lanes, (j) => (j < count ? index(j) : 0));
  const weights = realTable(team, count, weight);
  return {
    line(target, source) {
      pick(target + from * COMPLEX_BYTES, source, indices + from * INDEX_BYTES, weights + from * REAL_BYTES, to - from);
      group.barrier();
    },
    panel: (target, targetStride, source, sourceStride, width) =>
      pickRows(target, targetStride, source, sourceStride, width, indices, weights, count),
  };
}

/** The sign with which a line on n intervals is extended to the point j of 0 .. 2n. */
export function mirrorSign(j: number, n: number, odd: boolean): number {
  if (!odd) return 1;
  return j % n === 0 ? 0 : Math.sign(n - j);
}
