import type { Complex } from "../../complex.js";
import type { Field } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem } from "../implicit-system.js";
import { createForm, rightSideFactors } from "../plane/form.js";
import { createIterativeSolver } from "../plane/iteration.js";
import type { PlaneSolver, PlaneStep } from "../plane/solver.js";
import { createShiftedIteration } from "./shifted.js";
import { createTransformInverse, type RowHooks } from "./transform-inverse.js";
import { createWallData } from "./wall-data.js";

/** A stronger gain could cancel the coupling between rows, which the reflection divides by. */
const MOST_GAIN = 0.5;

/** Without a source or wall data, the right side need not be formed. */
function createReflection(team: Team, system: ImplicitSystem, potential: Complex): PlaneStep {
  const reflection = createTransformInverse(team, system, true);
  return {
    inPlace: true,
    advance(next, current) {
      reflection.setPotential(potential);
      reflection.solve(next, current);
      return 0;
    },
  };
}

function createDirect(team: Team, system: ImplicitSystem, potential: Complex): PlaneSolver {
  const inverse = createTransformInverse(team, system);
  const walls = createWallData(team, system, potential);

  function solveWithWalls(solution: Field, rightSide: Field, fill?: RowHooks["before"]): number {
    walls.save(solution);
    inverse.solve(solution, rightSide, {
      before(from, to) {
        fill?.(from, to);
        walls.lift(rightSide, from, to);
      },
      after: (row) => walls.restore(solution, row),
    });
    return 0;
  }

  return {
    iterates: false,
    update: () => inverse.setPotential(potential),
    solve: (solution, rightSide) => solveWithWalls(solution, rightSide),
    createStep({ forced, zeroWalls }) {
      if (!forced && zeroWalls && system.weight * potential.im < MOST_GAIN)
        return createReflection(team, system, potential);
      const rightSide = createForm(team, system, rightSideFactors(system));
      return {
        inPlace: false,
        advance: (next, current, source) =>
          solveWithWalls(next, next, (from, to) => rightSide.rows(next, current, from, to, { source })),
      };
    },
  };
}

/** A factory. The solve is direct if W is constant. */
export function createFftSolver(team: Team, system: ImplicitSystem): PlaneSolver {
  const { potential } = system;
  return potential.kind === "constant"
    ? createDirect(team, system, potential)
    : createIterativeSolver(team, system, createShiftedIteration);
}
