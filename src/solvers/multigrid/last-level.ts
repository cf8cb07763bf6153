import type { Team } from "../../parallel/team.js";
import { createFftSolver } from "../fast-transform/fft.js";
import type { ImplicitSolver, ImplicitSystem } from "../implicit-system.js";
import { constantRange } from "../plane/potential-range.js";
import { bandBytes, createBandSolver } from "./band.js";
import { lastLevelOf } from "./levels.js";

/** Enough for 128 by 128 intervals. Beyond that, transforms are faster even where they must iterate. */
const MOST_BAND_BYTES = 2 ** 26;
/** For a last level that iterates. The Krylov method around the cycle takes it for linear. */
const TOLERANCE = 1e-6;
/** Iterating on a finer level in every cycle costs as much as iterating once on the grid itself, and far more memory. */
const FIRST_ITERATED_LEVEL = 2;

/**
 * A factory. A solver for each level at which the cycle can end, and none for the others. A varying W is not known yet,
 * so if it may be deep, that is every level whose solver takes little memory. Only one of them is in use at a time.
 */
export function createLastSolvers(
  teamAt: (index: number) => Team,
  levels: readonly ImplicitSystem[],
  mayBeDeep: boolean,
): (ImplicitSolver | undefined)[] {
  const { potential } = levels[0];
  const coarsest = levels.length - 1;

  function methodAt(index: number): "band" | "fft" | undefined {
    if (potential.kind === "constant") {
      if (index !== lastLevelOf(levels, constantRange(potential))) return undefined;
      return index === coarsest ? "band" : "fft";
    }
    if (index === coarsest) return "band";
    if (!mayBeDeep) return undefined;
    if (bandBytes(levels[index].axes) <= MOST_BAND_BYTES) return "band";
    return index >= FIRST_ITERATED_LEVEL ? "fft" : undefined;
  }

  const band = teamAt(0).allocate(
    Math.max(...levels.map(({ axes }, index) => (methodAt(index) === "band" ? bandBytes(axes) : 0))),
  );
  return levels.map((level, index) => {
    const method = methodAt(index);
    if (method === "band") return createBandSolver(teamAt(index), level, band);
    return method && createFftSolver(teamAt(index), { ...level, tolerance: TOLERANCE });
  });
}
