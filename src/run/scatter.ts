// Samples that spread evenly however many are taken, and fall in step with no period (Kronecker's sequence).
import type { Axis, AxisName } from "../problem/problem.js";

export type Place = Partial<Record<AxisName, number>>;

const STRIDES = [(Math.sqrt(5) - 1) / 2, Math.SQRT2 - 1, Math.sqrt(3) - 1, Math.sqrt(7) - 2];

/** Between 0 and 1. There are four dimensions. */
export const scatteredFraction = (index: number, dimension = 0): number => ((index + 1) * STRIDES[dimension]) % 1;

export function scatteredPlace(axes: readonly Axis[], index: number): Place {
  return Object.fromEntries(
    axes.map(({ name, from, to }, axis) => [name, from + (to - from) * scatteredFraction(index, axis)]),
  );
}

/** On each Dirichlet wall in turn. The walls of a line are two points. */
export function placesOnWalls(axes: readonly Axis[], count: number): Place[] {
  const walls = axes.flatMap(({ name, from, to, boundary }) =>
    boundary === "dirichlet" ? [{ [name]: from }, { [name]: to }] : [],
  );
  return Array.from({ length: axes.length === 1 ? walls.length : count }, (_, index) => ({
    ...scatteredPlace(axes, index),
    ...walls[index % walls.length],
  }));
}
