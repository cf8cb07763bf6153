// The state at a few points, for the formulas that read it.
import { abs, add, type Complex, conj, multiply, ZERO } from "../../complex.js";
import type { Field, Level } from "../../fields/field.js";
import { densityOf, isComputed, namedWaveVector } from "../../problem/formula/variables.js";
import type { Guarded } from "./phases.js";
import { type Point, placeOf, rowAfter, valuesAt } from "./points.js";
import type { Site } from "./quadrature.js";

/** The mean of the wavenumber along an axis, and its standard deviation. */
export interface Band {
  centre: number;
  width: number;
}

function complexAt(team: Guarded["team"], fields: readonly Field[], points: readonly Point[]): Complex[] {
  const values = valuesAt(team, fields, points);
  return Array.from({ length: values.length / 2 }, (_, at) => ({ re: values[2 * at], im: values[2 * at + 1] }));
}

/** By axis, from the correlation of the field with itself one point on. */
export function bandsAt({ team, problem, mesh }: Guarded, u: Level, points: readonly Point[]): Band[] {
  return problem.axes.map(({ spacing }, axis) => {
    const pairs = points.flatMap((point) => {
      const [row, column] =
        axis === 0 ? [point.row, point.column + 1] : [rowAfter(mesh, point.row, axis), point.column];
      return row === undefined || column === mesh.width ? [] : [[point, { ...point, row, column }]];
    });
    const values = complexAt(team, u, pairs.flat());
    let [correlation, here, there] = [ZERO, 0, 0];
    for (let pair = 0; pair < pairs.length; pair++) {
      for (let m = 0; m < u.length; m++) {
        const [a, b] = [values[2 * pair * u.length + m], values[(2 * pair + 1) * u.length + m]];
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
  const values = complexAt(team, [...accuracy.u, ...Object.values(rates)], [{ ...point, scale: 1 }]);
  const components = equation.components.flatMap((name, m) => {
    const value = values[m];
    return [[densityOf(name), abs(value) ** 2], ...(isComputed(name) ? [[name, value]] : [])];
  });
  const fields = Object.keys(rates).map((name, index) => [name, values[accuracy.u.length + index].re]);
  return {
    ...Object.fromEntries([...components, ...fields]),
    ...placeOf(accuracy.mesh ?? mesh, point),
    rho: point.modulus ** 2,
  };
}
