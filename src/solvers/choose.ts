import { inputError } from "../errors.js";
import type { Domain } from "../fields/domain.js";
import type { Problem } from "../problem/problem.js";
import type { ImplicitSystem } from "./implicit-system.js";
import type { LinearStep } from "./linear-step.js";
import { WORTHWHILE_ROWS } from "./multigrid/wavefront.js";
import { createPlaneSolver } from "./plane/index.js";
import { createLineStep } from "./tridiagonal/line-step.js";

type Solver = "auto" | "direct" | "fft" | "multigrid";

/** `auto` remains only where the choice depends on the values of W, for the solver to make as they come. */
export function chooseSolver({ axes }: Problem, given: Solver = "auto", isPotentialConstant = false): Solver {
  const isLine = axes.length === 1;
  if (given === "auto") return isLine ? "direct" : isPotentialConstant ? "fft" : "auto";
  if (isLine === (given === "direct")) return given;
  const suitable = isLine ? "auto, direct" : "auto, fft, multigrid";
  throw inputError("method.solver", `"${given}" does not work in ${axes.length}D. Use one of: ${suitable}.`);
}

/** `auto` seldom needs multigrid, and can afford idle threads when it does. */
export const rowsPerThreadOf = (solver: Solver): number | undefined =>
  solver === "multigrid" ? WORTHWHILE_ROWS : undefined;

/** Refuses what the 2D solvers do not support. */
export function checkPlane({ axes }: Problem, scheme: string): void {
  if (axes.length === 2 && axes.some(({ boundary }) => boundary === "neumann")) {
    throw inputError("grid.boundary", `${scheme} supports Neumann axes in 1D only.`);
  }
}

export function createLinearStep(
  { team, problem }: Domain,
  system: ImplicitSystem,
  name: Solver,
  forced: boolean,
): LinearStep {
  if (name === "direct") return createLineStep(team, system);
  const solver = createPlaneSolver(team, system, name);
  const step = solver.createStep({ forced, zeroWalls: Object.keys(problem.walls).length === 0 });
  return { ...step, iterates: solver.iterates, update: (range) => solver.update(range) };
}
