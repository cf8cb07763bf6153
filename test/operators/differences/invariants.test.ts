import { expect, test } from "vitest";
import { complexField, rowValues } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createDifferenceInvariants } from "../../../src/operators/differences/invariants.js";
import { testTeam } from "../../support/team.js";

const LENGTH = 2 * Math.PI;
const K = 3;
const MODES = {
  periodic: (x) => [Math.cos(K * x), Math.sin(K * x)],
  dirichlet: (x) => [Math.SQRT2 * Math.sin(K * x), 0],
  neumann: (x) => [0, Math.SQRT2 * Math.cos(K * x)],
};

/** The invariants of a product of eigenfunctions, per unit of mass. */
function measure(space, grid) {
  const axes = grid.map(([boundary, intervals], index) => {
    const points = boundary === "periodic" ? intervals : intervals + 1;
    return { name: "xy"[index], from: 0, to: LENGTH, intervals, points, spacing: LENGTH / intervals, boundary };
  });
  const team = testTeam();
  const mesh = gridMesh(axes);
  const u = complexField(team, mesh);
  const invariants = createDifferenceInvariants({ team, problem: { axes, equation: { kinetic: 0.5 } } }, space);
  team.start();
  for (let row = 0; row < mesh.rows; row++) {
    const [c, d] = axes[1] ? MODES[axes[1].boundary](row * axes[1].spacing) : [1, 0];
    const values = rowValues(team, u, row);
    for (let column = 0; column < mesh.width; column++) {
      const [a, b] = MODES[axes[0].boundary](column * axes[0].spacing);
      values.set([a * c - b * d, a * d + b * c], 2 * column);
    }
  }
  const { energy, momentum } = invariants([u, u]);
  const mass = 2 * LENGTH ** axes.length;
  return { axes, gradient: (2 * energy) / mass, momentum: momentum.map((value) => value / mass) };
}

const boundaries = Object.keys(MODES);
const grids = [
  ...boundaries.flatMap((x) => [[[x, 50]], [[x, 3000]]]),
  ...boundaries.flatMap((x) =>
    boundaries.map((y) => [
      [x, 21],
      [y, 50],
    ]),
  ),
];

test.each(["central", "compact"])("%s invariants of eigenfunctions are the symbols of the differences", (space) => {
  const compact = space === "compact" ? 1 : 0;
  for (const grid of grids) {
    const { axes, gradient, momentum } = measure(space, grid);
    let eigenvalue = 0;
    for (const [index, { spacing: h, boundary }] of axes.entries()) {
      const s = 4 * Math.sin((K * h) / 2) ** 2;
      eigenvalue += s / h ** 2 / (1 - (compact * s) / 12);
      const wavenumber = (Math.sin(K * h) / h) * (1 + (compact * s) / 6);
      expect(momentum[index]).toBeCloseTo(boundary === "periodic" ? wavenumber : 0, 11);
    }
    expect(gradient).toBeCloseTo(eigenvalue, 11);
  }
});
