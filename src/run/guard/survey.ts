// Averages over the field, from a few of its pieces. They are drawn by their mass, so a small packet in a large box is found.
import type { Address } from "../../backend/memory.js";
import type { Complex } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import { timesOf } from "../../equation/scales.js";
import { density, plus, type Real, real } from "../../fields/algebra.js";
import { pointAddress, REAL_BYTES, type RealField } from "../../fields/field.js";
import * as graph from "../../fields/formulas/graph.js";
import { scratchRow } from "../../fields/formulas/places.js";
import { compile } from "../../fields/formulas/program.js";
import type { Segment } from "../../fields/mesh.js";
import { slabOf } from "../../fields/slab.js";
import { holds, partOf } from "../../parallel/strips.js";
import { createSums } from "../../parallel/sums.js";
import { isShared, SHARED_TERMS } from "../../problem/components.js";
import { evaluate } from "../../problem/formula/evaluate.js";
import { WAVENUMBERS } from "../../problem/formula/variables.js";
import type { ComponentTerms, Problem } from "../../problem/problem.js";
import type { Accuracy } from "../../stepping/accuracy.js";
import { createBorrowedRows } from "./borrowed-rows.js";
import { rowAfter } from "./points.js";

export interface Surveyed extends Context {
  /** The fields with a rate, by name. */
  rates: Readonly<Record<string, RealField>>;
}

/** `weight` times a sum over it is its share in an estimate of the sum over the grid. */
export interface Piece extends Segment {
  weight: number;
}

export interface Findings {
  mass: number;
  /** The means of Re W dt and of Im W dt. */
  turn: number;
  gain: number;
  /** The share of the field that the source adds in a step. */
  renewal: number;
  /** The share of an error that damping or imaginary time takes away in a step. */
  relaxation?: number;
  /** Of a splitting: the spread of the phase error of one step, where no point counts for more than a radian. */
  splittingError: number;
  /** The mean without that bound, which shrinks by the scheme's order. */
  unboundedError: number;
  /** Where that error arises, W dt differs by this much between neighbours. */
  jump: number;
  /** Whether that is over a radian anywhere in the pieces, with a field or without. */
  isSteep: boolean;
}

const PIECE_POINTS = 1024;
const DRAWS = { fewest: 8, most: 64, piecesPerDraw: 32 };
/** The sums of a draw: first those of the points, and then those of the neighbours along each axis. */
const [MASS, TURN, GAIN, SOURCE, POINT_TERMS] = [0, 1, 2, 3, 4];
const [WEIGHT, ERROR, SQUARED_ERROR, UNBOUNDED, JUMP, STEEP, PAIR_TERMS] = [0, 1, 2, 3, 4, 5, 6];

/**
 * But for a shift that does not add up, a symmetric splitting is exact for the potential W + a dt^2 |grad W|^2/12
 * (Takahashi and Imada 1984). These are the factors of its sums over neighbours, whose rows are Re W, Im W and rho.
 * The first scalar is a dt/h^2.
 */
function pairFactors(dt: number, isComplex: boolean, constant: number | undefined): Real[] {
  const { add, divide, max, min, multiply, rowInput, sqrt, square, subtract } = graph;
  const change = (row: number): Real => square(multiply(dt, subtract(rowInput(row + 3), rowInput(row))));
  const squaredJump = add(change(0), isComplex ? change(1) : 0);
  const kick = multiply(graph.scalarInput(0), squaredJump);
  const reduction = constant ? min(1, multiply(constant, add(kick, squaredJump))) : 1;
  const error = multiply(1 / 12, multiply(kick, reduction));
  const weight = sqrt(multiply(rowInput(2), rowInput(5)));
  const [bounded, jump] = [min(error, 1), sqrt(squaredJump)];
  // Shorter steps would keep the field out of a high wall, by about this factor.
  return [weight, bounded, multiply(weight, bounded), divide(error, max(1, jump)), jump];
}

/** a, or what stands for it at long waves if there is dispersion too. */
function curvatureAlong(problem: Problem, { kinetic, dispersion }: ComponentTerms, axis: number): number {
  const { axes, equation, time } = problem;
  const zeros = Object.fromEntries(
    [...WAVENUMBERS, ...(equation.noises ?? []).map(({ name }) => name)].map((name) => [name, 0]),
  );
  const k = Math.PI / (8 * axes[axis].spacing);
  const timed = [kinetic, dispersion].filter((term) => typeof term === "object");
  const curvatures = [time.start, ...timed.flatMap((term) => timesOf(term, time))].map((t) => {
    const frequency = (along: number): number => {
      const at = { ...zeros, t, [`k${axes[axis].name}`]: along, k: axes.length === 1 ? along : Math.abs(along) };
      const [a, D] = [kinetic, dispersion ?? 0].map((term) =>
        typeof term === "number" ? term : evaluate(term.tree, at).re,
      );
      return a * along * along + D;
    };
    return (Math.abs(frequency(k) - frequency(0)) + Math.abs(frequency(-k) - frequency(0))) / (2 * k * k);
  });
  return Math.max(...curvatures);
}

/** Components with one W, f and curvature. */
interface Group {
  w: Complex<Real>;
  f: Complex<Real>;
  rho: Real;
  /** The first of them. */
  component: number;
}

function groupsOf(
  { problem, terms, mesh: grid, rates }: Surveyed,
  { u, mesh = grid, splitting, lookAhead }: Accuracy,
): Group[] {
  const { byComponent, kernels = [], noises = [] } = problem.equation;
  const absent = [...kernels, ...noises].map(({ name }) => [name, 0]);
  const named = Object.fromEntries([...absent, ...Object.entries(rates).map(([name, field]) => [name, real(field)])]);
  const at = { t: graph.TIME, u, named };
  const given = splitting && [splitting.potential(graph.TIME)].flat();

  function potentialOf(m: number): Complex<Real> {
    // Values from a file fit the grid only.
    const isKnown = mesh === grid || byComponent[m].potential?.kind !== "array";
    const V = isKnown ? terms.component(m).only("potential").potential(at) : { re: 0, im: 0 };
    // A scheme that looks ahead follows a uniform V exactly.
    const felt = lookAhead && graph.isScalar(V.re) ? { ...V, re: 0 } : V;
    return plus(felt, terms.component(m).only("nonlinearity").potential(at));
  }

  const areAlike = SHARED_TERMS.every((name) => isShared(byComponent, name));
  return (areAlike ? [u] : u.map((field) => [field])).map((own, m) => ({
    w: given ? (given[m] ?? given[0]) : potentialOf(m),
    f: terms.component(m).source(at),
    rho: density(own),
    component: m,
  }));
}

/** A factory for a collective. `offset`, from 0 to 1, decides which pieces are drawn. */
export function createSurvey(
  context: Surveyed,
  accuracy: Accuracy,
  dt: number,
): (t: number, offset: number) => Findings & { pieces: Piece[] } {
  const { team, problem } = context;
  const { u, mesh = context.mesh, splitting } = accuracy;
  const { dot, copy, largest } = team.kernels("vector");
  const length = Math.min(mesh.width, PIECE_POINTS);
  const perRow = Math.ceil(mesh.width / length);
  const count = perRow * mesh.rows;
  const draws = Math.min(count, DRAWS.most, Math.max(DRAWS.fewest, Math.floor(count / DRAWS.piecesPerDraw)));
  const axes = splitting ? problem.axes : [];
  const cellVolume = problem.axes.reduce((volume, { spacing }) => volume * spacing, 1);
  const groups = groupsOf(context, accuracy).map(({ w, f, rho, component }) => ({
    values: compile(team, mesh, [w.re, w.im, rho, graph.add(graph.square(f.re), graph.square(f.im))], { once: true }),
    pairs: splitting && compile(team, mesh, pairFactors(dt, w.im !== 0, splitting.constant), { once: true }),
    curvatures: axes.map(
      ({ spacing }, axis) =>
        (curvatureAlong(problem, problem.equation.byComponent[component], axis) * Math.abs(dt)) / spacing ** 2,
    ),
  }));
  type Programs = (typeof groups)[number];
  const kept = [0, 1, 2].map(() => scratchRow(team, mesh));
  const termCount = POINT_TERMS + PAIR_TERMS * axes.length;
  const sums = createSums(team, draws, groups.length * termCount);
  const ones = scratchRow(team, mesh);
  const table = team.allocate(count * REAL_BYTES);
  const slab = slabOf(team, mesh);
  const own = { from: slab.from * perRow, to: slab.to * perRow };
  const borrowed = createBorrowedRows(team, mesh, draws * groups.length, kept.length, length);
  let amplitudes: Float64Array;
  team.setUpAlone(() => {
    amplitudes = team.doubles(table, count);
    team.doubles(ones, length).fill(1);
  });

  function weighPieces(): void {
    const { from, to } = partOf(own, team.thread, team.size, mesh.rows > 1 ? perRow : 1);
    for (let index = from; index < to; index++) {
      const start = (index % perRow) * length;
      let mass = 0;
      for (let m = 0; m < u.length; m++) {
        const first = pointAddress(u[m], Math.floor(index / perRow), start);
        mass += dot(first, first, 2 * Math.min(length, mesh.width - start));
      }
      amplitudes[index] = Math.sqrt(mass);
    }
    team.barrier(() => team.ranks.pool(amplitudes.fill(0, 0, own.from).fill(0, own.to)));
  }

  /** At equal steps along the running sum of the amplitudes. By mass, a faint piece would count for too much if drawn. */
  function drawPieces(offset: number): { squares: number; pieces: Piece[] } {
    let [total, squares] = [0, 0];
    for (let index = 0; index < count; index++) {
      total += amplitudes[index];
      squares += amplitudes[index] ** 2;
    }
    const pieces: Piece[] = [];
    const stride = total / draws;
    let [passed, drawn] = [0, 0];
    for (let index = 0; index < count && squares > 0 && squares < Infinity; index++) {
      passed += amplitudes[index];
      const hits = count <= draws ? 1 : Math.min(draws, Math.ceil(passed / stride - offset)) - drawn;
      if (hits <= 0 || amplitudes[index] === 0) continue;
      drawn += hits;
      const start = (index % perRow) * length;
      const weight = count <= draws ? 1 : (hits * stride) / amplitudes[index];
      pieces.push({ row: Math.floor(index / perRow), start, count: Math.min(length, mesh.width - start), weight });
    }
    return { squares, pieces };
  }

  function sumPairs(
    { values, pairs, curvatures }: Programs,
    piece: Piece,
    slot: number,
    axis: number,
    reach: number,
    t: number,
  ): number[] {
    const row = axis === 0 ? piece.row : rowAfter(mesh, piece.row, axis);
    const segment = { row: row ?? 0, start: piece.start, count: axis === 0 ? reach - 1 : piece.count };
    if (!pairs || row === undefined || segment.count === 0) return [];
    const nextRows = (): readonly Address[] => (holds(slab, row) ? values.run(segment, t) : borrowed.rowsOf(slot));
    const others = axis === 0 ? kept.map((at) => at + REAL_BYTES) : nextRows();
    pairs.rows = [...kept, ...others];
    const [weight, error, weighted, unbounded, jump] = pairs.run(segment, curvatures[axis]);
    const products = [
      [weight, ones],
      [weight, error],
      [weighted, error],
      [weight, unbounded],
      [weighted, jump],
    ];
    return [...products.map(([a, b]) => dot(a, b, segment.count)), largest(jump, segment.count) > 1 ? 1 : 0];
  }

  function sumsOver(group: Programs, piece: Piece, slot: number, t: number): number[] {
    // With the next point along the row, if there is one.
    const reach = Math.min(piece.count + 1, mesh.width - piece.start);
    const rows = group.values.run({ row: piece.row, start: piece.start, count: reach }, t);
    for (const [index, row] of kept.entries()) copy(row, rows[index], reach * REAL_BYTES);
    const found = [
      ...[ones, kept[0], kept[1]].map((factor) => dot(factor, kept[2], piece.count)),
      dot(rows[3], ones, piece.count),
    ];
    for (const axis of axes.keys()) {
      const ofPairs = sumPairs(group, piece, slot, axis, reach, t);
      for (let term = 0; term < PAIR_TERMS; term++) found.push(ofPairs[term] ?? 0);
    }
    return found;
  }

  /** Collective. A piece at the end of a slab has its neighbours on the next rank. */
  function borrowNeighbours(pieces: readonly Piece[], t: number): void {
    const loans = pieces.flatMap(({ row: above, start, count }) => {
      const row = axes.length > 1 ? rowAfter(mesh, above, axes.length - 1) : undefined;
      const segment = { row: row ?? above, start, count };
      return groups.map(({ values }) => ({ borrower: above, segment, run: () => values.run(segment, t) }));
    });
    borrowed.lend(loans);
  }

  return (t, offset) => {
    weighPieces();
    const { squares, pieces } = drawPieces(offset);
    if (team.ranks.count > 1) borrowNeighbours(pieces, t);
    for (let draw = team.thread; draw < draws; draw += team.size) {
      const piece = pieces[draw] && holds(slab, pieces[draw].row) ? pieces[draw] : undefined;
      const found = piece ? groups.flatMap((group, at) => sumsOver(group, piece, draw * groups.length + at, t)) : [];
      for (let term = 0; term < groups.length * termCount; term++)
        sums.set(draw, term, piece ? piece.weight * found[term] : 0);
    }
    const totals = sums.total();
    const byGroup = groups.map((_, index) => totals.slice(index * termCount, (index + 1) * termCount));
    const [mass, turn, gain, source] = [MASS, TURN, GAIN, SOURCE].map((term) =>
      byGroup.reduce((sum, own) => sum + own[term], 0),
    );
    // Each component's error is relative to itself, and so counts by its amplitude.
    const errors = byGroup.map((own) => splittingErrorsOf(own, axes.length, Math.sqrt(own[MASS] / mass)));
    return {
      mass: squares * cellVolume,
      pieces,
      turn: (dt * turn) / mass,
      gain: (dt * gain) / mass,
      renewal: Math.abs(dt) * Math.sqrt(source / mass),
      splittingError: Math.hypot(...errors.map((own) => own.splittingError)),
      unboundedError: Math.hypot(...errors.map((own) => own.unboundedError)),
      jump: errors.reduce((worst, own) => (own.splittingError > worst.splittingError ? own : worst)).jump,
      isSteep: errors.some((own) => own.isSteep),
    };
  };
}

/** From the sums of one group, whose share of the field is `weight`. */
function splittingErrorsOf(totals: readonly number[], axes: number, weight: number) {
  const found = { splittingError: 0, unboundedError: 0, jump: 0, isSteep: false };
  let worst = 0;
  for (let axis = 0; axis < axes; axis++) {
    const own = totals.slice(POINT_TERMS + PAIR_TERMS * axis);
    found.isSteep ||= own[STEEP] > 0;
    if (!(own[ERROR] > 0)) continue;
    const mean = own[ERROR] / own[WEIGHT];
    const spread = Math.sqrt(Math.max(0, own[SQUARED_ERROR] / own[WEIGHT] - mean ** 2));
    // A uniform error only turns the phase. One that is confined acts by its mean.
    const error = (Math.min(mean, spread) * own[WEIGHT]) / totals[MASS];
    found.splittingError += weight * error;
    found.unboundedError += (weight * own[UNBOUNDED]) / totals[MASS];
    if (error > worst) [worst, found.jump] = [error, own[JUMP] / own[ERROR]];
  }
  return found;
}
