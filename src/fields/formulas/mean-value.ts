// The mean of a nonlinearity between two densities, by quadrature to rounding level.
import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import { REAL_BYTES } from "../field.js";
import type { Mesh, Segment } from "../mesh.js";
import {
  abs,
  add,
  bottomUp,
  divide,
  hypot,
  less,
  max,
  min,
  multiply,
  type Real,
  rowInput,
  scalarInput,
  select,
  subtract,
  TIME,
} from "./graph.js";
import type { Opcode } from "./instructions.js";
import { scratchRow } from "./places.js";
import { compile, type Program } from "./program.js";
import { power } from "./real-functions.js";

/** Nested Clenshaw-Curtis rules, by their numbers of intervals. Each reuses the values of the one before. */
const RULES = [2, 4, 8, 16, 32];
const FINEST = 32;
/** Densities are graded by this power towards the lower one, which tames a root or a logarithm at rho = 0. */
const GRADING = 6;
/** Enough for some ten jumps in g. */
const MOST_ROUNDS = 500;

const nodeAt = (index: number): number => Math.sin((Math.PI * index) / (2 * FINEST)) ** 2;

function weightsOf(intervals: number): number[] {
  return Array.from({ length: intervals + 1 }, (_, node) => {
    let weight = 1;
    for (let mode = 2; mode <= intervals; mode += 2) {
      weight -= ((mode === intervals ? 1 : 2) * Math.cos((Math.PI * mode * node) / intervals)) / (mode * mode - 1);
    }
    return weight / (node % intervals === 0 ? 2 * intervals : intervals);
  });
}

/**
 * A first-order bound on the rounding error of a value, in units of the rounding error of 1. No quadrature can do
 * better, and at small rho it is far above the value itself for a formula such as log(1 + rho).
 */
function roundingError(value: Real): Real {
  const visit = bottomUp<Real>((node, errors) => {
    if (typeof node === "number") return 0;
    if (node.kind !== "call") return abs(node);
    if (typeof node.primitive !== "string") return errors.reduce(add, abs(node));
    const [a, b] = node.args;
    const inherited: Partial<Record<Opcode, () => Real>> = {
      product: () => add(multiply(errors[0], abs(b)), multiply(errors[1], abs(a))),
      quotient: () => divide(add(errors[0], multiply(errors[1], abs(node))), abs(b)),
      root: () => select(node, divide(errors[0], node), 0),
      exp: () => multiply(errors[0], node),
      log: () => divide(errors[0], a),
      branch: () => select(a, errors[1], errors[2]),
      less: () => 0,
      lessOrEqual: () => 0,
      equal: () => 0,
      atan2: () => divide(add(errors[0], errors[1]), hypot(a, b)),
      timesSign: () => errors[0],
      minimum: () => select(less(a, b), errors[0], errors[1]),
      maximum: () => select(less(a, b), errors[1], errors[0]),
    };
    return add(abs(node), inherited[node.primitive]?.() ?? errors.reduce(add));
  });
  return visit(value);
}

/** Gives (G(q) - G(p)) / (q - p) on a segment, in a row that holds until the next call. Its rows are p, q and those that g reads. */
export function createQuadrature(
  team: Team,
  mesh: Mesh,
  ofDensity: (rho: Real, t: Real, given: readonly Real[]) => Real,
  givenCount: number,
): (segment: Segment, t: number, rows: readonly Address[]) => Address {
  const { combine, copy } = team.kernels("vector");
  const { fill } = team.kernels("formula");
  const { advance, allAgree } = team.kernels("quadrature");
  const [position, width, p, q, ...given] = Array.from({ length: 4 + givenCount }, (_, index) => rowInput(index));
  const g = (rho: Real): Real => ofDensity(rho, TIME, given);
  const weights = RULES.map(weightsOf);
  const samples = Array.from({ length: FINEST + 1 }, () => scratchRow(team, mesh));
  const estimates = [scratchRow(team, mesh), scratchRow(team, mesh)];
  const [totals, positions, widths] = [scratchRow(team, mesh), scratchRow(team, mesh), scratchRow(team, mesh)];

  const node = scalarInput(1);
  const low = min(p, q);
  const along = (share: Real): Real => add(low, multiply(share, abs(subtract(q, p))));
  const onPanel = add(position, multiply(node, width));
  const slope = multiply(GRADING, power(onPanel, GRADING - 1));
  // A density that underflows to 0 must not bring in log(0).
  const gradedDensity = max(along(power(onPanel, GRADING)), min(along(1), Number.MIN_VALUE));
  const noise = roundingError(g(max(p, q)));
  const integrands = [
    g(add(p, multiply(node, subtract(q, p)))),
    select(slope, multiply(slope, g(gradedDensity)), 0),
    select(less(noise, Number.POSITIVE_INFINITY), multiply(16 * Number.EPSILON, noise), 0),
  ];
  const [plain, graded, tolerance] = integrands.map((value) => compile(team, mesh, [value], { once: true }));
  const rows = [positions, widths];
  for (const program of [plain, graded, tolerance]) program.rows = rows;

  /** Refines until all points agree with the rule before, or the rules run out. Leaves the last two `estimates`. */
  function refine(integrand: Program, segment: Segment, t: number, tolerances: Address): boolean {
    const bytes = segment.count * REAL_BYTES;
    for (const [level, intervals] of RULES.entries()) {
      estimates.reverse();
      const [fine, coarse] = estimates;
      for (let index = 0; index <= intervals; index++) {
        const slot = (index * FINEST) / intervals;
        if (level === 0 || index % 2 === 1) {
          integrand.scalars[1] = nodeAt(slot);
          copy(samples[slot], integrand.run(segment, t)[0], bytes);
        }
        combine(fine, weights[level][index], samples[slot], index > 0 ? 1 : 0, index > 0 ? fine : samples[0], bytes);
      }
      // Grading is a polynomial that the first rules could get wrong alike.
      const isTrusted = level > (integrand === graded ? 2 : 0);
      if (isTrusted && allAgree(fine, coarse, tolerances, segment.count)) return true;
    }
    return false;
  }

  return (segment, t, operands) => {
    const { count } = segment;
    for (let index = 0; index < 2 + givenCount; index++) rows[2 + index] = operands[index];
    const [tolerances] = tolerance.run(segment, t);
    if (refine(plain, segment, t, tolerances)) return estimates[0];
    // Each point now walks from 0 to 1 in panels of its own.
    fill(totals, count, 0);
    fill(positions, count, 0);
    fill(widths, count, 1);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      refine(graded, segment, t, tolerances);
      if (!advance(totals, positions, widths, estimates[0], estimates[1], tolerances, count)) return totals;
    }
    // A staircase of many jumps: what is left is taken in one panel, as well as that goes.
    fill(widths, count, 1);
    combine(widths, 1, widths, -1, positions, count * REAL_BYTES);
    refine(graded, segment, t, tolerances);
    advance(totals, positions, widths, estimates[0], estimates[0], tolerances, count);
    return totals;
  };
}
