import { DIRICHLET, FACTORS, NEUMANN, PERIODIC } from "../../../workers/kernels/tridiagonal/line-layout.js";
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Chunks } from "./chunks.js";
import { addressIn, createTable, type Layout } from "./layout.js";

const BOUNDARY_CODES = { dirichlet: DIRICHLET, neumann: NEUMANN, periodic: PERIODIC };

/** Values at the two ends of the lines: `point` leads from the first to the last. */
export type LineEnds = Layout;

export function lineEndsOf({ intervals }: Chunks, { address, line, point }: Layout): LineEnds {
  return { address, line, point: intervals * point };
}

/** The small tridiagonal systems that tie the chunks of each line together. */
export class Separators {
  /** For each separator: what its chunk leaves on it and, half a point further, on the next. `solve` turns the first into z. */
  readonly loads: Layout;
  private readonly factors: Layout;
  private readonly kernels;

  /** `matrices` is the number of lines, or 1 if they all have the same matrix. */
  constructor(
    team: Team,
    allocate: (bytes: number) => Address,
    private readonly chunks: Chunks,
    lines: number,
    matrices: number,
  ) {
    this.kernels = team.kernels("line-separators");
    const halves = createTable(allocate, lines, 2 * (chunks.count + 1), COMPLEX_BYTES);
    this.loads = { ...halves, point: 2 * halves.point };
    this.factors = createTable(allocate, matrices, chunks.count, FACTORS);
  }

  /** `elements` has a point for each chunk, except that the last chunk's are in `last`. Returns the sum of |pivot|^2. */
  factor({ from, to }: Strip, elements: Layout, last: Layout, q: LineEnds): number {
    const { factors, chunks } = this;
    return this.kernels.factorSeparators(
      addressIn(factors, from, 0),
      factors.point,
      addressIn(elements, from, 0),
      elements.point,
      addressIn(last, from, 0),
      addressIn(q, from, 0),
      addressIn(q, from, 1),
      to - from,
      chunks.count,
      BOUNDARY_CODES[chunks.boundary],
    );
  }

  /** `ends` holds the solution on Dirichlet walls (zero if absent), or the right side on Neumann walls. */
  solve({ from, to }: Strip, ends: LineEnds | undefined, scales: LineEnds): void {
    const { factors, chunks, kernels } = this;
    const loads = addressIn(this.loads, from, 0);
    const loadSeparator = this.loads.point;
    const firstFactors = addressIn(factors, from, 0);
    const lines = to - from;
    const first = ends && chunks.boundary !== "periodic" ? addressIn(ends, from, 0) : 0;
    const last = ends && first ? first + ends.point : 0;
    const endLine = ends?.line ?? 0;

    kernels.gatherSeparators(loads, loadSeparator, firstFactors, factors.line, factors.point, lines, chunks.count);
    if (chunks.boundary === "dirichlet") {
      kernels.setWall(loads, first, endLine, addressIn(scales, from, 0), scales.line, lines);
      kernels.setWall(
        loads + chunks.count * loadSeparator,
        last,
        endLine,
        addressIn(scales, from, 1),
        scales.line,
        lines,
      );
    } else {
      kernels.solveEnds(loads, loadSeparator, firstFactors, factors.line, first, last, endLine, lines, chunks.count);
    }
    kernels.spreadSeparators(loads, loadSeparator, firstFactors, factors.line, factors.point, lines, chunks.count);
  }
}
