import type { Team } from "../parallel/team.js";
import type { ImplicitSystem } from "./implicit-system.js";
import { createFftSolver } from "./plane/fft.js";
import { createMultigridSolver } from "./plane/multigrid/solver.js";
import type { PlaneSolver } from "./plane/solver.js";

/** A factory. */
export function createPlaneSolver(team: Team, system: ImplicitSystem, name: "fft" | "multigrid"): PlaneSolver {
  return name === "fft" ? createFftSolver(team, system) : createMultigridSolver(team, system);
}
