// The torsion function T solves -Lap(T) = 1 with zero walls. Its sine series converges slowly, so a spectral solve
// takes it from here: T is the integral over time of the heat that is left of a uniform temperature, and that heat is a
// product over the axes. The trapezoid rule in log(time) gives the integral to rounding level.

import { type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { indexOfRow, type Mesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";

const LOG_STEP = 0.28;
/** exp(-36) is below rounding. */
const NEGLIGIBLE_EXPONENT = 36;
/** A wall is felt no further than this times sqrt(time). */
const REACH = 12;

const lengthOf = (axis: Axis): number => axis.to - axis.from;
const hasWalls = (axis: Axis): boolean => axis.boundary === "dirichlet";

/** The amplitudes of the sine modes 1, 3, 5 and so on. */
function oddAmplitudes(length: number, time: number): number[] {
  const modes = Math.ceil((length / (2 * Math.PI)) * Math.sqrt(NEGLIGIBLE_EXPONENT / time));
  return Array.from({ length: modes }, (_, index) => {
    const angle = Math.PI * (2 * index + 1);
    return (4 / angle) * Math.exp(-time * (angle / length) ** 2);
  });
}

/** The temperature at the points of an axis. */
function heatProfile(axis: Axis, time: number): Float64Array {
  const { intervals, spacing } = axis;
  const profile = new Float64Array(intervals + 1).fill(1);
  if (!hasWalls(axis)) return profile;
  const felt = Math.min(intervals / 2, (REACH * Math.sqrt(time)) / spacing);
  const amplitudes = felt < 1 ? [] : oddAmplitudes(lengthOf(axis), time);
  for (let point = 0; point <= felt; point++) {
    const angle = (Math.PI * point) / intervals;
    profile[point] = amplitudes.reduce(
      (sum, amplitude, index) => sum + amplitude * Math.sin(angle * (2 * index + 1)),
      0,
    );
    profile[intervals - point] = profile[point];
  }
  return profile;
}

/** The integral of the temperature along an axis. */
function heatContent(axis: Axis, time: number): number {
  const length = lengthOf(axis);
  if (!hasWalls(axis)) return length;
  if (REACH * Math.sqrt(time) < length) return length - 4 * Math.sqrt(time / Math.PI);
  return oddAmplitudes(length, time).reduce(
    (sum, amplitude, index) => sum + (2 * length * amplitude) / (Math.PI * (2 * index + 1)),
    0,
  );
}

/** From when no heat is left, down to the first time at which the walls are felt no further than `distance`. */
function quadratureTimes(axes: readonly Axis[], distance: number): number[] {
  const shortest = Math.min(...axes.filter(hasWalls).map(lengthOf));
  const times = [NEGLIGIBLE_EXPONENT * (shortest / Math.PI) ** 2];
  while (REACH * Math.sqrt(times[times.length - 1]) >= distance)
    times.push(times[0] * Math.exp(-LOG_STEP * times.length));
  return times;
}

/** The weight of the last time stands for all the earlier ones too, when nothing changes any more. */
function quadratureWeights(times: readonly number[]): number[] {
  return times.map((time, index) => (LOG_STEP * time) / (index === times.length - 1 ? -Math.expm1(-LOG_STEP) : 1));
}

export function torsionIntegral(axes: readonly Axis[]): number {
  const times = quadratureTimes(axes, 1e-5 * Math.min(...axes.map(lengthOf)));
  const contents = times.map((time) => axes.reduce((product, axis) => product * heatContent(axis, time), 1));
  return quadratureWeights(times).reduce((sum, weight, index) => sum + weight * contents[index], 0);
}

/** One term of a sum of products: its factor at the points of an axis. */
export type Separable = (axis: Axis) => Float64Array;

export function torsionTerms(axes: readonly Axis[]): Separable[] {
  const walled = axes.filter(hasWalls);
  if (walled.length === 1) {
    const parabola = ({ intervals, spacing }: Axis, point: number): number =>
      (point * (intervals - point) * spacing ** 2) / 2;
    return [
      (axis) => new Float64Array(axis.intervals + 1).map((_, point) => (hasWalls(axis) ? parabola(axis, point) : 1)),
    ];
  }
  const times = quadratureTimes(axes, Math.min(...walled.map((axis) => axis.spacing)));
  const weights = quadratureWeights(times);
  return times.map(
    (time, index) => (axis) => heatProfile(axis, time).map((heat) => (axis === axes[0] ? weights[index] * heat : heat)),
  );
}

/** A factory: at set-up, adds the terms to a real field. */
export function addSeparable(
  team: Team,
  field: Field,
  mesh: Mesh,
  axes: readonly Axis[],
  terms: readonly Separable[],
): void {
  const { combine } = team.kernels("vector");
  const tables = terms.map(() => axes.map((axis) => team.allocate((axis.intervals + 2) * REAL_BYTES)));
  const factorsOf = (term: number): Float64Array[] =>
    axes.map((axis, index) => team.doubles(tables[term][index], axis.intervals + 1));
  team.setUp(() => {
    for (let term = team.thread; term < terms.length; term += team.size) {
      for (const [index, factors] of factorsOf(term).entries()) factors.set(terms[term](axes[index]));
    }
    team.barrier();
    const factors = terms.map((_, term) => factorsOf(term));
    const { from, to } = team.strip(mesh.rows);
    for (let row = from; row < to; row++) {
      const target = pointAddress(field, row);
      for (const [term, [alongRow]] of tables.entries()) {
        let across = 1;
        for (let axis = 1; axis < axes.length; axis++) across *= factors[term][axis][indexOfRow(mesh, row, axis)];
        combine(target, 1, target, across, alongRow, mesh.width * REAL_BYTES);
      }
    }
  });
}
