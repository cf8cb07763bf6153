import type { Field } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem } from "../implicit-system.js";
import type { Iteration, IterationTools } from "../plane/iteration.js";
import { gainOf } from "../plane/potential-range.js";
import { type Cycle, createCycle } from "./cycle.js";

/** Above this contraction the Krylov method is faster. */
const SLOW = 0.45;
/** The largest norm of M^-1. */
const INVERSE_MASS = { central: 1, compact: 9 / 4 };

/**
 * A factory. It ends on the residual, because the norm of K^-1 has a bound that holds for every step and spacing.
 * The change that a cycle makes would be a fair guess at the error only while the cycle works well.
 */
export function createMultigridIteration(
  team: Team,
  system: ImplicitSystem,
  tools: IterationTools,
  mayBeDeep = false,
): Iteration & Pick<Cycle, "supports"> {
  const cycle = createCycle(team, system, mayBeDeep);
  let hasCoarseLevel = false;
  let errorPerResidual = 1;

  /** Cycles for as long as that goes well. */
  function iterate(solution: Field, rightSide: Field, goal: number): { cycles: number; converged: boolean } {
    const operands = { solution, rightSide };
    let residual = cycle.open(operands);
    let cycles = 0;
    while (!(residual <= goal)) {
      const before = residual;
      residual = cycle.repeat(operands);
      cycles++;
      // The first cycle may roughen a smooth error, which raises the residual although the error falls.
      if (cycles === 1 || residual < SLOW * before) continue;
      return { cycles, converged: residual <= Math.max(goal, tools.roundingLevel()) };
    }
    return { cycles, converged: true };
  }

  return {
    supports: cycle.supports,

    update(range) {
      hasCoarseLevel = cycle.update(range);
      // A peak is of one part, and a modulus can be larger by the root of 2.
      errorPerResidual = (Math.SQRT2 * INVERSE_MASS[system.space]) / (1 - gainOf(system, range));
    },

    solve(solution, rightSide, tolerance, fill) {
      // A cycle opens on these same rows.
      const { from, to } = team.strip(rightSide.rows);
      fill?.(from, to);
      if (!hasCoarseLevel) team.barrier();
      const goal = tolerance / errorPerResidual;
      let cycles = 0;
      if (hasCoarseLevel) {
        const outcome = iterate(solution, rightSide, goal);
        cycles = outcome.cycles;
        cycle.close(solution);
        if (outcome.converged) return cycles;
        cycle.close(rightSide);
      }
      const equations = {
        residual: (target: Field, guess: Field) => tools.negated.apply(target, guess, { base: rightSide }),
        apply: tools.matrix.apply,
        precondition: cycle.approximate,
      };
      return cycles + tools.accelerate(solution, equations, goal);
    },
  };
}
