import type { Team } from "../../parallel/team.js";
import { createFftSolver } from "../fast-transform/fft.js";
import { createShiftedIteration, spreadOf } from "../fast-transform/shifted.js";
import type { ImplicitSystem } from "../implicit-system.js";
import { createMultigridIteration } from "../multigrid/iteration.js";
import { createIterativeSolver, type Iteration, type IterationTools } from "./iteration.js";
import { isDeep } from "./potential-range.js";
import type { PlaneSolver } from "./solver.js";

/** From here on the shifted iteration needs more sweeps than multigrid needs cycles, and soon very many more. */
const STEEP = 0.25;

/**
 * Takes one of the two iterations for the present W. `auto` takes the faster, and multigrid gains little on a deep
 * potential. `multigrid` gives way only where W is so deep that next to no coarsening is left.
 */
function createEitherIteration(
  team: Team,
  system: ImplicitSystem,
  tools: IterationTools,
  name: "auto" | "multigrid",
): Iteration {
  const shifted = createShiftedIteration(team, system, tools);
  const multigrid = createMultigridIteration(team, system, tools, name === "multigrid");
  let chosen = shifted;
  return {
    update(range) {
      const cycles =
        name === "multigrid" ? multigrid.supports(range) : spreadOf(system, range) > STEEP && !isDeep(system, range);
      chosen = cycles ? multigrid : shifted;
      chosen.update(range);
    },
    solve: (...operands) => chosen.solve(...operands),
  };
}

/** A factory. */
export function createPlaneSolver(team: Team, system: ImplicitSystem, name: "auto" | "fft" | "multigrid"): PlaneSolver {
  if (name === "fft") return createFftSolver(team, system);
  if (system.potential.kind === "field") {
    return createIterativeSolver(team, system, (_team, _system, tools) =>
      createEitherIteration(team, system, tools, name),
    );
  }
  return name === "auto"
    ? createFftSolver(team, system)
    : createIterativeSolver(team, system, createMultigridIteration);
}
