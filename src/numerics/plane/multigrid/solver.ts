import type { Team } from "../../../parallel/team.js";
import type { Field } from "../../field.js";
import type { ImplicitSystem } from "../../implicit-system.js";
import { createKrylov, type KrylovGoal } from "../../krylov.js";
import { gridMesh } from "../../mesh.js";
import { createForm, matrixFactors } from "../../stencil-operator.js";
import { createRangeFinder, NO_POTENTIAL } from "../potential-range.js";
import { dampingOf, iterativeSolver, notConverged, type PlaneSolver, roundingLevelOf } from "../solver.js";
import { createCycle } from "./cycle.js";

/** Above this contraction the Krylov method is quicker. */
const SLOW = 0.45;
/** The largest norm of M^-1. */
const INVERSE_MASS = { central: 1, compact: 9 / 4 };

/**
 * A factory. It ends on the residual, because the norm of K^-1 has a bound that holds for every step and spacing.
 * The change that a cycle makes would be a fair guess at the error only while the cycle works well.
 */
export function createMultigridSolver(team: Team, system: ImplicitSystem): PlaneSolver {
  const cycle = createCycle(team, system);
  const krylov = createKrylov(team, gridMesh(system.axes));
  const matrix = createForm(team, system, matrixFactors(system));
  const negated = createForm(team, system, matrixFactors(system, -1));
  const findRange = createRangeFinder(team, system);
  let range = NO_POTENTIAL;
  let hasCoarseLevel = false;

  /** Cycles for as long as that goes well. */
  function iterate(solution: Field, rightSide: Field, goal: KrylovGoal): { cycles: number; converged: boolean } {
    const operands = { solution, rightSide };
    let residual = cycle.open(operands);
    let cycles = 0;
    while (!(residual <= goal.tolerance)) {
      const before = residual;
      residual = cycle.repeat(operands);
      cycles++;
      // The first cycle may roughen a smooth error, which raises the residual although the error falls.
      if (cycles === 1 || residual < SLOW * before) continue;
      return { cycles, converged: residual <= Math.max(goal.tolerance, goal.roundingLevel) };
    }
    return { cycles, converged: true };
  }

  return iterativeSolver(team, system, {
    update() {
      range = findRange();
      hasCoarseLevel = cycle.update(range);
    },

    solve(solution, rightSide, tolerance = system.tolerance) {
      const goal = {
        tolerance: (tolerance * dampingOf(system, range)) / (Math.SQRT2 * INVERSE_MASS[system.space]),
        roundingLevel: roundingLevelOf(system, range),
      };
      const { cycles, converged } = hasCoarseLevel
        ? iterate(solution, rightSide, goal)
        : { cycles: 0, converged: false };
      if (converged) return cycles;
      const outcome = krylov(
        solution,
        {
          residual: (target, guess) => negated.apply(target, guess, { base: rightSide }),
          apply: matrix.apply,
          precondition: cycle.approximate,
        },
        goal,
      );
      if (!outcome.converged) throw notConverged("multigrid", system, range, outcome);
      return cycles + outcome.products;
    },
  });
}
