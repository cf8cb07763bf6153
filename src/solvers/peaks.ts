import type { Address } from "../backend/memory.js";
import { REAL_BYTES } from "../fields/field.js";
import type { Team } from "../parallel/team.js";

/** The largest real or imaginary parts of two fields, to six digits, for the stopping tests. NaN is the largest of all. */
export interface Peaks {
  /** Where a kernel can raise this thread's two numbers itself. */
  address: Address;
  raise(a: Address, b: Address, count: number): void;
  /** Collective, and a barrier. Gives the team's two peaks, and starts again from zero. */
  take(): [number, number];
}

/** A factory. */
export function createPeaks(team: Team): Peaks {
  const { raiseToPeaks } = team.kernels("norms");
  const address = team.scratch(2 * REAL_BYTES);
  return {
    address,
    raise: (a, b, count) => raiseToPeaks(address, a, b, count),
    take() {
      const own = team.doubles(address, 2);
      const [first, second] = team.maxima([own[0], own[1]]);
      own.fill(0);
      return [first, second];
    },
  };
}

/** One peak over another, where nothing over nothing is nothing. */
export function ratioOf([part, whole]: readonly [number, number]): number {
  return part === 0 ? 0 : part / whole;
}
