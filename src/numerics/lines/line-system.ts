import { numericalError } from "../../errors.js";
import type { Address } from "../../parallel/memory.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Complex } from "../../problem/formula/complex.js";
import { COMPLEX_BYTES } from "../field.js";
import { type Cells, endOf, spanOf } from "./cells.js";
import { ELEMENT_BYTES, type Ends, Joints } from "./joints.js";
import { addressIn, createTable, type Layout } from "./layout.js";
import { type LineOperator, normalForm, type Stencil } from "./stencil.js";

/** How much the lines' matrices differ: not at all, from line to line, or from point to point. */
export type Variation = "none" | "by line" | "by point";

/** Where a solve reads and writes. All three have the same strides, and may be the same. */
export interface Operands {
  solution: Layout;
  rightSide: Layout;
  /** What `keep` multiplies; by default the right side. */
  base?: Layout;
}

/** What a kernel call covers: one cell of many lines or, if there is one line, cells of one length that follow each other. */
export interface Batch {
  cell: number;
  count: number;
}

const GROUP = 4;
/** Lines that are factored together: enough to hide the latency of a division. */
const FACTOR_LINES = 16;
const FACTOR_WORK_BYTES = 48;
/** A reciprocal pivot above 1e13 means a matrix that is singular to working precision. */
const LARGEST_SQUARED_PIVOTS = 1e26;

/** Throws unless the sum of squares that a factorisation returned is sound. */
export function checkPivots(squaredPivots: number): void {
  if (squaredPivots < LARGEST_SQUARED_PIVOTS) return;
  throw numericalError(
    "a tridiagonal system is singular or not finite. The field may have blown up, or the gain of a complex potential " +
      "is too strong for the step. Use more time.steps.",
  );
}

/**
 * Tridiagonal systems along equally long lines, solved in three stages: `condense` each cell on to its joints, `join`,
 * and `expand` each cell. Nothing here is collective: the solvers for rows, columns and one line share out the stages.
 */
export class LineSystem {
  private readonly sweeps;
  private readonly factoring;
  private readonly joints: Joints;
  /** q, which `factor` turns into pivots at the inner points. Without variation by point: one cell, then the last one. */
  private readonly pivots: Layout;
  private readonly scales: Layout;
  private readonly elements: Layout;
  private readonly keep: Address;
  private readonly work: Address;
  private readonly varies: boolean;

  /** `allocate` gives memory that is shared by all who work on the system. `scalesVary` matters for variation by point. */
  constructor(
    private readonly team: Team,
    allocate: (bytes: number) => Address,
    readonly cells: Cells,
    private readonly lines: number,
    variation: Variation,
    private readonly scalesVary = false,
  ) {
    this.sweeps = team.kernels("line-sweeps");
    this.factoring = team.kernels("line-factors");
    this.varies = variation === "by point";
    const matrices = variation === "none" ? 1 : lines;
    const storedCells = this.slotOf(cells.count - 1) + 1;
    const storedPoints = (storedCells - 1) * cells.span + cells.lastSpan + 1;
    this.pivots = createTable(allocate, matrices, storedPoints, COMPLEX_BYTES);
    this.scales = scalesVary
      ? createTable(allocate, lines, storedPoints, COMPLEX_BYTES)
      : createTable(allocate, this.varies ? 1 : matrices, 1, COMPLEX_BYTES);
    this.elements = createTable(allocate, matrices, storedCells, ELEMENT_BYTES);
    this.keep = variation === "none" ? allocate(COMPLEX_BYTES) : 0;
    this.joints = new Joints(team, allocate, cells, lines, matrices);
    const longest = cells.count > 1 ? Math.max(cells.span, cells.lastSpan) : cells.lastSpan;
    this.work = team.scratch(Math.max((longest + 1) * GROUP * COMPLEX_BYTES, FACTOR_LINES * FACTOR_WORK_BYTES));
  }

  /**
   * Sets and factors matrices that are constant along their lines: those of a strip of lines, or just line 0 without
   * variation. Returns the sum of |pivot|^2.
   */
  setStencils(strip: Strip, stencilAt: (line: number) => Stencil): number {
    const { pivots, scales, cells, team } = this;
    const count = strip.to - strip.from;
    if (count === 0) return 0;
    const firstQ = addressIn(pivots, strip.from, 0);
    const qValues = team.doubles(firstQ, 2 * count);
    const scaleValues = team.doubles(addressIn(scales, strip.from, 0), 2 * count);
    for (let index = 0; index < count; index++) {
      const stencil = stencilAt(strip.from + index);
      const { q, scale } = normalForm(stencil);
      store(qValues, index, q);
      store(scaleValues, index, stencil.blend?.scale ?? scale);
      if (this.keep) store(team.doubles(this.keep, 2), 0, stencil.blend?.keep ?? { re: 0, im: 0 });
    }
    const lastSlot = this.slotOf(cells.count - 1);
    const { copy } = team.kernels("vector");
    for (let point = 1; point <= lastSlot * cells.span + cells.lastSpan; point++) {
      copy(firstQ + point * pivots.point, firstQ, count * COMPLEX_BYTES);
    }
    let squares = this.factorCells(cells.count - 1, strip, pivots.line);
    if (cells.count > 1) squares += this.factorCells(0, strip, pivots.line);
    return squares + this.factorJoints(strip);
  }

  /** Sets and factors a batch of matrices that vary by point. W is real at `re` and `im`. Returns the sum of |pivot|^2. */
  setPotential({ cell, count }: Batch, { s, m, r }: LineOperator, re: Layout, im: Layout | undefined): number {
    const { pivots, scales, cells, lines } = this;
    const first = cell * cells.span;
    const end = endOf(cells, lines === 1 ? cell + count - 1 : cell);
    // Values that lie side by side in memory: a run of points of the one line, or one point of every line.
    const runs = lines === 1 ? 1 : end - first;
    const runLength = lines === 1 ? end - first : lines;
    for (let point = first; point < first + runs; point++) {
      this.factoring.normalForm(
        addressIn(pivots, 0, point),
        this.scalesVary ? addressIn(scales, 0, point) : 0,
        addressIn(re, 0, point),
        im ? addressIn(im, 0, point) : 0,
        runLength,
        s,
        m,
        r,
      );
    }
    if (cell === 0 && !this.scalesVary) store(this.team.doubles(scales.address, 2), 0, { re: 0, im: 1 / r });
    return this.factorCells(cell, { from: 0, to: count }, this.batchStride(pivots));
  }

  /** Once all cells are factored. Returns the sum of |pivot|^2. */
  factorJoints(strip: Strip): number {
    const { elements, cells } = this;
    const lastSlot = this.slotOf(cells.count - 1);
    const last = { ...elements, address: addressIn(elements, 0, lastSlot) };
    const q = { ...this.pivots, point: (lastSlot * cells.span + cells.lastSpan) * this.pivots.point };
    return this.joints.factor(strip, this.varies ? elements : { ...elements, point: 0 }, last, q);
  }

  condense({ cell, count }: Batch, rightSide: Layout): void {
    const { pivots, cells } = this;
    if (cells.count === 1 && cells.boundary === "dirichlet") return;
    this.sweeps.condense(
      addressIn(this.joints.loads, 0, cell),
      addressIn(rightSide, 0, cell * cells.span),
      this.batchStride(rightSide),
      rightSide.point,
      this.pivotsOf(cell),
      this.varies ? this.batchStride(pivots) : pivots.line,
      pivots.point,
      this.work,
      count,
      spanOf(cells, cell),
    );
  }

  /** `walls` holds the solution on Dirichlet walls, which is zero if it is absent. */
  join(strip: Strip, rightSide: Layout, walls: Ends | undefined): void {
    const ends = this.cells.boundary === "dirichlet" ? walls : this.endsOf(rightSide);
    this.joints.solve(strip, ends, this.endsOf(this.scales));
  }

  expand({ cell, count }: Batch, { solution, rightSide, base = rightSide }: Operands): void {
    const { pivots, scales, cells, keep, sweeps } = this;
    const { loads } = this.joints;
    const first = cell * cells.span;
    const stride = this.batchStride(solution);
    const scaleStride = this.batchStride(scales);
    sweeps.expand(
      addressIn(solution, 0, first),
      addressIn(rightSide, 0, first),
      addressIn(base, 0, first),
      stride,
      solution.point,
      addressIn(loads, 0, cell),
      addressIn(loads, 0, cell + 1),
      this.pivotsOf(cell),
      this.varies ? this.batchStride(pivots) : pivots.line,
      pivots.point,
      addressIn(scales, 0, first),
      scaleStride,
      scales.point,
      keep,
      this.work,
      count,
      spanOf(cells, cell),
    );

    const expandJoints = (joint: number, point: number, joints: number): void =>
      sweeps.expandJoints(
        addressIn(solution, 0, point),
        addressIn(base, 0, point),
        stride,
        addressIn(loads, 0, joint),
        addressIn(scales, 0, point),
        scaleStride,
        keep,
        joints,
      );
    const oneLine = this.lines === 1;
    if (cell > 0 || cells.boundary !== "dirichlet") expandJoints(cell, first, count);
    else if (oneLine) expandJoints(1, cells.span, count - 1);
    if (cell === cells.count - 1 && cells.boundary === "neumann") expandJoints(cells.count, cells.intervals, count);
  }

  endsOf(layout: Layout): Ends {
    return { address: layout.address, line: layout.line, point: this.cells.intervals * layout.point };
  }

  private factorCells(cell: number, { from, to }: Strip, stride: number): number {
    const elements = addressIn(this.elements, 0, this.slotOf(cell));
    let squares = 0;
    for (let first = from; first < to; first += FACTOR_LINES) {
      squares += this.factoring.factorCells(
        elements + first * ELEMENT_BYTES,
        this.pivotsOf(cell) + first * stride,
        stride,
        this.pivots.point,
        this.work,
        Math.min(FACTOR_LINES, to - first),
        spanOf(this.cells, cell),
      );
    }
    return squares;
  }

  /** Which of the stored cells has this cell's matrix. */
  private slotOf(cell: number): number {
    if (this.varies) return cell;
    return cell > 0 && cell === this.cells.count - 1 ? 1 : 0;
  }

  private pivotsOf(cell: number): Address {
    return addressIn(this.pivots, 0, this.slotOf(cell) * this.cells.span);
  }

  private batchStride(layout: Layout): number {
    return this.lines === 1 ? this.cells.span * layout.point : layout.line;
  }
}

function store(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}
