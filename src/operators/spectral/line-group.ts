import type { Address } from "../../backend/memory.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";

/** Who works on a line: one thread alone, while the others have lines of their own, or the whole team together. */
export interface LineGroup {
  team: Team;
  together: boolean;
  /** The bytes from a line to the next, which the transforms of its parts ask memory for while they compute. */
  stride?: number;
  /** Working memory that the group shares. */
  buffer(bytes: number): Address;
  strip(count: number): Strip;
  barrier(): void;
  /** Collective. Has one group do a task that writes shared tables. */
  once(task: () => void): void;
}

export function alone(team: Team): LineGroup {
  return {
    team,
    together: false,
    buffer: (bytes) => team.scratch(bytes),
    strip: (count) => stripOf(count, 0, 1),
    barrier() {},
    once(task) {
      if (team.leads) task();
      team.barrier();
    },
  };
}

export function together(team: Team): LineGroup {
  return {
    team,
    together: true,
    buffer: (bytes) => team.allocate(bytes),
    strip: (count) => team.strip(count),
    barrier: () => team.barrier(),
    once: (task) => task(),
  };
}
