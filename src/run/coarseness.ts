// How far the field is from what a scheme of finite order can follow. Spectral schemes watch their spectrum instead.
import { largestKinetic } from "../equation/scales.js";
import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type Level, pointAddress } from "../fields/field.js";
import { scratchRow } from "../fields/formulas/places.js";
import { forEachSegment, indexOfRow, segmentCount } from "../fields/mesh.js";
import { createSums } from "../parallel/sums.js";
import type { Axis, Problem } from "../problem/problem.js";
import { durationOf } from "../problem/time.js";
import type { Plan } from "../schemes/scheme.js";

/** Of the mean of sin(k h/2)^(2 order) over the spectrum. A wave passes it below 10 points per wavelength at order 2, and 5 at order 4. */
const MOST_ROUGHNESS = 0.01;
const HIGHEST_ORDER = 6;
/** For a wave, this share is also the relative error of its frequency. */
const MOST_IN_HIGHEST_DEGREE = 0.03;
/** In radians over the whole run. A coarse grid does no harm where the kinetic term is too weak for its error to add up. */
const LEAST_PHASE_ERROR = 0.03;

/** The kinetic term's phase over the whole run, for a wavenumber of one over `length`. */
function kineticPhase(problem: Problem, length: number): number {
  const { time } = problem;
  return time.kind === "ground-state" ? Infinity : (largestKinetic(problem) * durationOf(time)) / length ** 2;
}

const ORDERS: Partial<Record<string, number>> = { fourier: Infinity, "five-point": 4, compact: 4 };

/** Of the kinetic term alone. A source or a long wave can lower the order of the whole scheme. */
export function derivativeOrder({ options, order }: Plan): number {
  // The interaction picture has a tableau, and no choice of derivatives.
  const space = options.space ?? options.linear ?? (options.tableau && "fourier");
  return options.stencil ? Number(options.stencil) - 1 : (ORDERS[space] ?? order.space);
}

const differenceOrder = (plan: Plan): number => Math.min(derivativeOrder(plan), HIGHEST_ORDER);

/** The k h from which a wave is warned of. */
export function largestPhasePerInterval(plan: Plan): number {
  if (plan.unknownsPerPoint) return [0.6, 2.1, 3.6][plan.order.space - 2];
  if (!Number.isFinite(derivativeOrder(plan))) return (5 / 6) * Math.PI;
  return 2 * Math.asin(MOST_ROUGHNESS ** (0.5 / differenceOrder(plan)));
}

/** `factorOf` tells how many times finer an axis must be. The counts are those that transforms and multigrid like. */
export function adviseIntervals(axes: readonly Axis[], factorOf: (axis: Axis) => number): string {
  const counts = axes.map((axis) => {
    // A count that is round on paper stays so, whatever the rounding of its estimate.
    const needed = axis.intervals * factorOf(axis) * (1 - 1e-6);
    const unit = 2 ** Math.max(0, Math.floor(Math.log2(needed)) - 1);
    return needed > axis.intervals ? Math.ceil(needed / unit) * unit : axis.intervals;
  });
  return `Raise grid.intervals to at least ${new Set(counts).size === 1 ? counts[0] : `[${counts.join(", ")}]`}.`;
}

/** By axis, the spacing over the largest that would do, from the shares of the mass in galerkin's highest degree. */
export function coarsenessOfCells(problem: Problem, { order }: Plan, shares: readonly number[]): number[] {
  const degree = order.space - 1;
  return shares.map((share, axis) => {
    const matters = share * kineticPhase(problem, problem.axes[axis].spacing / degree) > LEAST_PHASE_ERROR;
    return matters ? (share / MOST_IN_HIGHEST_DEGREE) ** (0.5 / degree) : 0;
  });
}

/** The weights of the difference of an order, scaled so that it turns exp(i k x) into sin(k h/2)^order. */
function differenceWeights(order: number): number[] {
  const weights = [2 ** -order];
  for (let m = 1; m <= order; m++) weights.push((-weights[m - 1] * (order - m + 1)) / m);
  return weights;
}

/** A factory. Gives a collective for the spacing over the largest that would do, by axis. A jump or a kink counts for little. */
export function createCoarseness({ team, mesh, problem }: Domain, plan: Plan): (u: Level, mass: number) => number[] {
  const { combine, dot } = team.kernels("vector");
  const order = differenceOrder(plan);
  const weights = differenceWeights(order);
  const difference = scratchRow(team, mesh, COMPLEX_BYTES);
  const sums = createSums(team, segmentCount(mesh), mesh.axes.length);
  const volume = problem.axes.reduce((product, { spacing }) => product * spacing, 1);

  function sumOfSquares(first: number, stride: number, count: number): number {
    const bytes = count * COMPLEX_BYTES;
    combine(difference, weights[0], first, weights[1], first + stride, bytes);
    for (let m = 2; m <= order; m++) combine(difference, 1, difference, weights[m], first + m * stride, bytes);
    return dot(difference, difference, 2 * count);
  }

  return (u, mass) => {
    forEachSegment(team, mesh, ({ row, start, count }, part) => {
      for (let axis = 0; axis < mesh.axes.length; axis++) {
        const isInside = axis === 0 || indexOfRow(mesh, row, axis) + order < mesh.axes[axis].count;
        const points = axis === 0 ? Math.min(count, mesh.width - order - start) : count;
        let sum = 0;
        for (const field of isInside && points > 0 ? u : []) {
          const stride = [COMPLEX_BYTES, field.stride, field.stride * mesh.axes[1]?.count][axis];
          sum += sumOfSquares(pointAddress(field, row, start), stride, points);
        }
        sums.set(part, axis, sum);
      }
    });
    return sums.total().map((sum, axis) => {
      const roughness = (sum * volume) / mass;
      const matters = roughness * kineticPhase(problem, problem.axes[axis].spacing) > LEAST_PHASE_ERROR;
      return matters ? (roughness / MOST_ROUGHNESS) ** (0.5 / order) : 0;
    });
  };
}
