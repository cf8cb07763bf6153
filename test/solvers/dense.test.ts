import { expect, it } from "vitest";
import { eigenpairs, inner, orthonormalised, product, projected, unitVector, zeros } from "../../src/solvers/dense.js";

/** Hopping round a ring that a flux threads. Its levels are -2 cos(2 pi j/size + phase), in pairs if the phase is 0. */
function ring(size, phase, unit = 1) {
  const matrix = Array.from({ length: size }, () => zeros(size));
  for (let site = 0; site < size; site++) {
    const next = (site + 1) % size;
    matrix[site].set([-unit * Math.cos(phase), -unit * Math.sin(phase)], 2 * next);
    matrix[next].set([-unit * Math.cos(phase), unit * Math.sin(phase)], 2 * site);
  }
  return matrix;
}

it.each([
  [3, 0.4, 1],
  [24, 0, 1],
  [25, 0.3, 1e-200],
  [40, 1, 1e200],
])("finds the levels of a ring of %i sites with phase %f", (size, phase, unit) => {
  const pairs = eigenpairs(ring(size, phase, unit));
  const levels = pairs.map((_, j) => -2 * Math.cos((2 * Math.PI * j) / size + phase)).sort((a, b) => a - b);
  for (const [index, { value, vector }] of pairs.entries()) {
    expect(value / unit).toBeCloseTo(levels[index], 13);
    const miss = product(ring(size, phase), vector).map((part, at) => part - levels[index] * vector[at]);
    expect(inner(miss, miss).re).toBeLessThan(1e-27);
    for (const [other, pair] of pairs.entries()) {
      const { re, im } = inner(pair.vector, vector);
      expect(Math.hypot(re - Number(other === index), im)).toBeLessThan(1e-13);
    }
  }
});

it("orthonormalises under an inner product, and drops what depends on the rest", () => {
  const gram = ring(5, 0.7).map((column, index) => column.map((part, at) => part + (at === 2 * index ? 3 : 0)));
  const [a, b, c] = [0, 1, 3].map((index) => unitVector(5, index));
  const basis = orthonormalised([a, b, a.map((part, at) => part - 2 * b[at]), zeros(5), c], gram, 1e-12);
  expect(basis).toHaveLength(3);
  for (const [index, column] of projected(gram, basis).entries())
    for (const [at, part] of column.entries()) expect(part).toBeCloseTo(Number(at === 2 * index), 14);
});
