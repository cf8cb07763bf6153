import type { Team } from "../../parallel/team.js";
import type { Complex } from "../../problem/formula/complex.js";
import { complexField, type Field, pointAddress } from "../field.js";
import type { ImplicitSystem } from "../implicit-system.js";
import { createKrylov } from "../krylov.js";
import { gridMesh } from "../mesh.js";
import { createPeaks, ratioOf } from "../peaks.js";
import { createForm, type Form, matrixFactors, rightSideFactors } from "../stencil-operator.js";
import { createRangeFinder, NO_POTENTIAL } from "./potential-range.js";
import {
  dampingOf,
  iterativeSolver,
  notConverged,
  type PlaneSolver,
  type PlaneStep,
  roundingLevelOf,
} from "./solver.js";
import { createTransformInverse, type RowHooks } from "./transform-inverse.js";
import { createWallData } from "./wall-data.js";

/** Above this contraction the Krylov method is quicker. */
const SLOW = 0.25;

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

/**
 * The iteration of Zhang (2013):  v <- v + P^-1 (b - K v),  where P is K with the middle of W's range in place of W.
 * After a change d the error is K^-1 (P - K) d, which is at most s max|W - middle| times d, whatever the mesh.
 */
function createShifted(team: Team, system: ImplicitSystem): PlaneSolver {
  const { addScaled } = team.kernels("vector");
  const peaks = createPeaks(team);
  const mesh = gridMesh(system.axes);
  const inverse = createTransformInverse(team, system);
  const matrix = createForm(team, system, matrixFactors(system));
  const negated = createForm(team, system, matrixFactors(system, -1));
  const change = complexField(team, mesh);
  const krylov = createKrylov(team, mesh);
  const findRange = createRangeFinder(team, system);
  let range = NO_POTENTIAL;
  let errorPerChange = 0;

  /** target = P^-1 (base + form u) */
  function precondition(target: Field, form: Form, u: Field, base?: Field, after?: RowHooks["after"]): void {
    inverse.solve(target, target, { before: (from, to) => form.rows(target, u, from, to, { base }), after });
  }

  /** Returns the change, relative to the solution. */
  function sweep(solution: Field, rightSide: Field): number {
    precondition(change, negated, solution, rightSide, (row) => {
      const [values, step] = [pointAddress(solution, row), pointAddress(change, row)];
      addScaled(values, values, 1, 0, step, mesh.width);
      peaks.raise(step, values, mesh.width);
    });
    return ratioOf(peaks.take());
  }

  return iterativeSolver(team, system, {
    update() {
      range = findRange();
      const { re, im } = range;
      // Gain stays out of the shift, so that P is never singular.
      const loss = (im.least + im.most) / 2;
      const shift = { re: (re.least + re.most) / 2, im: system.weight * loss < 0 ? loss : 0 };
      inverse.setPotential(shift);
      const spread = Math.hypot(re.most - shift.re, Math.max(im.most - shift.im, shift.im - im.least));
      errorPerChange = (Math.SQRT2 * Math.abs(system.weight) * spread) / dampingOf(system, range);
    },

    solve(solution, rightSide, tolerance = system.tolerance) {
      const roundingLevel = roundingLevelOf(system, range);
      let sweeps = 0;
      for (let last = Number.POSITIVE_INFINITY; ; ) {
        const moved = sweep(solution, rightSide);
        sweeps++;
        if (moved * errorPerChange <= tolerance || moved <= Number.EPSILON) return sweeps;
        if (!(moved < SLOW * last)) {
          if (moved <= roundingLevel && errorPerChange < SLOW) return sweeps;
          break;
        }
        last = moved;
      }
      const outcome = krylov(
        solution,
        {
          residual: (target, guess) => precondition(target, negated, guess, rightSide),
          apply: (target, source) => precondition(target, matrix, source),
        },
        { tolerance: tolerance / (Math.SQRT2 + errorPerChange), roundingLevel },
      );
      if (!outcome.converged) throw notConverged("fft", system, range, outcome);
      return sweeps + outcome.products;
    },
  });
}

/** A factory. The solve is direct if W is constant. */
export function createFftSolver(team: Team, system: ImplicitSystem): PlaneSolver {
  const { potential } = system;
  return potential.kind === "constant" ? createDirect(team, system, potential) : createShifted(team, system);
}
