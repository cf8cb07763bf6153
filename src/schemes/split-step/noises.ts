// Noise is constant over a step, but a stage may span the end of one step and the start of the next. V is linear in the
// noise, so such a stage takes the mean of the two draws, each weighted by its share.
import type { Context } from "../../equation/context.js";
import { createNoise } from "../../equation/noise.js";
import { minus, plus, type Real, real, times } from "../../fields/algebra.js";
import type { Bindings } from "../../fields/formulas/lower.js";
import type { Splitting } from "../../stepping/splitting.js";

export interface Noises {
  /** For a stage in which the steps with an odd index have this share. */
  bindings(oddShare: Real): Bindings;
  /** That share, from the one that the last step left over. */
  oddShare(leftOver: number): number;
  /** Collective. Has the draws for the step of this index ready. */
  enter(index: number, dt: number): void;
}

/** A factory. */
export function createNoises(context: Context, { closing }: Splitting): Noises {
  const names = (context.problem.equation.noises ?? []).map(({ name }) => name);
  const spansSteps = names.length > 0 && closing.some(({ flow }) => flow === "nonlinear");
  const draws = Array.from({ length: spansSteps ? 2 : 1 }, () => ({ noise: createNoise(context), index: -1 }));
  let parity = 0;

  function meanOf(name: string, oddShare: Real): Real {
    const [even, odd] = draws.map(({ noise }) => real(noise.bindings[name]));
    return spansSteps ? plus(times(minus(1, oddShare), even), times(oddShare, odd)) : even;
  }

  return {
    bindings: (oddShare) => Object.fromEntries(names.map((name) => [name, meanOf(name, oddShare)])),
    oddShare: (leftOver) => (parity === 0 ? leftOver : 1 - leftOver),
    enter(index, dt) {
      parity = index % 2;
      // The last step's draw is missing only after a resume.
      for (let step = Math.max(0, index + 1 - draws.length); step <= index; step++) {
        const draw = draws[step % draws.length];
        if (draw.index !== step) draw.noise.draw(step, dt);
        draw.index = step;
      }
    },
  };
}
