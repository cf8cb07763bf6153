import type { Complex } from "../../complex.js";
import type { Real } from "../../fields/algebra.js";
import { REAL_BYTES } from "../../fields/field.js";
import type { Effect } from "../../fields/formulas/statement.js";
import type { Team } from "../../parallel/team.js";

/** The values that W takes, noted by a pass that computes it anyway. */
export interface RangeWatch {
  effect: Effect;
  /** The effect does nothing but between these two. */
  begin(): void;
  /** Collective. `imaginary` is the largest size of the imaginary part. */
  end(): { least: number; most: number; imaginary: number };
}

/** A factory. */
export function watchRange(team: Team, { re, im }: Complex<Real>): RangeWatch {
  const { widenInterval } = team.kernels("norms");
  const intervals = team.scratch(4 * REAL_BYTES);
  let isWatching = false;
  return {
    effect: {
      kind: "effect",
      rows: im === 0 ? [re] : [re, im],
      create:
        () =>
        ({ count }, rows) => {
          for (let part = 0; isWatching && part < rows.length; part++)
            widenInterval(intervals + 2 * part * REAL_BYTES, rows[part], count);
        },
    },
    begin() {
      team.doubles(intervals, 4).set([Infinity, -Infinity, 0, 0]);
      isWatching = true;
    },
    end() {
      isWatching = false;
      const [least, most, loss, gain] = team.doubles(intervals, 4);
      const [below, above, imaginary] = team.maxima([-least, most, Math.max(-loss, gain)]);
      return { least: -below, most: above, imaginary };
    },
  };
}
