import type { Address } from "../../backend/memory.js";
import { fromOperator } from "../../fields/algebra.js";
import type { Domain } from "../../fields/domain.js";
import { type Field, REAL_BYTES } from "../../fields/field.js";
import { forEachSegment, type Segment, segmentCount, segmentLength } from "../../fields/mesh.js";
import type { Image } from "../linear.js";
import { createWindow, endsOf } from "./window.js";

/** The constants of the Ablowitz-Ladik scheme: see src/schemes/ablowitz-ladik/step.ts. */
export interface Lattice {
  isGlobal: boolean;
  s: number;
  /** dt c/8 */
  cubic: number;
  /** dt a/(2 h^2) */
  linear: number;
}

// What a segment hands on to the sweep: T as a complex value, P - 1, and padding.
const TOTALS = 4;

/** A factory for 2 u - i dt R(u, v), with R the terms that Crank-Nicolson's matrix leaves out. */
export function createLatticeSide(
  { team, problem, mesh }: Domain,
  u: Field,
  v: Field,
  { isGlobal, s, cubic, linear }: Lattice,
): Image {
  const { sweepTotals, globalRightSide, localRightSide } = team.kernels("lattice");
  const [oldWindow, newWindow] = [0, 1].map(() => createWindow(team, endsOf(problem), 1));
  const [segments, length] = [segmentCount(mesh), segmentLength(mesh.width)];
  const totalsAddress = team.allocate(segments * TOTALS * REAL_BYTES);
  let totals: Float64Array;
  team.setUp(() => {
    totals = team.doubles(totalsAddress, segments * TOTALS);
  });
  let [passed, sumRe, sumIm, excess] = [0, 0, 0, 0];

  // P and T run along the whole line. Each segment is first summed alone; the totals, taken in order, start each sweep.
  function update(): void {
    if (!isGlobal) return;
    forEachSegment(team, mesh, (segment, index) => {
      const slot = totalsAddress + index * TOTALS * REAL_BYTES;
      if (index < segments - 1) sweepTotals(slot, s, oldWindow(u, segment), newWindow(v, segment), segment.count);
    });
    team.barrier();
    passed = sumRe = sumIm = excess = 0;
  }

  function side(segment: Segment, _rows: unknown, _numbers: unknown, target: Address): Address {
    for (; isGlobal && passed < segment.start / length; passed++) {
      sumRe += totals[passed * TOTALS];
      sumIm += totals[passed * TOTALS + 1];
      excess += (1 + excess) * totals[passed * TOTALS + 2];
    }
    const [old, next] = [oldWindow(u, segment), newWindow(v, segment)];
    if (isGlobal) globalRightSide(target, cubic, linear, s, excess, sumRe, sumIm, old, next, segment.count);
    else localRightSide(target, cubic, old, next, segment.count);
    return target;
  }

  return {
    update,
    values: [fromOperator({ isComplex: true, fillsTarget: true, reaches: [u, v], create: () => side })],
  };
}
