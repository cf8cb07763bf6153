import { expect, it } from "vitest";
import { complexField, rowValues } from "../../../src/numerics/field.js";
import { gridMesh } from "../../../src/numerics/mesh.js";
import { createSpectral } from "../../../src/numerics/transform/spectral.js";
import { testTeam } from "../../support/team.js";
import { axisOf, noise } from "./helpers.js";

const PASSES = 100_000;

it.each([
  [1024, "periodic"],
  [1000, "periodic"],
  [97, "periodic"],
  [512, "dirichlet"],
  [97, "dirichlet"],
])("changes the mass by less than one rounding error a pass, on %i %s intervals", (intervals, boundary) => {
  const team = testTeam();
  team.start();
  const axes = [axisOf(intervals, boundary)];
  const u = complexField(team, gridMesh(axes));
  const spectral = createSpectral(team, axes);
  const propagator = spectral.propagator(0, (k) => k * k);
  propagator.setTime(0.0123);
  const values = rowValues(team, u, 0);
  values.set(noise(values.length));
  const massAfter = (passes) => {
    for (let pass = 0; pass < passes; pass++) spectral.pass([u], [u], propagator);
    return values.reduce((sum, value) => sum + value * value, 0);
  };
  const first = massAfter(1);
  expect(Math.abs(massAfter(PASSES) / first - 1)).toBeLessThan((PASSES * Number.EPSILON) / 2);
});
