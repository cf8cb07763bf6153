import { expect, it } from "vitest";
import { complexField, rowValues } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createSpectral } from "../../../src/operators/spectral/spectral.js";
import { testTeam } from "../../support/team.js";
import { axisOf, noise } from "./helpers.js";

/** The relative change of the mass in one pass. */
function driftOf(intervals, boundary, time, passes) {
  const team = testTeam(2 ** 24);
  team.start();
  const axes = [axisOf(intervals, boundary)];
  const u = complexField(team, gridMesh(axes));
  const spectral = createSpectral(team, axes);
  const propagator = spectral.propagator(0, (k) => k * k);
  propagator.setTime(time);
  const values = rowValues(team, u, 0);
  values.set(noise(values.length));
  const massAfter = (count) => {
    for (let pass = 0; pass < count; pass++) spectral.pass([u], [u], propagator);
    return values.reduce((sum, value) => sum + value * value, 0);
  };
  const first = massAfter(1);
  return Math.abs(massAfter(passes) / first - 1) / passes;
}

it.each([
  [1024, "periodic"],
  [1000, "periodic"],
  [512, "dirichlet"],
  [97, "dirichlet"],
])("changes the mass by less than one rounding error a pass, on %i %s intervals", (intervals, boundary) => {
  expect(driftOf(intervals, boundary, 0.0123, 100_000)).toBeLessThan(Number.EPSILON / 2);
});

// A convolution's kernel is itself transformed in double precision, so the drift of one length and time is a matter of chance.
it("drifts on prime lengths by no more than release 0.1.0, whose root mean square here is 1.86e-16", () => {
  // biome-ignore format: a table
  const primes = [59, 61, 67, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131, 139, 149, 157, 191, 199, 251, 499, 509, 997, 1009];
  const drifts = primes.flatMap((length) =>
    [0.0123, 0.0311, 0.07].map((time) => driftOf(length, "periodic", time, 5000)),
  );
  expect(Math.hypot(...drifts) / Math.sqrt(drifts.length)).toBeLessThan(1.86e-16);
});
