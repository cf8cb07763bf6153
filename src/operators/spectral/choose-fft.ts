import type { Team } from "../../parallel/team.js";
import { createBluestein } from "./bluestein.js";
import type { Fft } from "./fft.js";
import { createFourStep } from "./four-step.js";
import { alone, type LineGroup } from "./line-group.js";
import { createMixedRadix, fastLength, isSmooth } from "./mixed-radix.js";

/** A shorter line is not worth sharing: it stays in one core's cache, and the barriers would cost more than they save. */
export const SHARED_LENGTH = 32768;

/** Makes one thread's work on a line into a collective. */
function led(team: Team, transform: Fft["forward"]): Fft["forward"] {
  return (target, source) => {
    if (team.leads) transform(target, source);
    team.barrier();
  };
}

function ledFft(team: Team, fft: Fft): Fft {
  return {
    frequency: fft.frequency,
    forward: led(team, fft.forward),
    inverse: led(team, fft.inverse),
    createFilter(table) {
      const { prepare, apply } = fft.createFilter(table);
      return { prepare, apply: led(team, apply) };
    },
  };
}

/** A factory for any length. If the group is the whole team, the transform's methods are collective. */
export function createFft(group: LineGroup, length: number): Fft {
  const { team, together } = group;
  if (together && length < SHARED_LENGTH) return ledFft(team, createFft(alone(team), length));
  if (length > 1 && isSmooth(length))
    return together ? createFourStep(team, length) : createMixedRadix(team, length, group.stride);
  const smoothLength = fastLength(Math.max(2, length));
  return createBluestein(group, length, createFft(group, smoothLength), smoothLength);
}
