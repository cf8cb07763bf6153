import { expect, it } from "vitest";
import { realField, segmentAddress } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createRealSymbol } from "../../../src/operators/spectral/real-symbol.js";
import { testTeam } from "../../support/team.js";
import { axisOf, BOUNDARIES, distance, noise, setValues, valuesOf } from "./helpers.js";

const team = testTeam();
team.start();

const SHIFT = 3;

/** SHIFT plus minus the second differences, point by point, and which points lie on Dirichlet walls. */
function differences(axes, values) {
  const units = axes.map((_, axis) => axes.slice(0, axis).reduce((unit, { points }) => unit * points, 1));
  const indexOf = (at, axis) => Math.floor(at / units[axis]) % axes[axis].points;
  const isWall = (at) =>
    axes.some(({ boundary, intervals }, axis) => boundary === "dirichlet" && indexOf(at, axis) % intervals === 0);
  const inner = values.map((value, at) => (isWall(at) ? 0 : value));
  const source = inner.map((value, at) => {
    if (isWall(at)) return NaN;
    return axes.reduce((sum, { boundary, intervals: n }, axis) => {
      const j = indexOf(at, axis);
      const wrapped = (i) => (boundary === "periodic" ? (i + n) % n : n - Math.abs(n - Math.abs(i)));
      const neighbour = (i) => inner[at + (wrapped(i) - j) * units[axis]];
      return sum + 2 * value - neighbour(j - 1) - neighbour(j + 1);
    }, SHIFT * value);
  });
  return { inner, source };
}

const combinations = (count) =>
  count === 0 ? [[]] : combinations(count - 1).flatMap((some) => BOUNDARIES.map((boundary) => [...some, boundary]));

// biome-ignore format: a table
const SIZES = [[37], [2700], [64, 67], [67, 48], [7, 74], [4, 8209], [1400, 5], [300, 256], [9, 64, 6], [34, 5, 37], [6, 7, 2]];

it.each(SIZES.map((sizes) => [sizes]))(
  "inverts the second differences of noise on %j intervals, with any boundaries",
  (sizes) => {
    for (const boundaries of combinations(sizes.length)) {
      const axes = sizes.map((intervals, axis) => axisOf(intervals, boundaries[axis], axis));
      const mesh = gridMesh(axes);
      const [given, source, target, copied] = [0, 1, 2, 3].map(() => realField(team, mesh));
      const symbol = createRealSymbol(team, axes, (axis, k) => 4 * Math.sin((k * axes[axis].spacing) / 2) ** 2);
      const exact = differences(axes, noise(mesh.width * mesh.rows));
      setValues(team, given, exact.source);
      setValues(team, copied, new Float64Array(exact.source.length).fill(1));
      // Adding, so that a segment which is visited twice shows.
      const { combine } = team.kernels("vector");
      const addTo = (sum, term) => (segment) =>
        combine(
          segmentAddress(sum, segment),
          1,
          segmentAddress(sum, segment),
          1,
          segmentAddress(term, segment),
          8 * segment.count,
        );
      symbol.solve(target, source, SHIFT, { before: addTo(source, given), after: addTo(copied, target) });
      const solution = valuesOf(team, target);
      expect(distance(solution, exact.inner), `${boundaries}`).toBeLessThan(3e-15);
      expect(
        distance(
          valuesOf(team, copied),
          solution.map((value) => value + 1),
        ),
      ).toBe(0);
      expect(solution.every((value, at) => value === 0 || !Number.isNaN(exact.source[at]))).toBe(true);
    }
  },
);
