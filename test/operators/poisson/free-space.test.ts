import { describe, expect, it } from "vitest";
import { boxOf, nonlocalValues, pointsOf } from "../../equation/nonlocal-values.js";
import { distance } from "../spectral/helpers.js";

const { PI, sqrt, log, acos, acosh } = Math;
const EULER = 0.5772156649015329;

/** For rho = exp(-(x/w_x)^2 - ...), in a box that reaches 6 widths from the origin. */
async function gaussian(widths, intervals, boundary, more = {}) {
  const exponent = widths.map((width, axis) => `(${"xyz"[axis]}/${width})^2`).join(" + ");
  const settings = {
    ...boxOf(
      widths.map((width) => [-6 * width, 6 * width]),
      intervals,
      boundary,
    ),
    "equation.poisson": { coupling: "3*t", boundary: "free" },
    "initial.u": `exp(-(${exponent})/2)`,
    ...more,
  };
  const { axes, poisson_potential: phi, poissonEnergy } = await nonlocalValues(settings, { t: 2 });
  const points = pointsOf(axes);
  const centre = points.findIndex((point) => point.every((value, axis) => Math.abs(value) < 1e-9 * widths[axis]));
  return { phi, points, atCentre: phi[centre], energy: poissonEnergy };
}

describe("the potential in free space", () => {
  // Phi(0), Phi at a distance, and the integral of Phi rho.
  const ROUND = [
    [-1 / 2, (r) => (-sqrt(PI) * r) / 2, -sqrt(PI / 2)],
    [EULER / 4, (r) => -log(r) / 2, (PI * (EULER - log(2))) / 4],
    [1 / 2, (r) => sqrt(PI) / (4 * r), PI ** 1.5 / sqrt(8)],
  ];

  it.each([
    [[44], "periodic"],
    [[46], "dirichlet"],
    [[140, 46], "periodic"],
    [
      [48, 50],
      ["neumann", "dirichlet"],
    ],
    [
      [42, 44, 40],
      ["periodic", "dirichlet", "periodic"],
    ],
  ])("is that of a round Gaussian on %j intervals, %j", async (intervals, boundary) => {
    const [atCentre, far, product] = ROUND[intervals.length - 1];
    const found = await gaussian(
      intervals.map(() => 1),
      intervals,
      boundary,
    );
    expect(Math.abs(found.atCentre - atCentre)).toBeLessThan(1e-13);
    expect(Math.abs(found.energy - 3 * product)).toBeLessThan(1e-13);
    const outside = found.points.map((point, at) => [Math.hypot(...point), found.phi[at]]).filter(([r]) => r > 5.9);
    expect(
      distance(
        outside.map(([, phi]) => phi),
        outside.map(([r]) => far(r)),
      ),
    ).toBeLessThan(1e-13);
  });

  it.each([
    [[1, 1e-3], (c) => c * (EULER / 4 - log((1 + c) / 2) / 2)],
    [[1, 1, 1e-2], (c) => (c * acos(c)) / (2 * sqrt(1 - c * c))],
    [[1, 1, 300], (c) => (c * acosh(c)) / (2 * sqrt(c * c - 1))],
  ])("is that of a Gaussian with the widths %j", async (widths, exact) => {
    const { atCentre } = await gaussian(widths, 42, "periodic");
    expect(Math.abs(atCentre / exact(widths.at(-1)) - 1)).toBeLessThan(1e-12);
  });

  it("does not depend on the unit, but for the constant of 2D", async () => {
    const { atCentre } = await gaussian([1e20, 1e20], 44, "periodic");
    expect(atCentre / 1e40).toBeCloseTo(EULER / 4 - log(1e20) / 2, 12);
  });

  it("takes odd counts, and a cloud off the centre", async () => {
    const { phi, points } = await gaussian([1.5, 1.2], [75, 63], "periodic", {
      "initial.u": "exp(-((x - 2)^2 + (y + 1)^2)/2)",
    });
    expect(phi[0]).toBeCloseTo(-log(Math.hypot(points[0][0] - 2, points[0][1] + 1)) / 2, 13);
  });

  it("counts half a cell for a point on a wall", async () => {
    const { phi } = await gaussian([1], 200, "neumann", { "initial.u": "1" });
    expect(Math.abs(phi[100] / -18 - 1)).toBeLessThan(1e-4);
  });
});
