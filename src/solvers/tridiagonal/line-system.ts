import { ELEMENT, FACTOR_LINES, FACTOR_WORK } from "../../../workers/kernels/tridiagonal/line-layout.js";
import type { Address } from "../../backend/memory.js";
import type { Complex } from "../../complex.js";
import { numericalError } from "../../errors.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type Cells, endOf, longestSpan, spanOf } from "./cells.js";
import { type Ends, endsOf, Joints } from "./joints.js";
import { addressIn, createTable, type Layout } from "./layout.js";
import { type LineOperator, normalForm, type Stencil } from "./stencil.js";
import { type CellView, columnSweeps, type Operands, rowSweeps, type Sweeps } from "./sweeps.js";

/** How much the lines' matrices differ: not at all, from column to column, or from point to point of one line. */
export type Variation = "none" | "by line" | "by point";

export interface LineShape {
  direction: "rows" | "columns";
  cells: Cells;
  lines: number;
  variation: Variation;
  /** Whether the scales too vary by point. */
  scalesVary?: boolean;
}

/** What a kernel call covers: one cell of many lines or, if there is one line, cells of one length that follow each other. */
export interface Batch {
  cell: number;
  count: number;
}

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
  private readonly factoring;
  private readonly expandJoints;
  private readonly sweeps: Sweeps;
  private readonly joints: Joints;
  private readonly cells: Cells;
  private readonly isOneLine: boolean;
  private readonly varies: boolean;
  /** q, which factoring turns into pivots at the inner points. Without variation by point: one cell, then the last one. */
  private readonly pivots: Layout;
  private readonly weights: Layout;
  private readonly scales: Layout;
  private readonly keeps: Layout;
  private readonly elements: Layout;
  private readonly factorWork: Address;
  private blends = false;

  /** `allocate` gives memory that is shared by all who work on the system. */
  constructor(
    private readonly team: Team,
    allocate: (bytes: number) => Address,
    private readonly shape: LineShape,
  ) {
    const { direction, cells, lines, variation, scalesVary } = shape;
    this.cells = cells;
    this.isOneLine = direction === "rows" && lines === 1;
    this.varies = variation === "by point";
    this.factoring = team.kernels("line-factors");
    this.expandJoints = team.kernels("line-joints").expandJoints;
    this.factorWork = team.scratch(FACTOR_LINES * FACTOR_WORK);
    this.sweeps = (direction === "rows" ? rowSweeps : columnSweeps)(
      team,
      longestSpan(cells),
      variation === "none",
      lines,
    );
    const matrices = variation === "none" ? 1 : lines;
    const storedCells = this.slotOf(cells.count - 1) + 1;
    const storedPoints = (storedCells - 1) * cells.span + cells.lastSpan + 1;
    this.pivots = createTable(allocate, matrices, storedPoints, COMPLEX_BYTES);
    this.weights = createTable(allocate, matrices, direction === "columns" ? storedPoints : 0, COMPLEX_BYTES);
    this.scales = createTable(allocate, matrices, scalesVary ? storedPoints : 1, COMPLEX_BYTES);
    this.keeps = createTable(allocate, matrices, 1, COMPLEX_BYTES);
    this.elements = createTable(allocate, matrices, storedCells, ELEMENT);
    this.joints = new Joints(team, allocate, cells, lines, matrices);
  }

  /**
   * Sets and factors matrices that are constant along their lines: those of a strip of lines, or just line 0 without
   * variation. Returns the sum of |pivot|^2.
   */
  setStencils(strip: Strip, stencilAt: (line: number) => Stencil): number {
    const { pivots, scales, cells, team } = this;
    const count = strip.to - strip.from;
    // Columns with a shared matrix have just the blending kernel, in which a keep of zero gives a plain solve.
    const { direction, variation } = this.shape;
    this.blends = stencilAt(0).blend !== undefined || (direction === "columns" && variation === "none");
    if (count === 0) return 0;
    const firstQ = addressIn(pivots, strip.from, 0);
    const qValues = team.doubles(firstQ, 2 * count);
    const scaleValues = team.doubles(addressIn(scales, strip.from, 0), 2 * count);
    const keepValues = team.doubles(addressIn(this.keeps, strip.from, 0), 2 * count);
    for (let index = 0; index < count; index++) {
      const stencil = stencilAt(strip.from + index);
      const { q, scale } = normalForm(stencil);
      store(qValues, index, q);
      store(scaleValues, index, stencil.blend?.scale ?? scale);
      store(keepValues, index, stencil.blend?.keep ?? { re: 0, im: 0 });
    }
    const lastSlot = this.slotOf(cells.count - 1);
    const { copy } = team.kernels("vector");
    for (let point = 1; point <= lastSlot * cells.span + cells.lastSpan; point++) {
      copy(firstQ + point * pivots.point, firstQ, count * COMPLEX_BYTES);
    }
    let squares = 0;
    for (const cell of new Set([0, cells.count - 1])) {
      squares += this.factorCells(cell, strip, pivots.line);
      const view = this.viewOf({ cell, count });
      if (direction === "rows") continue;
      const [weights, factors] = [view.weights, view.pivots].map((table) => addressIn(table, strip.from, 0));
      team.kernels("column-loads").setWeights(weights, factors, pivots.point, count, view.length);
    }
    return squares + this.factorJoints(strip);
  }

  /** Sets and factors a batch of the one line, whose matrix varies by point. Returns the sum of |pivot|^2. */
  setPotential({ cell, count }: Batch, { s, m, r }: LineOperator, re: Field, im: Field | undefined): number {
    const { pivots, scales, cells } = this;
    const { scalesVary } = this.shape;
    const first = cell * cells.span;
    this.factoring.normalForm(
      addressIn(pivots, 0, first),
      scalesVary ? addressIn(scales, 0, first) : 0,
      pointAddress(re, 0, first),
      im ? pointAddress(im, 0, first) : 0,
      endOf(cells, cell + count - 1) - first,
      s,
      m,
      r,
    );
    if (cell === 0 && !scalesVary) store(this.team.doubles(scales.address, 2), 0, { re: 0, im: 1 / r });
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

  condense(batch: Batch, rightSide: Layout): void {
    const { cells } = this;
    if (cells.count === 1 && cells.boundary === "dirichlet") return;
    this.sweeps.condense(this.viewOf(batch), this.fromCell(rightSide, batch.cell));
  }

  /** `walls` holds the solution on Dirichlet walls, which is zero if it is absent. */
  join(strip: Strip, rightSide: Layout, walls: Ends | undefined): void {
    const { cells } = this;
    this.joints.solve(
      strip,
      cells.boundary === "dirichlet" ? walls : endsOf(cells, rightSide),
      endsOf(cells, this.scales),
    );
  }

  expand(batch: Batch, { solution, rightSide, base = rightSide }: Operands): void {
    const { cell, count } = batch;
    const { cells } = this;
    const view = this.viewOf(batch);
    const x = this.fromCell(solution, cell);
    const kept = this.fromCell(base, cell);
    this.sweeps.expand(view, x, this.fromCell(rightSide, cell), kept);

    const expandJoints = (joint: number, point: number, line: number): void =>
      this.expandJoints(
        addressIn(x, line, point),
        addressIn(kept, line, point),
        x.line,
        addressIn(view.loads, line, joint),
        view.loads.line,
        addressIn(view.scales, line, point),
        view.scales.line,
        view.keeps?.address ?? 0,
        count - line,
      );
    if (cell > 0 || cells.boundary !== "dirichlet") expandJoints(0, 0, 0);
    else if (this.isOneLine) expandJoints(0, 0, 1);
    if (cell === cells.count - 1 && cells.boundary === "neumann") expandJoints(1, view.length, 0);
  }

  private factorCells(cell: number, { from, to }: Strip, stride: number): number {
    const elements = addressIn(this.elements, 0, this.slotOf(cell));
    let squares = 0;
    for (let first = from; first < to; first += FACTOR_LINES) {
      squares += this.factoring.factorCells(
        elements + first * ELEMENT,
        this.storedCell(this.pivots, cell).address + first * stride,
        stride,
        this.pivots.point,
        this.factorWork,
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

  private storedCell(table: Layout, cell: number): Layout {
    return { address: addressIn(table, 0, this.slotOf(cell) * this.cells.span), line: table.line, point: table.point };
  }

  private viewOf({ cell, count }: Batch): CellView {
    const { pivots, weights, joints } = this;
    return {
      lines: count,
      length: spanOf(this.cells, cell),
      loads: {
        address: addressIn(joints.loads, 0, cell),
        line: this.isOneLine ? joints.loads.point : joints.loads.line,
        point: joints.loads.point,
      },
      pivots: this.storedCell(pivots, cell),
      weights: this.storedCell(weights, cell),
      scales: this.fromCell(this.scales, cell),
      keeps: this.blends ? this.keeps : undefined,
    };
  }

  /** The layout of a batch that starts at `cell`. */
  private fromCell(layout: Layout, cell: number): Layout {
    return {
      address: addressIn(layout, 0, cell * this.cells.span),
      line: this.batchStride(layout),
      point: layout.point,
    };
  }

  private batchStride(layout: Layout): number {
    return this.isOneLine ? this.cells.span * layout.point : layout.line;
  }
}

function store(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}
