import type { Domain } from "./domain.js";
import { forEachSegment } from "./mesh.js";
import type { Work } from "./pass.js";

/** Both, on each segment. */
export function inTurn(first: Work | undefined, second: Work | undefined): Work | undefined {
  if (!first || !second) return first ?? second;
  return (segment) => {
    first(segment);
    second(segment);
  };
}

/** Collective. For pointwise work that cannot ride on an operator. */
export function sweep({ team, mesh }: Pick<Domain, "team" | "mesh">, work: Work | undefined): void {
  if (!work) return;
  forEachSegment(team, mesh, work);
  team.barrier();
}
