import type { LocalTerms } from "../../equation/local-terms.js";
import { type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { forEachSegment, segmentCount } from "../../fields/mesh.js";
import type { Cubic } from "../../schemes/ablowitz-ladik/cubic.js";
import type { Context } from "../../schemes/scheme.js";
import { createWindow, endsOf } from "./window.js";

/** Collective. target = 2 u - i dt (R(u, v) + f), with R the terms that Crank-Nicolson's matrix leaves out. */
type RightSide = (target: Field, u: Field, v: Field, t: number, dt: number) => void;

// What a segment hands on to the sweep: T as a complex value, P - 1, and padding.
const TOTALS = 4;

export function createRightSide(context: Context, { c, s }: Cubic, isGlobal: boolean, terms: LocalTerms): RightSide {
  const { team, problem, mesh } = context;
  const { sweepTotals, globalRightSide, localRightSide } = team.kernels("lattice");
  const [oldWindow, newWindow] = [0, 1].map(() => createWindow(team, endsOf(problem), 1));
  const linear = problem.equation.kinetic / (2 * problem.axes[0].spacing ** 2);
  const segments = segmentCount(mesh);
  const totalsAddress = team.allocate(segments * TOTALS * REAL_BYTES);
  let totals: Float64Array;
  team.setUp(() => {
    totals = team.doubles(totalsAddress, segments * TOTALS);
  });

  const local: RightSide = (target, u, v, t, dt) => {
    forEachSegment(team, mesh, (segment) => {
      const row = segmentAddress(target, segment);
      localRightSide(row, (dt * c) / 8, oldWindow(u, segment), newWindow(v, segment), segment.count);
      terms.addSource(row, 0, -dt, segment, t + dt / 2);
    });
    team.barrier();
  };

  // P and T run along the whole line. Each segment is first summed alone; the totals, taken in order, start each sweep.
  const global: RightSide = (target, u, v, t, dt) => {
    forEachSegment(team, mesh, (segment, index) => {
      const slot = totalsAddress + index * TOTALS * REAL_BYTES;
      if (index < segments - 1) sweepTotals(slot, s, oldWindow(u, segment), newWindow(v, segment), segment.count);
    });
    team.barrier();
    let [passed, sumRe, sumIm, excess] = [0, 0, 0, 0];
    forEachSegment(team, mesh, (segment, index) => {
      for (; passed < index; passed++) {
        sumRe += totals[passed * TOTALS];
        sumIm += totals[passed * TOTALS + 1];
        excess += (1 + excess) * totals[passed * TOTALS + 2];
      }
      const row = segmentAddress(target, segment);
      const [old, next] = [oldWindow(u, segment), newWindow(v, segment)];
      globalRightSide(row, (dt * c) / 8, dt * linear, s, excess, sumRe, sumIm, old, next, segment.count);
      terms.addSource(row, 0, -dt, segment, t + dt / 2);
    });
    team.barrier();
  };

  return isGlobal ? global : local;
}
