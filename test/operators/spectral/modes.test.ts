import { describe, expect, it } from "vitest";
import { density, I, over, plus, square, times } from "../../../src/fields/algebra.js";
import { complexField } from "../../../src/fields/field.js";
import { coordinate } from "../../../src/fields/formulas/graph.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { assign, compilePass, integrate } from "../../../src/fields/pass.js";
import { createModes } from "../../../src/operators/spectral/modes.js";
import { createSpectral } from "../../../src/operators/spectral/spectral.js";
import { testTeam } from "../../support/team.js";
import { axisOf, distance, GRIDS, noise, sample, setValues, standingWave, valuesOf } from "./helpers.js";

const team = testTeam();
team.start();

const THIN = { name: "a thin box", axes: [6, 70, 3].map((n, index) => axisOf(n, "periodic", index)) };

function setUp(axes) {
  const grid = { team, mesh: gridMesh(axes) };
  const modes = createModes(createSpectral(team, axes));
  const [u, v, w] = [0, 1, 2].map(() => complexField(team, grid.mesh));
  return { grid, modes, onModes: { team, mesh: modes.mesh }, u, v, w };
}

describe.each([...GRIDS, THIN])("$name", ({ axes }) => {
  const waves = axes.map((axis, index) => standingWave(axis, [3, 2, 1][index]));
  const wave = (factor) =>
    sample(axes, (at) => {
      const value = waves.reduce((product, each, axis) => product * each.at(at[axis]), factor(at));
      return [value, -2 * value];
    });

  it("keeps the mass of noise, and returns it", () => {
    const { grid, modes, onModes, u, v } = setUp(axes);
    setValues(team, u, noise(2 * u.width * u.rows));
    const unscale = compilePass(grid, () => assign(u, over(u, modes.gain)));
    // This zeroes the Dirichlet walls.
    modes.forward([u], [u]);
    modes.inverse([u], [u], { after: unscale.work() });
    const [before, [mass]] = [valuesOf(team, u), compilePass(grid, () => integrate(density(u)))()];
    modes.forward([v], [u]);
    expect(compilePass(onModes, () => integrate(density(v)))()[0] / mass).toBeCloseTo(1, 13);
    modes.inverse([u], [v], { before: compilePass(onModes, () => assign(v, over(v, modes.gain))).work() });
    expect(distance(valuesOf(team, u), before)).toBeLessThan(1e-14);
  });

  it("filters one field into two, by symbols of k and t", () => {
    const { grid, modes, onModes, u, v, w } = setUp(axes);
    const { k, kx } = modes.bindings;
    const shape = wave(() => 1);
    setValues(team, u, shape);
    const symbols = compilePass(onModes, (t) => [assign(w, times(square(kx), v)), assign(v, times(t, square(k), v))]);
    const finish = compilePass(grid, () => assign([v, w], over([v, w], modes.gain)));
    modes.filter({ sources: [u], images: [v], work: symbols.work(3), targets: [v, w], after: finish.work() });
    const total = waves.reduce((sum, each) => sum + each.k ** 2, 0);
    for (const [field, factor] of [
      [u, 1],
      [v, 3 * total],
      [w, waves[0].k ** 2],
    ]) {
      const rounding = 1e-13 * axes.reduce((sum, { spacing }) => sum + spacing ** -2, 0);
      expect(
        distance(
          valuesOf(team, field),
          wave(() => factor),
        ),
      ).toBeLessThan(rounding);
    }
  });

  it("works on the points of a field that is kept as coefficients", () => {
    const { grid, modes, u, v } = setUp(axes);
    setValues(
      team,
      u,
      wave(() => 1),
    );
    const last = axes.length - 1;
    const factor = over(plus(coordinate("x"), coordinate(axes[last].name)), modes.gain ** 2);
    modes.forward([u], [u]);
    modes.atPoints({ sources: [u], images: [v], work: compilePass(grid, () => assign(v, times(factor, v))).work() });
    modes.inverse([v], [v]);
    expect(
      distance(
        valuesOf(team, v),
        wave((at) => at[0] + at[last]),
      ),
    ).toBeLessThan(1e-13);
  });
});

it("differentiates a wave, and leaves the Nyquist mode out", () => {
  const axes = [axisOf(5, "neumann"), axisOf(12, "periodic", 1)];
  const { modes, onModes, u } = setUp(axes);
  const [wave, nyquist] = [standingWave(axes[1], 2), standingWave(axes[1], 6)];
  setValues(
    team,
    u,
    sample(axes, ([, y]) => [wave.at(y) + nyquist.at(y), 0]),
  );
  const slope = compilePass(onModes, () => assign(u, times(over(modes.derivatives[1], modes.gain), I, u)));
  modes.filter({ sources: [u], work: slope.work() });
  expect(
    distance(
      valuesOf(team, u),
      sample(axes, ([, y]) => [wave.slope(y), 0]),
    ),
  ).toBeLessThan(1e-13);
});
