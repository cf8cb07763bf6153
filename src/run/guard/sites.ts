// The state at a few points, for the formulas that read it.
import { abs, add, conj, multiply, ZERO } from "../../complex.js";
import type { Level } from "../../fields/field.js";
import { densityOf, isComputed, namedWaveVector } from "../../problem/formula/variables.js";
import type { Guarded } from "./phases.js";
import { type Point, placeOf, readerOf, rowAfter } from "./points.js";
import type { Site } from "./quadrature.js";

/** The mean of the wavenumber along an axis, and its standard deviation. */
export interface Band {
  centre: number;
  width: number;
}

/** By axis, from the correlation of the field with itself one point on. */
export function bandsAt({ team, problem, mesh }: Guarded, u: Level, points: readonly Point[]): Band[] {
  const read = readerOf(team);
  return problem.axes.map(({ spacing }, axis) => {
    let [correlation, here, there] = [ZERO, 0, 0];
    for (const { row, column, scale } of points) {
      const next = axis === 0 ? { row, column: column + 1 } : { row: rowAfter(mesh, row, axis), column };
      if (next.row === undefined || next.column === mesh.width) continue;
      for (const field of u) {
        const [a, b] = [read(field, row, column, scale), read(field, next.row, next.column, scale)];
        correlation = add(correlation, multiply(conj(a), b));
        here += abs(a) ** 2;
        there += abs(b) ** 2;
      }
    }
    const coherence = Math.min(1, abs(correlation) / Math.sqrt(here * there));
    return {
      centre: Math.atan2(correlation.im, correlation.re) / spacing,
      width: Math.sqrt(2 * (1 - coherence)) / spacing || 0,
    };
  });
}

/** In widths from the centre of the band. They spread k and k^2 as a Gaussian does. */
const OFFSETS = [-1.7, 1.7, -0.3, 0.3];

/** A wave vector of the field, under the names that formulas use. */
export const waveAt = (bands: readonly Band[], index: number): Record<string, number> =>
  namedWaveVector(bands.map(({ centre, width }, axis) => centre + width * OFFSETS[(index + axis) % OFFSETS.length]));

export function siteAt({ team, problem: { equation }, mesh, accuracy, rates }: Guarded, point: Point): Site {
  const read = readerOf(team);
  const { row, column, modulus } = point;
  const components = equation.components.flatMap((name, m) => {
    const value = read(accuracy.u[m], row, column);
    return [[densityOf(name), abs(value) ** 2], ...(isComputed(name) ? [[name, value]] : [])];
  });
  const fields = Object.entries(rates).map(([name, field]) => [name, read(field, row, column).re]);
  return {
    ...Object.fromEntries([...components, ...fields]),
    ...placeOf(accuracy.mesh ?? mesh, point),
    rho: modulus ** 2,
  };
}
