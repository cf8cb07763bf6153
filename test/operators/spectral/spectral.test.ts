import { describe, expect, it } from "vitest";
import { complexField, realField, segmentAddress } from "../../../src/fields/field.js";
import { gridMesh, SEGMENT_POINTS } from "../../../src/fields/mesh.js";
import { createSpectralInvariants } from "../../../src/operators/spectral/invariants.js";
import { createRealSymbol } from "../../../src/operators/spectral/real-symbol.js";
import { createSpectral } from "../../../src/operators/spectral/spectral.js";
import { testTeam } from "../../support/team.js";
import { axisOf, BOUNDARIES, distance, GRIDS, sample, setValues, standingWave, valuesOf } from "./helpers.js";

const team = testTeam();
team.start();

/** A product of standing waves, which is an eigenfunction of minus the Laplacian. */
function product(axes, modes) {
  const waves = axes.map((axis, index) => standingWave(axis, modes[index]));
  return {
    at: (point) => waves.reduce((value, wave, axis) => value * wave.at(point[axis]), 1),
    slope: (point, along) =>
      waves.reduce((value, wave, axis) => value * wave[axis === along ? "slope" : "at"](point[axis]), 1),
    eigenvalue: waves.reduce((sum, { k }) => sum + k * k, 0),
  };
}

describe.each(GRIDS)("on $name", ({ axes }) => {
  const mesh = gridMesh(axes);
  const spectral = createSpectral(team, axes);
  const [u, v] = [complexField(team, mesh), complexField(team, mesh)];
  const [first, second] = [product(axes, [1, 2, 3]), product(axes, [2, 2, 3])];
  const third = product(axes, [3, 1, 2]);
  // first + i second, after a time t of i du/dt = -Lap u
  const evolved = (t) =>
    sample(axes, (point) => {
      const [a, b] = [first.eigenvalue * t, second.eigenvalue * t];
      const [f, s] = [first.at(point), second.at(point)];
      return [f * Math.cos(a) + s * Math.sin(b), s * Math.cos(b) - f * Math.sin(a)];
    });

  it("propagates, with tables that follow the time", () => {
    const propagators = axes.map((_, axis) => spectral.propagator(axis, (k) => k * k));
    setValues(team, u, evolved(0));
    for (const t of [0.01, -0.07]) {
      for (const propagator of propagators) {
        propagator.setTime(t);
        spectral.pass([v], [propagator.axis === 0 ? u : v], propagator);
      }
      expect(distance(valuesOf(team, v), evolved(t))).toBeLessThan(1e-14);
    }
    expect(valuesOf(team, u)).toEqual(evolved(0));
  });

  it("differentiates along each axis", () => {
    setValues(team, u, evolved(0));
    axes.forEach(({ spacing }, axis) => {
      spectral.pass(
        [v],
        [u],
        spectral.multiplier(axis, (k) => ({ re: 0, im: k })),
      );
      const exact = sample(axes, (point) => [first.slope(point, axis), second.slope(point, axis)]);
      expect(distance(valuesOf(team, v), exact)).toBeLessThan(2e-14 / spacing);
    });
  });

  it("runs a hook on every segment, before and after the pass", () => {
    const { copy } = team.kernels("vector");
    const move = (target, source, seen) => (segment) => {
      copy(segmentAddress(target, segment), segmentAddress(source, segment), 16 * segment.count);
      seen.push(segment.count);
    };
    const [before, after] = [[], []];
    setValues(team, u, evolved(0));
    spectral.pass(
      [v],
      [u],
      spectral.multiplier(0, () => ({ re: 2, im: 0 })),
      { before: move(v, u, before), after: move(u, v, after) },
    );
    expect(
      distance(
        valuesOf(team, u),
        evolved(0).map((value) => 2 * value),
      ),
    ).toBeLessThan(1e-14);
    expect(before.reduce((a, b) => a + b)).toBe(mesh.width * mesh.rows);
    expect(Math.max(...before)).toBeLessThanOrEqual(SEGMENT_POINTS);
    expect(after).toEqual(before);
  });

  it("measures energy and momentum, and leaves the field alone", () => {
    setValues(team, u, evolved(0));
    const { energy, momentum, spectralTail } = createSpectralInvariants(spectral, (k) => 0.5 * k * k)([u, u]);
    const weightAt = (point) =>
      mesh.axes.reduce((w, nodes, at) => w * nodes.weight(Math.round(point[at] / axes[at].spacing)), 1);
    const integral = (value) => sample(axes, (point) => weightAt(point) * value(point)).reduce((a, b) => a + b);
    const norm = axes.reduce((volume, { to }) => (volume * to) / 2, 1);
    expect(energy).toBeCloseTo((first.eigenvalue + second.eigenvalue) * norm, 10);
    axes.forEach((_, axis) => {
      const current = (point) =>
        first.at(point) * second.slope(point, axis) - second.at(point) * first.slope(point, axis);
      expect(momentum[axis]).toBeCloseTo(2 * integral(current), 10);
    });
    expect(spectralTail).toBeLessThan(1e-28);
    expect(valuesOf(team, u)).toEqual(evolved(0));
  });

  it("applies and inverts the Laplacian on a real field", () => {
    const field = realField(team, mesh);
    const laplacian = createRealSymbol(team, axes, (_, k) => k * k);
    const mix = (p, q) => sample(axes, (point) => p * first.at(point) + q * third.at(point));
    for (const shift of [0, 3]) {
      setValues(team, field, mix(first.eigenvalue + shift, third.eigenvalue + shift));
      laplacian.solve(field, field, shift);
      expect(distance(valuesOf(team, field), mix(1, 1))).toBeLessThan(2e-14);
    }
    laplacian.multiply(field, field);
    expect(distance(valuesOf(team, field), mix(first.eigenvalue, third.eigenvalue))).toBeLessThan(
      1e-13 / Math.min(...axes.map(({ spacing }) => spacing)) ** 2,
    );
  });
});

it("reads the momentum and the dispersion of a travelling wave", () => {
  const axes = [axisOf(30, "periodic")];
  const u = complexField(team, gridMesh(axes));
  const k = -3 * Math.PI;
  setValues(
    team,
    u,
    sample(axes, ([x]) => [Math.cos(k * x), Math.sin(k * x)]),
  );
  const { energy, momentum } = createSpectralInvariants(createSpectral(team, axes), (q) => q * q + q ** 3)([u]);
  expect(energy).toBeCloseTo(2 * (k * k + k ** 3), 10);
  expect(momentum[0]).toBeCloseTo(2 * k, 12);
});

it.each(BOUNDARIES)("finds the share of the mass in the top wavenumbers of a %s axis", (boundary) => {
  const axes = [axisOf(8, "periodic"), axisOf(48, boundary, 1)];
  const u = complexField(team, gridMesh(axes));
  const top = boundary === "periodic" ? 24 : 48;
  const [low, high] = [standingWave(axes[1], (5 * top) / 6), standingWave(axes[1], (5 * top) / 6 + 1)];
  setValues(
    team,
    u,
    sample(axes, ([, y]) => [2 * low.at(y), high.at(y)]),
  );
  expect(createSpectralInvariants(createSpectral(team, axes), (k) => k * k)([u]).spectralTail).toBeCloseTo(0.2, 12);
});
