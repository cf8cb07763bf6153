import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES } from "../field.js";
import type { Fft } from "./fft.js";
import { indexTable, rootOfUnity, twiddleTable } from "./tables.js";

/** Roughly the time that one stage of each radix takes per point. */
const STAGE_COSTS: Readonly<Record<number, number>> = { 2: 5, 3: 6, 4: 6, 5: 8, 7: 11, 8: 8 };

/** The stages for a length, or nothing if it has a prime factor above 7. The last has no twiddles, so it is the largest. */
function radicesOf(length: number): number[] | undefined {
  const radices: number[] = [];
  let rest = length;
  for (const radix of [8, 7, 5, 4, 3, 2]) {
    while (rest % radix === 0 && !(radix === 8 && rest % 32 === 16)) {
      radices.unshift(radix);
      rest /= radix;
    }
  }
  return rest === 1 ? radices : undefined;
}

export function isSmooth(length: number): boolean {
  return radicesOf(length) !== undefined;
}

/** The length from `least` up that is the quickest to transform. */
export function quickLength(least: number): number {
  let best = { length: 0, cost: Infinity };
  for (let sevens = 1; sevens < 2 * least; sevens *= 7) {
    for (let fives = sevens; fives < 2 * least; fives *= 5) {
      for (let odd = fives; odd < 2 * least; odd *= 3) {
        let length = odd;
        while (length < least) length *= 2;
        const cost = length * (radicesOf(length) ?? []).reduce((sum, radix) => sum + STAGE_COSTS[radix], 0);
        if (cost < best.cost) best = { length, cost };
      }
    }
  }
  return best.length;
}

/** Cooley and Tukey's transform, for a smooth length above 1. Each member calls it for lines of its own. */
export function createMixedRadix(team: Team, length: number): Fft {
  const { forward, inverse, filter } = team.kernels("fft");
  const bytes = length * COMPLEX_BYTES;
  let rest = length;
  const stages = (radicesOf(length) ?? []).map((radix) => {
    const block = rest;
    rest /= radix;
    const twiddles = twiddleTable(team, rest * (radix - 1), (index) =>
      rootOfUnity(Math.floor(index / (radix - 1)) * ((index % (radix - 1)) + 1), block),
    );
    return { radix, leg: rest, twiddles };
  });
  const records = stages.flatMap(({ radix, leg, twiddles }) => [radix, leg * COMPLEX_BYTES, twiddles, 0]);
  const plan = indexTable(team, records.length, () => records);

  return {
    frequency(position) {
      let frequency = 0;
      let unit = 1;
      for (const { radix, leg } of stages) {
        frequency += unit * (Math.floor(position / leg) % radix);
        unit *= radix;
      }
      return frequency;
    },
    forward: (target, source) => forward(target, source, bytes, plan),
    inverse: (target, source) => inverse(target, source, bytes, plan),
    createFilter: (table) => ({
      prepare() {},
      apply: (target, source) => filter(target, source, bytes, plan, table),
    }),
  };
}
