/** P_m(x) for m = 0 to `degree`. */
function legendre(degree: number, x: number): number[] {
  const values = [1, x];
  for (let m = 1; m < degree; m++) values.push(((2 * m + 1) * x * values[m] - m * values[m - 1]) / (m + 1));
  return values;
}

/** The basis of a cell, sqrt(2m + 1) P_m on [-1, 1]. It is orthonormal under the mean over the cell. */
export function basisAt(degree: number, x: number): number[] {
  return legendre(degree, x).map((value, m) => Math.sqrt(2 * m + 1) * value);
}

export interface GaussPoint {
  /** In [-1, 1] */
  place: number;
  /** The weights add up to 1. */
  weight: number;
}

const NEWTON_STEPS = 8;

/** The Gauss-Legendre rule, from left to right. It is symmetric to the bit. */
export function gaussRule(count: number): GaussPoint[] {
  const rule = Array.from({ length: count }, (_, index) => {
    let place = -Math.cos((Math.PI * (index + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const values = legendre(count, place);
      slope = (count * (place * values[count] - values[count - 1])) / (place * place - 1);
      place -= values[count] / slope;
    }
    return { place, weight: 1 / ((1 - place * place) * slope * slope) };
  });
  return rule.map((point, index) => {
    const mirror = rule[count - 1 - index];
    return { place: (point.place - mirror.place) / 2, weight: (point.weight + mirror.weight) / 2 };
  });
}
