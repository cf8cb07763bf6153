import { DIRICHLET, FACTORS, NEUMANN, PERIODIC } from "../../../workers/kernels/tridiagonal/line-layout.js";
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Cells } from "./cells.js";
import { addressIn, createTable, type Layout } from "./layout.js";

const BOUNDARY_CODES = { dirichlet: DIRICHLET, neumann: NEUMANN, periodic: PERIODIC };

/** Values at the two ends of the lines: `point` leads from the first to the last. */
export type Ends = Layout;

export function endsOf({ intervals }: Cells, { address, line, point }: Layout): Ends {
  return { address, line, point: intervals * point };
}

/** The small tridiagonal systems that tie the cells of each line together. */
export class Joints {
  /** For each joint: what its cell leaves on it and, half a point further, on the next. `solve` turns the first into z. */
  readonly loads: Layout;
  private readonly factors: Layout;
  private readonly kernels;

  /** `matrices` is the number of lines, or 1 if they all have the same matrix. */
  constructor(
    team: Team,
    allocate: (bytes: number) => Address,
    private readonly cells: Cells,
    lines: number,
    matrices: number,
  ) {
    this.kernels = team.kernels("line-joints");
    const halves = createTable(allocate, lines, 2 * (cells.count + 1), COMPLEX_BYTES);
    this.loads = { ...halves, point: 2 * halves.point };
    this.factors = createTable(allocate, matrices, cells.count, FACTORS);
  }

  /** `elements` has a point for each cell, except that the last cell's are in `last`. Returns the sum of |pivot|^2. */
  factor({ from, to }: Strip, elements: Layout, last: Layout, q: Ends): number {
    const { factors, cells } = this;
    return this.kernels.factorJoints(
      addressIn(factors, from, 0),
      factors.point,
      addressIn(elements, from, 0),
      elements.point,
      addressIn(last, from, 0),
      addressIn(q, from, 0),
      addressIn(q, from, 1),
      to - from,
      cells.count,
      BOUNDARY_CODES[cells.boundary],
    );
  }

  /** `ends` holds the solution on Dirichlet walls (zero if absent), or the right side on Neumann walls. */
  solve({ from, to }: Strip, ends: Ends | undefined, scales: Ends): void {
    const { factors, cells, kernels } = this;
    const loads = addressIn(this.loads, from, 0);
    const loadJoint = this.loads.point;
    const firstFactors = addressIn(factors, from, 0);
    const lines = to - from;
    const first = ends && cells.boundary !== "periodic" ? addressIn(ends, from, 0) : 0;
    const last = ends && first ? first + ends.point : 0;
    const endLine = ends?.line ?? 0;

    kernels.gatherJoints(loads, loadJoint, firstFactors, factors.line, factors.point, lines, cells.count);
    if (cells.boundary === "dirichlet") {
      kernels.setWall(loads, first, endLine, addressIn(scales, from, 0), scales.line, lines);
      kernels.setWall(loads + cells.count * loadJoint, last, endLine, addressIn(scales, from, 1), scales.line, lines);
    } else {
      kernels.solveEnds(loads, loadJoint, firstFactors, factors.line, first, last, endLine, lines, cells.count);
    }
    kernels.spreadJoints(loads, loadJoint, firstFactors, factors.line, factors.point, lines, cells.count);
  }
}
