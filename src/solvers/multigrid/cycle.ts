// The V(1,1) cycle of Gaspar et al. (2014): a sweep, full weighting of the residual, the cycle of the next level from
// zero, bilinear interpolation, and a sweep in the same order of colours.

import { COMPLEX_BYTES, complexField, type Field, pointAddress } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import { type ImplicitSolver, type ImplicitSystem, type PotentialBounds, unknownsOf } from "../implicit-system.js";
import { ratioOf } from "../peaks.js";
import { createRowOrder } from "./deinterleaved.js";
import { createLastSolvers } from "./last-level.js";
import { createLevels, firstLoneLevel, lastLevelOf } from "./levels.js";
import { createShares } from "./shares.js";
import { createTransfer } from "./transfer.js";
import { createWavefront, type LevelFields, type LevelVisit } from "./wavefront.js";

/** Its methods are collective. `update` ends with no barrier: one must come before `approximate`. */
export interface Cycle {
  /** Whether the level at which such a W ends the cycle has a solver. */
  supports(range: PotentialBounds): boolean;
  /** Takes note of a W that it supports. Returns whether there is a coarse level; if not, only `approximate` may be used. */
  update(range: PotentialBounds): boolean;
  /** One cycle from zero, with zero walls. */
  approximate(solution: Field, rightSide: Field): void;
  /** One cycle from a guess. */
  complete(operands: LevelFields): void;
  /**
   * The first sweep of a cycle. Returns the largest residual after it, over the largest value. Until they are closed,
   * the operands are of no use elsewhere.
   */
  open(operands: LevelFields): number;
  /** The rest of the open cycle and, in the same pass, the first sweep of the next. Returns as `open` does. */
  repeat(operands: LevelFields): number;
  close(operand: Field): void;
}

const DOWN: LevelVisit = { start: "zero", sweeps: 1, restricts: true };
const UP: LevelVisit = { start: "corrected", sweeps: 1, restricts: false };
const OPEN: LevelVisit = { start: "kept", sweeps: 1, restricts: true };
const REPEAT: LevelVisit = { start: "corrected", sweeps: 2, restricts: true };

/** A factory. `mayBeDeep` reserves the solvers that a deep, varying W needs. */
export function createCycle(team: Team, system: ImplicitSystem, mayBeDeep = false): Cycle {
  const { clear } = team.kernels("vector");
  const { wrapReal } = team.kernels("transfer");
  const { wrap } = team.kernels("deinterleaved");
  const shares = createShares(team);
  const levels = createLevels(team, system);
  const [leader, firstLone] = [team.leaderAlone(), firstLoneLevel(levels, team.size)];
  const teamAt = (index: number): Team => (index < firstLone ? team : leader);
  const worksAt = (index: number): boolean => index < firstLone || team.leads;
  const orders = levels.map((_, index) => createRowOrder(teamAt(index)));
  const [order] = orders;
  const coarser = levels.slice(1).map(({ axes }, index) => {
    const transfer = createTransfer(teamAt(index), levels[index].axes, axes);
    const mesh = gridMesh(axes);
    return {
      transfer,
      wavefront: createWavefront(teamAt(index), levels[index], axes[1], transfer, shares),
      operands: { solution: complexField(team, mesh), rightSide: complexField(team, mesh) },
    };
  });
  const isPeriodic = system.axes[0].boundary === "periodic";
  let last: number;
  let lastSolver: ImplicitSolver;
  // The coarse levels take in a new W on the next way down, whose barriers serve for that too.
  let currentLevels = 1;
  let isLastSolverCurrent = false;
  const lastSolvers = createLastSolvers(teamAt, levels, mayBeDeep);

  function forOwnRows(index: number, field: Field, visit: (address: number, row: number) => void): void {
    const { from, to } = teamAt(index).strip(field.rows);
    for (let row = from; row < to; row++) visit(pointAddress(field, row), row);
  }

  const potentialFields = ({ potential }: ImplicitSystem): Field[] =>
    potential.kind === "constant" ? [] : [potential.re, ...(potential.im ? [potential.im] : [])];

  /** By full weighting: injection would miss a thin barrier. */
  function restrictPotential(index: number): void {
    const { from, to } = unknownsOf(levels[index + 1].axes[1]);
    const fine = potentialFields(levels[index]);
    for (const [part, coarse] of potentialFields(levels[index + 1]).entries()) {
      forOwnRows(index, coarse, (_, row) => {
        if (row >= from && row < to) coarser[index].transfer.restrictReal(coarse, row, fine[part]);
      });
    }
    currentLevels++;
  }

  function solveLast({ solution, rightSide }: LevelFields): void {
    forOwnRows(last, solution, (row) => clear(row, solution.width * COMPLEX_BYTES));
    teamAt(last).barrier();
    if (!isLastSolverCurrent) lastSolver.update();
    isLastSolverCurrent = true;
    lastSolver.solve(solution, rightSide);
  }

  function solveLastDeinterleaved(operands: LevelFields): void {
    const { solution, rightSide } = operands;
    orders[last].merge(rightSide);
    solveLast(operands);
    orders[last].part(solution);
    if (!isPeriodic) return;
    forOwnRows(last, solution, (row) => wrap(row, solution.width));
    teamAt(last).barrier();
  }

  /** `finish` is the barrier at the end. */
  function run(index: number, operands: LevelFields, pass: LevelVisit, finish = () => teamAt(index).barrier()): void {
    const { wavefront, operands: coarse } = coarser[index];
    if (index + 1 === currentLevels) restrictPotential(index);
    if (pass.start !== "zero") wavefront.prepare(operands.solution, pass);
    if (pass.start === "kept") team.barrier();
    if (pass.start === "corrected") {
      if (worksAt(index + 1)) fromZero(index + 1, coarse);
      if (index + 1 === firstLone) team.barrier();
    }
    // The strips may move only here, where no level holds copies of the rows around them.
    if (pass === REPEAT && wavefront.followsShares) {
      shares.time(() => wavefront.run(operands, coarse, pass), finish);
      return;
    }
    wavefront.run(operands, coarse, pass);
    finish();
  }

  function fromZero(index: number, operands: LevelFields): void {
    if (index === last) {
      solveLastDeinterleaved(operands);
      return;
    }
    run(index, operands, DOWN);
    run(index, operands, UP);
  }

  function measure(operands: LevelFields, pass: LevelVisit): number {
    let residual = 0;
    run(0, operands, pass, () => {
      residual = ratioOf(coarser[0].wavefront.peaks.take());
    });
    return residual;
  }

  return {
    supports: (range) => lastSolvers[lastLevelOf(levels, range)] !== undefined,
    update(range) {
      last = lastLevelOf(levels, range);
      lastSolver = lastSolvers[last] as ImplicitSolver;
      currentLevels = 1;
      isLastSolverCurrent = false;
      if (isPeriodic)
        for (const field of potentialFields(system)) forOwnRows(0, field, (row) => wrapReal(row, field.width));
      return last > 0;
    },
    approximate(solution, rightSide) {
      if (last === 0) {
        solveLast({ solution, rightSide });
        return;
      }
      order.part(solution, rightSide);
      fromZero(0, { solution, rightSide });
      order.merge(solution, rightSide);
    },
    complete(operands) {
      order.part(operands.solution, operands.rightSide);
      run(0, operands, OPEN);
      run(0, operands, UP);
      order.merge(operands.solution, operands.rightSide);
    },
    open(operands) {
      order.part(operands.solution, operands.rightSide);
      return measure(operands, OPEN);
    },
    repeat: (operands) => measure(operands, REPEAT),
    close: order.merge,
  };
}
