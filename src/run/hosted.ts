import { checkFormulas } from "../fields/formulas/check.js";
import { gridMesh } from "../fields/mesh.js";
import { checkKernels } from "../operators/spectral/check-kernels.js";
import type { Team } from "../parallel/team.js";
import type { Problem } from "../problem/problem.js";
import { createMassMeter, type MassRequest } from "./mass-meter.js";
import { TimeLoop } from "./time-loop.js";

/** What a team is started for. By default, the run. */
export interface Job {
  problem: Problem;
  /** Look at the formulas on the grid, and build no scheme. */
  formulasOnly?: boolean;
  /** Only integrate a density. */
  mass?: MassRequest;
}

/** Allocates all that a thread needs. The formulas are looked at first, when the team starts. */
export function createHosted(team: Team, { problem, formulasOnly, mass }: Job): object {
  if (mass) return createMassMeter(team, problem, mass);
  checkKernels(team, problem);
  checkFormulas(team, gridMesh(problem.axes), problem);
  return formulasOnly ? {} : new TimeLoop(team, problem);
}
