import { ELEMENT, FACTOR_LINES, FACTOR_WORK } from "../../../workers/kernels/tridiagonal/line-layout.js";
import type { Address } from "../../backend/memory.js";
import type { Complex } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { blowUpError } from "../../problem/causes.js";
import { type Chunks, endOf, longestSpan, spanOf } from "./chunks.js";
import { addressIn, createTable, type Layout } from "./layout.js";
import { type LineEnds, lineEndsOf, Separators } from "./separators.js";
import { type LineOperator, normalForm, type Stencil } from "./stencil.js";
import { type ChunkView, columnSweeps, type Operands, rowSweeps, type Sweeps } from "./sweeps.js";

/** How much the lines' matrices differ: not at all, from column to column, or from point to point of one line. */
export type Variation = "none" | "by line" | "by point";

export interface LineShape {
  direction: "rows" | "columns";
  chunks: Chunks;
  lines: number;
  variation: Variation;
  /** Whether the scales too vary by point. */
  scalesVary?: boolean;
}

/** What a kernel call covers: one chunk of many lines or, if there is one line, chunks of one length that follow each other. */
export interface Batch {
  chunk: number;
  count: number;
  /** The first of the lines, by default 0. */
  line?: number;
}

/** A reciprocal pivot above 1e13 means a matrix that is singular to working precision. */
const LARGEST_SQUARED_PIVOTS = 1e26;

/** Throws unless the sum of squares that a factorisation returned is sound. */
export function checkPivots(squaredPivots: number): void {
  if (squaredPivots < LARGEST_SQUARED_PIVOTS) return;
  throw blowUpError("a tridiagonal system is singular or not finite.");
}

/**
 * Tridiagonal systems along equally long lines, solved in three stages: `condense` each chunk on to its separators, `join`,
 * and `expand` each chunk. Nothing here is collective: the solvers for rows, columns and one line share out the stages.
 */
export class LineSystem {
  private readonly factoring;
  private readonly expandSeparators;
  private readonly sweeps: Sweeps;
  private readonly separators: Separators;
  private readonly chunks: Chunks;
  private readonly isOneLine: boolean;
  private readonly varies: boolean;
  /** q, which factoring turns into pivots at the inner points. Without variation by point: one chunk, then the last one. */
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
    const { direction, chunks, lines, variation, scalesVary } = shape;
    this.chunks = chunks;
    this.isOneLine = direction === "rows" && lines === 1;
    this.varies = variation === "by point";
    this.factoring = team.kernels("line-factors");
    this.expandSeparators = team.kernels("line-separators").expandSeparators;
    this.factorWork = team.scratch(FACTOR_LINES * FACTOR_WORK);
    this.sweeps = (direction === "rows" ? rowSweeps : columnSweeps)(
      team,
      longestSpan(chunks),
      variation === "none",
      lines,
    );
    const matrices = variation === "none" ? 1 : lines;
    const storedChunks = this.slotOf(chunks.count - 1) + 1;
    const storedPoints = (storedChunks - 1) * chunks.span + chunks.lastSpan + 1;
    this.pivots = createTable(allocate, matrices, storedPoints, COMPLEX_BYTES);
    this.weights = createTable(allocate, matrices, direction === "columns" ? storedPoints : 0, COMPLEX_BYTES);
    this.scales = createTable(allocate, matrices, scalesVary ? storedPoints : 1, COMPLEX_BYTES);
    this.keeps = createTable(allocate, matrices, 1, COMPLEX_BYTES);
    this.elements = createTable(allocate, matrices, storedChunks, ELEMENT);
    this.separators = new Separators(team, allocate, chunks, lines, matrices);
  }

  /**
   * Sets and factors matrices that are constant along their lines: those of a strip of lines, or just line 0 without
   * variation. Returns the sum of |pivot|^2.
   */
  setStencils(strip: Strip, stencilAt: (line: number) => Stencil): number {
    const { pivots, scales, chunks, team } = this;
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
    const lastSlot = this.slotOf(chunks.count - 1);
    const { copy } = team.kernels("vector");
    for (let point = 1; point <= lastSlot * chunks.span + chunks.lastSpan; point++) {
      copy(firstQ + point * pivots.point, firstQ, count * COMPLEX_BYTES);
    }
    let squares = 0;
    for (const chunk of new Set([0, chunks.count - 1])) {
      squares += this.factorChunks(chunk, strip, pivots.line);
      const view = this.viewOf({ chunk, count });
      if (direction === "rows") continue;
      const [weights, factors] = [view.weights, view.pivots].map((table) => addressIn(table, strip.from, 0));
      team.kernels("column-loads").setWeights(weights, factors, pivots.point, count, view.length);
    }
    return squares + this.factorSeparators(strip);
  }

  /** Sets and factors a batch of the one line, whose matrix varies by point. Returns the sum of |pivot|^2. */
  setPotential({ chunk, count }: Batch, { s, m, r }: LineOperator, re: Field, im: Field | undefined): number {
    const { pivots, scales, chunks } = this;
    const { scalesVary } = this.shape;
    const first = chunk * chunks.span;
    this.factoring.normalForm(
      addressIn(pivots, 0, first),
      scalesVary ? addressIn(scales, 0, first) : 0,
      pointAddress(re, 0, first),
      im ? pointAddress(im, 0, first) : 0,
      endOf(chunks, chunk + count - 1) - first,
      s,
      m,
      r,
    );
    if (chunk === 0 && !scalesVary) store(this.team.doubles(scales.address, 2), 0, { re: 0, im: 1 / r });
    return this.factorChunks(chunk, { from: 0, to: count }, this.batchStride(pivots));
  }

  /** Once all chunks are factored. Returns the sum of |pivot|^2. */
  factorSeparators(strip: Strip): number {
    const { elements, chunks } = this;
    const lastSlot = this.slotOf(chunks.count - 1);
    const last = { ...elements, address: addressIn(elements, 0, lastSlot) };
    const q = { ...this.pivots, point: (lastSlot * chunks.span + chunks.lastSpan) * this.pivots.point };
    return this.separators.factor(strip, this.varies ? elements : { ...elements, point: 0 }, last, q);
  }

  condense(batch: Batch, rightSide: Layout): void {
    const { chunks } = this;
    if (chunks.count === 1 && chunks.boundary === "dirichlet") return;
    this.sweeps.condense(this.viewOf(batch), this.fromChunk(rightSide, batch));
  }

  /** `walls` holds the solution on Dirichlet walls, which is zero if it is absent. */
  join(strip: Strip, rightSide: Layout, walls: LineEnds | undefined): void {
    const { chunks } = this;
    this.separators.solve(
      strip,
      chunks.boundary === "dirichlet" ? walls : lineEndsOf(chunks, rightSide),
      lineEndsOf(chunks, this.scales),
    );
  }

  expand(batch: Batch, { solution, rightSide, base = rightSide }: Operands): void {
    const { chunk, count } = batch;
    const { chunks } = this;
    const view = this.viewOf(batch);
    const x = this.fromChunk(solution, batch);
    const kept = this.fromChunk(base, batch);
    this.sweeps.expand(view, x, this.fromChunk(rightSide, batch), kept);

    const expandSeparators = (separator: number, point: number, line: number): void =>
      this.expandSeparators(
        addressIn(x, line, point),
        addressIn(kept, line, point),
        x.line,
        addressIn(view.loads, line, separator),
        view.loads.line,
        addressIn(view.scales, line, point),
        view.scales.line,
        view.keeps?.address ?? 0,
        count - line,
      );
    if (chunk > 0 || chunks.boundary !== "dirichlet") expandSeparators(0, 0, 0);
    else if (this.isOneLine) expandSeparators(0, 0, 1);
    if (chunk === chunks.count - 1 && chunks.boundary === "neumann") expandSeparators(1, view.length, 0);
  }

  private factorChunks(chunk: number, { from, to }: Strip, stride: number): number {
    const elements = addressIn(this.elements, 0, this.slotOf(chunk));
    let squares = 0;
    for (let first = from; first < to; first += FACTOR_LINES) {
      squares += this.factoring.factorChunks(
        elements + first * ELEMENT,
        this.storedChunk(this.pivots, chunk).address + first * stride,
        stride,
        this.pivots.point,
        this.factorWork,
        Math.min(FACTOR_LINES, to - first),
        spanOf(this.chunks, chunk),
      );
    }
    return squares;
  }

  /** Which of the stored chunks has this chunk's matrix. */
  private slotOf(chunk: number): number {
    if (this.varies) return chunk;
    return chunk > 0 && chunk === this.chunks.count - 1 ? 1 : 0;
  }

  private storedChunk(table: Layout, chunk: number, line = 0): Layout {
    return {
      address: addressIn(table, line, this.slotOf(chunk) * this.chunks.span),
      line: table.line,
      point: table.point,
    };
  }

  private viewOf(batch: Batch): ChunkView {
    const { chunk, count, line = 0 } = batch;
    const { pivots, weights, separators, keeps } = this;
    return {
      lines: count,
      length: spanOf(this.chunks, chunk),
      loads: {
        address: addressIn(separators.loads, line, chunk),
        line: this.isOneLine ? separators.loads.point : separators.loads.line,
        point: separators.loads.point,
      },
      pivots: this.storedChunk(pivots, chunk, line),
      weights: this.storedChunk(weights, chunk, line),
      scales: this.fromChunk(this.scales, batch),
      keeps: this.blends ? this.fromChunk(keeps, batch) : undefined,
    };
  }

  /** The layout from the start of a batch on. */
  private fromChunk(layout: Layout, { chunk, line = 0 }: Batch): Layout {
    return {
      address: addressIn(layout, line, chunk * this.chunks.span),
      line: this.batchStride(layout),
      point: layout.point,
    };
  }

  private batchStride(layout: Layout): number {
    return this.isOneLine ? this.chunks.span * layout.point : layout.line;
  }
}

function store(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}
