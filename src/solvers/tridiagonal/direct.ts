import type { Field } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSolver, ImplicitSystem } from "../implicit-system.js";
import { type BlockHooks, type Chunks, chunksOf, endOf } from "./chunks.js";
import { rowsOf } from "./layout.js";
import { type Batch, checkPivots, LineSystem } from "./line-system.js";
import { lineEndsOf } from "./separators.js";
import { lineOperator, stencilOf } from "./stencil.js";
import { ROW_GROUP } from "./sweeps.js";

const THE_LINE = { from: 0, to: 1 };

/** Even a short line is cut up, for the kernels to advance several chunks at once. A power of two would crowd the cache sets. */
function spanFor(intervals: number): number {
  return intervals < 16384 ? 36 : 132;
}

/** This thread's chunks. The last one has its own length, and so its own batch. */
function batchesOf(team: Team, chunks: Chunks): Batch[] {
  const { from, to } = team.strip(chunks.count, ROW_GROUP);
  const regularEnd = Math.min(to, chunks.count - 1);
  const batches: Batch[] = [];
  for (let chunk = from; chunk < regularEnd; chunk += ROW_GROUP) {
    batches.push({ chunk, count: Math.min(ROW_GROUP, regularEnd - chunk) });
  }
  if (from < to && to === chunks.count) batches.push({ chunk: regularEnd, count: 1 });
  return batches;
}

export interface DirectSolver extends ImplicitSolver {
  solve(solution: Field, rightSide: Field, hooks?: BlockHooks): number;
}

/** Solves a 1D system by elimination, on all threads. `solution` may be `rightSide`, with the Dirichlet values in it. */
export function createDirectSolver(
  team: Team,
  { axes: [axis], space, kinetic, weight, potential }: ImplicitSystem,
): DirectSolver {
  const operator = lineOperator(space, kinetic, weight, axis.spacing);
  const chunks = chunksOf(axis, spanFor(axis.intervals));
  const varies = potential.kind === "field";
  const system = new LineSystem(team, (bytes) => team.allocate(bytes), {
    direction: "rows",
    chunks,
    lines: 1,
    variation: varies ? "by point" : "none",
    scalesVary: varies && space === "compact",
  });
  let batches: Batch[] = [];
  team.setUp(() => {
    batches = batchesOf(team, chunks);
  });
  let stale = false;

  return {
    update() {
      if (potential.kind === "field") stale = true;
      else checkPivots(team.max(team.leads ? system.setStencils(THE_LINE, () => stencilOf(operator, potential)) : 0));
    },

    solve(solutionField, rightSideField, hooks) {
      const operands = { solution: rowsOf(solutionField, 0), rightSide: rowsOf(rightSideField, 0) };
      let squaredPivots = 0;
      for (const batch of batches) {
        hooks?.before?.(batch.chunk * chunks.span, endOf(chunks, batch.chunk + batch.count - 1));
        // Factoring waits until here, so that the first sweep finds the pivots in the cache.
        if (stale && potential.kind === "field") {
          squaredPivots += system.setPotential(batch, operator, potential.re, potential.im);
        }
        system.condense(batch, operands.rightSide);
      }
      const [largest] = team.maxima([squaredPivots], () => {
        if (stale) checkPivots(system.factorSeparators(THE_LINE));
        system.join(THE_LINE, operands.rightSide, lineEndsOf(chunks, operands.solution));
      });
      checkPivots(largest);
      stale = false;

      for (const batch of batches) {
        system.expand(batch, operands);
        hooks?.after?.(batch.chunk * chunks.span, endOf(chunks, batch.chunk + batch.count - 1));
      }
      team.barrier();
      return 0;
    },
  };
}
