// The cycle keeps its complex rows deinterleaved: see workers/kernels/stencil/deinterleaved.ts.
import { roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";

/** The bytes of the blocks that hold so many points. The odd number of cache lines in a field's row has room for them. */
export function deinterleavedBytes(team: Team, points: number): number {
  return roundUp(points, 2 * team.lanes) * COMPLEX_BYTES;
}

/** Collective. They change the order within the rows, in place. */
export interface RowOrder {
  part(...fields: Field[]): void;
  merge(...fields: Field[]): void;
}

/** A factory. */
export function createRowOrder(team: Team): RowOrder {
  const kernels = team.kernels("deinterleaved");

  function reorder(kernel: typeof kernels.part, fields: Field[]): void {
    if (team.lanes === 1) return;
    for (const field of fields) {
      const { from, to } = team.strip(field.rows);
      for (let row = from; row < to; row++) kernel(pointAddress(field, row), field.width * COMPLEX_BYTES);
    }
    team.barrier();
  }

  return {
    part: (...fields) => reorder(kernels.part, fields),
    merge: (...fields) => reorder(kernels.merge, fields),
  };
}
