import { expect, test } from "vitest";
import { openResult } from "../../src/index.js";
import { packagePath } from "../../src/installation.js";
import { coordinatesAlong } from "../../src/problem/coordinates.js";
import { maxDifference, solve } from "../support/solve.js";

const pointsOf = (from, to, intervals) =>
  Array.from({ length: intervals + 1 }, (_, index) => coordinatesAlong({ from, to, intervals })(index));
const mirrored = (points) => [...points].reverse().map((x) => 0 - x);

test("a symmetric box has symmetric points, and mirror boxes have mirror points", () => {
  for (const end of [1, 0.7, Math.PI, 60e-9, 3.3e14]) {
    for (const intervals of [5, 200, 333]) {
      expect(pointsOf(-end, end, intervals)).toEqual(mirrored(pointsOf(-end, end, intervals)));
      expect(pointsOf(-end, -end / 7, intervals)).toEqual(mirrored(pointsOf(end / 7, end, intervals)));
    }
  }
});

test("in a lopsided box 0 is exact, and the points beside it are accurate", () => {
  for (const unit of [1, 1.7e-15, 0.3e15]) {
    const points = pointsOf(-70.7 * unit, 1.4 * unit, 721);
    expect([points[0], points[707], points[721]]).toEqual([-70.7 * unit, 0, 1.4 * unit]);
    expect(Math.abs(points[708] / (0.1 * unit) - 1)).toBeLessThan(3 * Number.EPSILON);
  }
  expect(pointsOf(-1e-20, 10, 4)).toEqual([-1e-20, 2.5, 5, 7.5, 10]);
});

test.each([{ scheme: "adi" }, { scheme: "galerkin", degree: 1 }, { scheme: "galerkin", degree: 2 }])(
  "a result of %j stores symmetric points",
  async (method) => {
    const { layout } = await solve({
      grid: { x: [-1, 1], y: [-0.7, 0.7], intervals: [10, 7], boundary: "dirichlet" },
      equation: { kinetic: 1 },
      initial: { u: "exp(-x^2 - y^2)" },
      time: { end: 0.1, steps: 1 },
      method,
    });
    for (const { coordinates } of layout.axes) expect([...coordinates]).toEqual(mirrored(coordinates));
  },
);

test("a result whose points were rounded otherwise serves as initial", async () => {
  const file = packagePath("test/fixtures/formats/1-coordinates/line.h5");
  const old = await openResult(file);
  const [stored, values] = [[...old.axes[0].coordinates], [...old.read("u", -1).values]];
  old.close();
  expect(stored).not.toEqual(pointsOf(-1, 1, 20));
  const snapshots = [];
  const runFile = {
    grid: { x: [-1, 1], intervals: 20, boundary: "dirichlet" },
    equation: { kinetic: 1 },
    initial: { u: { file } },
    time: { end: 0.1, steps: 1 },
  };
  await solve(runFile, { onSnapshot: (_, { u }) => snapshots.push([...u]) });
  expect(maxDifference(snapshots[0], values)).toBe(0);
});
