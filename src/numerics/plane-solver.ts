import type { Team } from "../parallel/team.js";
import type { ImplicitSystem } from "./implicit-system.js";
import { createFftSolver } from "./plane/fft.js";
import { createIterativeSolver, type Iteration, type IterationTools } from "./plane/iteration.js";
import { createMultigridIteration } from "./plane/multigrid/iteration.js";
import { isDeep } from "./plane/potential-range.js";
import { createShiftedIteration, spreadOf } from "./plane/shifted.js";
import type { PlaneSolver } from "./plane/solver.js";

/** From here on the shifted iteration needs more sweeps than multigrid needs cycles, and soon very many more. */
const STEEP = 0.25;

/** Takes whichever iteration suits the present W. Multigrid gains little on a deep potential. */
function createQuickerIteration(team: Team, system: ImplicitSystem, tools: IterationTools): Iteration {
  const shifted = createShiftedIteration(team, system, tools);
  const multigrid = createMultigridIteration(team, system, tools);
  let chosen = shifted;
  return {
    update(range) {
      chosen = spreadOf(system, range) > STEEP && !isDeep(system, range) ? multigrid : shifted;
      chosen.update(range);
    },
    solve: (solution, rightSide, tolerance) => chosen.solve(solution, rightSide, tolerance),
  };
}

/** A factory. */
export function createPlaneSolver(team: Team, system: ImplicitSystem, name: "auto" | "fft" | "multigrid"): PlaneSolver {
  if (name === "multigrid") return createIterativeSolver(team, system, createMultigridIteration);
  if (name === "fft" || system.potential.kind === "constant") return createFftSolver(team, system);
  return createIterativeSolver(team, system, createQuickerIteration);
}
