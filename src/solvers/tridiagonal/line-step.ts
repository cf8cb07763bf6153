import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, segmentAddress } from "../../fields/field.js";
import { type PointRun, runsOf } from "../../operators/differences/neighbours.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem } from "../implicit-system.js";
import type { LinearStep } from "../linear-step.js";
import { createDirectSolver } from "./direct.js";
import { lineOperator, massStencil, type Stencil } from "./stencil.js";

/**
 * The Crank-Nicolson step in 1D, as  K (v + u) = M (2 u - i dt S).  Only one side holds the large second differences,
 * so their rounding errors cannot change the mass.
 */
export function createLineStep(team: Team, system: ImplicitSystem): LinearStep {
  const [axis] = system.axes;
  const { combine } = team.kernels("vector");
  const { threePoint } = team.kernels("three-point");
  const solver = createDirectSolver(team, system);
  const operator = lineOperator(system.space, system.kinetic, system.weight, axis.spacing);
  const onField = massStencil(operator, { re: 2, im: 0 });
  const onSource = massStencil(operator, { re: 0, im: -2 * system.weight });

  function apply(target: Address, addend: Address, { side, centre }: Stencil, field: Field, run: PointRun): void {
    const here = segmentAddress(field, run);
    threePoint(
      target,
      addend,
      here + run.before,
      here,
      here + run.after,
      run.count,
      side.re,
      side.im,
      centre.re,
      centre.im,
    );
  }

  return {
    inPlace: false,
    iterates: false,
    update: () => solver.update(),
    advance(next, current, source) {
      function addCurrent(sign: number, from: number, to: number): void {
        const target = pointAddress(next, 0, from);
        combine(target, 1, target, sign, pointAddress(current, 0, from), (to - from) * COMPLEX_BYTES);
      }
      function rightSide(from: number, to: number): void {
        for (const run of runsOf(next, { row: 0, start: from, count: to - from }, axis)) {
          const target = segmentAddress(next, run);
          if (run.onWall && axis.boundary === "dirichlet") {
            addCurrent(1, run.start, run.start + 1);
            continue;
          }
          apply(target, 0, onField, current, run);
          if (source) apply(target, target, onSource, source, run);
        }
      }
      return solver.solve(next, next, { before: rightSide, after: (from, to) => addCurrent(-1, from, to) });
    },
  };
}
