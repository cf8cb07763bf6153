import { expect, it } from "vitest";
import { times } from "../../../src/fields/algebra.js";
import { complexField } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createModes } from "../../../src/operators/spectral/modes.js";
import { createPropagator, createShearedPropagator } from "../../../src/operators/spectral/propagators.js";
import { createSpectral } from "../../../src/operators/spectral/spectral.js";
import { testTeam } from "../../support/team.js";
import { axisOf, distance, GRIDS, sample, setValues, standingWave, valuesOf } from "./helpers.js";

const team = testTeam();
team.start();

it.each(GRIDS)("gives each field a factor of its own, which follows t, on $name", ({ axes }) => {
  const spectral = createSpectral(team, axes);
  const modes = createModes(spectral);
  const waves = axes.map((axis, index) => standingWave(axis, 1 + index));
  const wave = (point) => waves.reduce((value, { at }, axis) => value * at(point[axis]), 1);
  const squared = waves.reduce((sum, { k }) => sum + k * k, 0);
  const rates = [
    { re: -0.01, im: 1 },
    { re: 0, im: -2 },
  ];
  const byAxis = axes.map(({ name }, axis) => {
    const k = modes.bindings[`k${name}`];
    return rates.map((rate) => createPropagator(spectral, modes, axis, (t, s) => times(rate, times(t, s, k, k))));
  });
  const fields = rates.map(() => complexField(team, gridMesh(axes)));
  for (const t of [0.1, 0.3]) {
    const start = sample(axes, (point) => [wave(point), 0]);
    for (const field of fields) setValues(team, field, start);
    for (const propagator of byAxis.flat()) propagator.set(t, 0.5);
    spectral.passAll(fields, byAxis);
    for (const [m, { re, im }] of rates.entries()) {
      const [size, angle] = [Math.exp(re * t * 0.5 * squared), im * t * 0.5 * squared];
      const expected = sample(axes, (point) => [Math.cos(angle), Math.sin(angle)].map((c) => c * size * wave(point)));
      expect(distance(valuesOf(team, fields[m]), expected)).toBeLessThan(2e-14);
    }
  }
});

it.each([[[8, 12]], [[70, 37]], [[37, 162]], [[256, 20]], [[18, 35, 5]]])("shears the lines of %s", (intervals) => {
  const axes = intervals.map((n, index) => axisOf(n, "periodic", index));
  const spectral = createSpectral(team, axes);
  const modes = createModes(spectral);
  const u = complexField(team, gridMesh(axes));
  for (const axis of [0, 1]) {
    // Each line moves by s (0.3 + 0.7 times the coordinate across it).
    const moved = (s) =>
      sample(axes, (point) => {
        const angle = (2 * Math.PI * (point[axis] + s * (0.3 + 0.7 * point[1 - axis]))) / axes[axis].to;
        return [Math.cos(3 * angle) * (1 + point[1 - axis]), Math.sin(angle) + point[2]];
      });
    const by = (speed) => (_, s) => ({ re: 0, im: times(speed, s, modes.derivatives[axis]) });
    const propagator = createShearedPropagator(spectral, modes, axis, by(0.3), by(0.7));
    for (const s of [0.2, -0.5]) {
      setValues(team, u, moved(0));
      propagator.set(0, s);
      spectral.pass([u], [u], propagator);
      expect(distance(valuesOf(team, u), moved(s))).toBeLessThan(1e-13);
    }
  }
});
