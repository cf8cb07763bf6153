// Where a start has its vortices: on a triangular lattice with one for each quantum of flux, as Feynman's rule has it.
import type { Axis } from "../../problem/problem.js";
import type { Cloud } from "./cloud.js";

/** Two axes, in the order in which the phase turns. */
export type Plane = readonly [number, number];

interface Lattice {
  /** Where the cloud's centre lies, in the lattice's own vectors. */
  middle: readonly [number, number];
  /** The share of the cloud's radius that it fills. Near the edge a vortex may not pay. */
  reach: number;
}

/** Round a vortex, a triangle and a bond. */
export const LATTICES: readonly Lattice[] = [0.9, 0.7].flatMap((reach) =>
  (
    [
      [0, 0],
      [1 / 3, 1 / 3],
      [1 / 2, 0],
    ] as const
  ).map((middle) => ({ middle, reach })),
);

/** A parabolic cloud in the plane ends at this many standard deviations. */
const RADIUS = Math.sqrt(6);
/** In cells: a closer lattice is beyond the grid. */
const LEAST_SPACING = 3;

const curlIn = ({ gaugeSlopes }: Cloud, [a, b]: Plane): number => gaugeSlopes[b][a] - gaugeSlopes[a][b];

/** That of the greatest flux. */
export function planeOf(cloud: Cloud): Plane {
  const axes = [...cloud.centre.keys()];
  const planes = axes.flatMap((a) => axes.filter((b) => b !== a).map((b): Plane => [a, b]));
  return planes.reduce((most, plane) => (curlIn(cloud, plane) > curlIn(cloud, most) ? plane : most));
}

export function latticeSites(
  axes: readonly Axis[],
  cloud: Cloud,
  { middle, reach }: Lattice,
): { sites: number[][]; core: number } {
  const plane = planeOf(cloud);
  const radii = plane.map((axis) => reach * RADIUS * cloud.widths[axis]);
  const ofFlux = Math.sqrt((4 * Math.PI) / Math.sqrt(3) / Math.abs(curlIn(cloud, plane)));
  const spacing = Math.min(
    Math.max(ofFlux, ...plane.map((axis) => LEAST_SPACING * axes[axis].spacing)),
    4 * Math.max(...radii),
  );
  const most = Math.ceil((2 * Math.max(...radii)) / spacing) + 1;
  const sites: number[][] = [];
  for (let i = -most; i <= most; i++) {
    for (let j = -most; j <= most; j++) {
      const offsets = [i - middle[0] + (j - middle[1]) / 2, ((j - middle[1]) * Math.sqrt(3)) / 2].map(
        (each) => spacing * each,
      );
      const site = cloud.centre.map((at, axis) => at + (offsets[plane.indexOf(axis)] ?? 0));
      const isInBox = axes.every(({ from, to }, axis) => site[axis] >= from && site[axis] <= to);
      if (isInBox && Math.hypot(offsets[0] / radii[0], offsets[1] / radii[1]) < 1) sites.push(site);
    }
  }
  return { sites, core: spacing / 4 };
}
