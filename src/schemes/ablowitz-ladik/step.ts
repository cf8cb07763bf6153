import { dependsOnTime, isComplex } from "../../equation/features.js";
import { createLocalTerms } from "../../equation/local-terms.js";
import {
  COMPLEX_BYTES,
  complexField,
  copyField,
  REAL_BYTES,
  realField,
  segmentAddress,
  swapFields,
} from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { forEachSegment, SEGMENT_POINTS } from "../../fields/mesh.js";
import { createRightSide } from "../../operators/differences/lattice.js";
import { systemOf } from "../../solvers/linear-step.js";
import { createDirectSolver } from "../../solvers/tridiagonal/direct.js";
import { convergenceTests } from "../../stepping/implicit/convergence.js";
import type { Waves } from "../../stepping/unknowns.js";
import type { Context } from "../scheme.js";
import type { Cubic } from "./cubic.js";

/**
 * With K = 1 + i dt (-a D + W)/2, the scheme reads  K (u + v) = 2 u - i dt (R(u, v) + f).  Each pass solves this with the
 * latest v in R, starting from v = u. W holds V, the constant part of g and the long wave. The step is collective.
 */
export function createStep(
  context: Context,
  waves: Waves,
  cubic: Cubic,
  isGlobal: boolean,
): (t: number, dt: number) => void {
  const { team, problem, mesh, iterations } = context;
  const { combine, copy, maxSquared } = team.kernels("vector");
  const external = problem.equation.potential;
  const { staggered } = waves;
  const [u] = waves.components;
  const [v, sum, right] = [0, 1, 2].map(() => complexField(team, mesh));
  const terms = createLocalTerms(context);
  const fillRightSide = createRightSide(context, cubic, isGlobal, terms);
  const w =
    external || staggered
      ? { re: realField(team, mesh), im: isComplex(external) ? realField(team, mesh) : undefined }
      : undefined;
  const potential = w ? ({ kind: "field", ...w } as const) : ({ kind: "constant", re: cubic.g0, im: 0 } as const);
  const solver = createDirectSolver(team, systemOf(problem, "central", potential));
  const newTest = convergenceTests(problem, isGlobal);
  const latest = team.scratch(SEGMENT_POINTS * COMPLEX_BYTES);
  const constantPart = scratchRow(team);
  team.setUp(() => team.doubles(constantPart, SEGMENT_POINTS).fill(cubic.g0));
  let isUpToDate = false;

  function updateMatrix(t: number): void {
    if (w) {
      forEachSegment(team, mesh, (segment) => {
        const { re, im } = terms.potential(segment, t, constantPart, staggered?.field);
        copy(segmentAddress(w.re, segment), re, segment.count * REAL_BYTES);
        if (w.im) copy(segmentAddress(w.im, segment), im, segment.count * REAL_BYTES);
      });
      team.barrier();
    }
    solver.update();
    isUpToDate = !staggered && !dependsOnTime(external);
  }

  /** Starts from v = u, and gives the solver the wall values of u + v. */
  function guess(t: number): void {
    copyField(team, v, u);
    waves.setWalls([v], t);
    forEachSegment(team, mesh, (segment) => {
      const [oldRow, newRow] = [segmentAddress(u, segment), segmentAddress(v, segment)];
      combine(segmentAddress(sum, segment), 1, oldRow, 1, newRow, segment.count * COMPLEX_BYTES);
    });
    team.barrier();
  }

  /** v = sum - u. Returns its largest change, over its largest modulus. */
  function takeIterate(): number {
    let change = 0;
    let size = 0;
    forEachSegment(team, mesh, (segment) => {
      const bytes = segment.count * COMPLEX_BYTES;
      combine(latest, 1, segmentAddress(sum, segment), -1, segmentAddress(u, segment), bytes);
      change = Math.max(change, maxSquared(latest, segmentAddress(v, segment), segment.count));
      size = Math.max(size, maxSquared(latest, 0, segment.count));
      copy(segmentAddress(v, segment), latest, bytes);
    });
    change = team.max(change);
    return change === 0 ? 0 : Math.sqrt(change / team.max(size));
  }

  return (t, dt) => {
    staggered?.advance(waves.components);
    if (!isUpToDate) updateMatrix(t + dt / 2);
    guess(t + dt);
    const hasConverged = newTest();
    do {
      team.phase("nonlinear term");
      fillRightSide(right, u, v, t, dt);
      team.phase("linear solves");
      solver.solve(sum, right);
      iterations.nonlinear++;
    } while (!hasConverged(takeIterate()));
    waves.setWalls([v], t + dt);
    swapFields(u, v);
  };
}
