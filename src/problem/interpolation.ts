import type { Axis } from "./problem.js";

/** A value between points, as a weighted sum of the values at some of them. */
export interface Interpolation {
  indices: number[];
  weights: number[];
}

export function lagrangeWeights(nodes: readonly number[], at: number): number[] {
  return nodes.map((node, own) =>
    nodes.reduce((weight, other, index) => (index === own ? weight : (weight * (at - other)) / (node - other)), 1),
  );
}

/** The polynomial through the points of an axis that are nearest to `coordinate`, without the ends that are `unused`. */
export function interpolationOnAxis(
  axis: Axis,
  coordinate: number,
  mostPoints: number,
  unused: readonly number[] = [],
): Interpolation {
  const from = unused.includes(0) ? 1 : 0;
  const to = unused.includes(axis.intervals) ? axis.intervals : axis.points;
  const position = (coordinate - axis.from) / axis.spacing;
  const length = Math.min(mostPoints, to - from);
  const centred = Math.floor(position) + 1 - Math.floor(length / 2);
  const first = axis.boundary === "periodic" ? centred : Math.max(from, Math.min(centred, to - length));
  const nodes = Array.from({ length }, (_, offset) => first + offset);
  return {
    indices: nodes.map((node) => (node + axis.points) % axis.points),
    weights: lagrangeWeights(nodes, position),
  };
}
