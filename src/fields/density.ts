import type { Address } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import { type Field, segmentAddress } from "./field.js";
import { scratchRow } from "./formulas/places.js";
import type { Segment } from "./mesh.js";

/** Gives rho, the sum of |u|^2 over the components, on a segment. The row holds until the next call. */
export function createDensity(team: Team): (components: readonly Field[], segment: Segment) => Address {
  const { density } = team.kernels("vector");
  const rho = scratchRow(team);
  return (components, segment) => {
    for (let index = 0; index < components.length; index++) {
      density(rho, segmentAddress(components[index], segment), segment.count, index > 0);
    }
    return rho;
  };
}
