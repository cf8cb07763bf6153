// Standard normal numbers that depend on (seed, stream, step, point) alone.
import { CACHE_LINE } from "../backend/memory.js";
import type { Complex } from "../complex.js";
import type { Team } from "../parallel/team.js";
import { fromOperator, type Real, type Value } from "./algebra.js";
import { COMPLEX_BYTES, REAL_BYTES } from "./field.js";
import { SEGMENT_POINTS } from "./mesh.js";

interface Key {
  seed: number;
  stream: number;
}

const scratchFor = (team: Team, pairs: number): number => team.scratch(pairs * COMPLEX_BYTES + 2 * CACHE_LINE);

/** A value for each point of the mesh. Each part has a variance of 1. `step` is the same everywhere. */
export function normalField({ seed, stream }: Key, step: Real, isComplex: boolean): Value {
  return fromOperator({
    isComplex,
    numbers: [step],
    create(team, { width }) {
      const { normalPairs } = team.kernels("random");
      const values = scratchFor(team, Math.min(width, SEGMENT_POINTS));
      return ({ row, start, count }, _, [index]) => {
        const first = row * width + start;
        // Two real points share a pair.
        const skipped = isComplex ? 0 : first % 2;
        if (isComplex) normalPairs(values, count, first, index, seed, stream);
        else normalPairs(values, Math.ceil((skipped + count) / 2), (first - skipped) / 2, index, seed, stream);
        return values + skipped * REAL_BYTES;
      };
    },
  });
}

/** A factory for one pair for each step. The kernel draws it, so that it has the same bits in every version of Node. */
export function createNormalPair(team: Team, { seed, stream }: Key): (step: number) => Complex {
  const { normalPairs } = team.kernels("random");
  const address = scratchFor(team, 1);
  let pair: Float64Array;
  team.setUpAlone(() => {
    pair = team.doubles(address, 2);
  });
  return (step) => {
    normalPairs(address, 1, 0, step, seed, stream);
    return { re: pair[0], im: pair[1] };
  };
}
