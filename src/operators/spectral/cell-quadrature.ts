// A quadrature rule for the weight function h(x) on each cell of a grid, with the same nodes in all. It is exact for
// polynomials, and is found by adaptive Gauss quadrature, so h may be narrower than a cell, jump, or be singular at 0.
import { inputError } from "../../errors.js";
import { type Field, REAL_BYTES, rowValues } from "../../fields/field.js";
import { rowInput } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import { compile } from "../../fields/formulas/program.js";
import { meshOf, uniformNodes } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Axis } from "../../problem/problem.js";
import { formatNumber } from "../../units.js";
import { gaussRule } from "../galerkin/legendre.js";

/** Enough to interpolate half a wave to 1e-14. */
const RULE = gaussRule(16);
/** On [-1, 1]. */
export const CELL_NODES = RULE.map(({ place }) => place);
const NODES = CELL_NODES.length;
/** A piece is sampled at its nodes and at its ends, which show whether the polynomial through the nodes is right. */
const SAMPLES = [...CELL_NODES, -1, 1];

/** The error allowed to a piece, and to one that cannot be halved again, as a share of the largest piece's integral of |h|. */
const TOLERANCE = 1e-13;
const LAST_RESORT = 1e-7;
const SURVEYED_CELLS = 256;
const MOST_HALVINGS = 50;
const MOST_PIECES_IN_CELL = 100_000;
/** The first cell is halved towards 0 at least so often, and until what is left does not count. */
const HALVINGS_TO_ZERO = { least: 60, most: 400 };

const LAGRANGE_SCALES = CELL_NODES.map((node) =>
  CELL_NODES.reduce((product, other) => (other === node ? product : product / (node - other)), 1),
);

/** Each node's Lagrange polynomial, at a place in [-1, 1]. */
function lagrangeAt(place: number): number[] {
  const all = CELL_NODES.reduce((product, node) => product * (place - node), 1);
  return CELL_NODES.map((node, index) => (node === place ? 1 : (LAGRANGE_SCALES[index] * all) / (place - node)));
}

const [AT_START, AT_END] = [lagrangeAt(-1), lagrangeAt(1)];

interface Piece {
  /** h times the Gauss weight, by node. It holds until the next piece is sampled. */
  weights: Float64Array;
  /** The integral of |h|, and an estimate of the error in any integral against a polynomial of size 1. */
  size: number;
  error: number;
}

/** A factory. */
function createSampler(team: Team, axis: Axis, h: Formula): (from: number, to: number) => Piece {
  const count = SAMPLES.length;
  const program = compile(team, meshOf([{ ...uniformNodes(axis), count }]), [lower(h, { x: rowInput(0) }).re]);
  const lagsAt = team.scratch(count * REAL_BYTES);
  const segment = { row: 0, start: 0, count };
  const weights = new Float64Array(NODES);
  let lags: Float64Array;
  let values: Float64Array;
  program.rows[0] = lagsAt;

  return (from, to) => {
    lags ??= team.doubles(lagsAt, count);
    const width = to - from;
    for (let at = 0; at < count; at++) lags[at] = from + (width * (1 + SAMPLES[at])) / 2;
    const [valuesAt] = program.run(segment, 0);
    values ??= team.doubles(valuesAt, count);
    let size = 0;
    let atStart = 0;
    let atEnd = 0;
    for (let node = 0; node < NODES; node++) {
      weights[node] = width * RULE[node].weight * values[node];
      size += Math.abs(weights[node]);
      atStart += AT_START[node] * values[node];
      atEnd += AT_END[node] * values[node];
    }
    const error = width * (Math.abs(atStart - values[NODES]) + Math.abs(atEnd - values[NODES + 1]));
    return { weights, size, error: Number.isFinite(error) ? error : size };
  };
}

/**
 * A factory. Its collective writes each node's weights, by cell, to a real field, and gives the largest integral of |h| over a
 * piece. Cell j reaches from x = j spacings to the next. It throws an `inputError` if h cannot be integrated.
 */
export function createCellQuadrature(team: Team, axis: Axis, h: Formula): (fields: readonly Field[]) => number {
  const { spacing, intervals } = axis;
  const sample = createSampler(team, axis, h);
  const cells = team.strip(intervals);
  const towardsZero = (halvings: number): [number, number] => [spacing / 2 ** (halvings + 1), spacing / 2 ** halvings];

  let largest = 0;

  /** From a few pieces, the same on every thread. If they miss the largest, the cells are only halved more than they need be. */
  function roughScale(): number {
    const step = Math.ceil(intervals / SURVEYED_CELLS);
    const pieces = [
      ...Array.from({ length: HALVINGS_TO_ZERO.least }, (_, count) => towardsZero(count)),
      ...Array.from({ length: Math.floor((intervals - 1) / step) }, (_, at) => [
        (at + 1) * step * spacing,
        ((at + 1) * step + 1) * spacing,
      ]),
    ];
    return Math.max(0, ...pieces.map(([from, to]) => sample(from, to).size).filter(Number.isFinite));
  }

  /** Gives the place of a failure, if there is one. */
  function integrateCell(rows: readonly Float64Array[], cell: number, rough: number): number | undefined {
    const start = cell * spacing;
    let pieces = 0;
    let scale = rough;

    function add(from: number, to: number, halvings: number): number | undefined {
      const { weights, size, error } = sample(from, to);
      if (++pieces > MOST_PIECES_IN_CELL) return from;
      // Halving may uncover a spike that the first samples all but missed.
      if (size > scale && Number.isFinite(size)) scale = size;
      if (!(error <= TOLERANCE * scale) && halvings < MOST_HALVINGS)
        return add(from, (from + to) / 2, halvings + 1) ?? add((from + to) / 2, to, halvings + 1);
      if (!(error <= LAST_RESORT * scale)) return from;
      largest = Math.max(largest, size);
      for (let node = 0; node < NODES; node++) {
        if (cell > 0 && halvings === 0) rows[node][cell] = weights[node];
        else {
          const shares = lagrangeAt((2 * (from - start) + (to - from) * (1 + CELL_NODES[node])) / spacing - 1);
          for (let row = 0; row < NODES; row++) rows[row][cell] += weights[node] * shares[row];
        }
      }
      return undefined;
    }

    if (cell > 0) return add(start, (cell + 1) * spacing, 0);
    for (let count = 0; count < HALVINGS_TO_ZERO.most; count++) {
      if (count >= HALVINGS_TO_ZERO.least && sample(...towardsZero(count)).size <= 1e-3 * TOLERANCE * scale) return;
      const failure = add(...towardsZero(count), 0);
      if (failure !== undefined) return failure;
    }
    return 0;
  }

  return (fields) => {
    const rows = fields.map((field) => rowValues(team, field, 0));
    const scale = roughScale();
    let failure: number | undefined;
    for (let cell = cells.from; cell < cells.to; cell++) failure ??= integrateCell(rows, cell, scale);
    const first = -team.max(-(failure ?? Number.POSITIVE_INFINITY));
    if (first === Number.POSITIVE_INFINITY) return team.max(largest);
    throw inputError(
      h.key,
      `"${h.text}" is not finite, or cannot be integrated, near x = ${formatNumber(first)}. x is the lag, from 0 to ` +
        `${formatNumber(intervals * spacing, 6)}. "condition ? a : b" can cut the response off, and so can "outside = 0" in a table.`,
    );
  };
}
