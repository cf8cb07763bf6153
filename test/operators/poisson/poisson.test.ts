import { describe, expect, test } from "vitest";
import { complexField, realField } from "../../../src/fields/field.js";
import { lower } from "../../../src/fields/formulas/lower.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { assign, compilePass } from "../../../src/fields/pass.js";
import { checkPoisson, createPoisson } from "../../../src/operators/poisson/poisson.js";
import { problemWith, refusal } from "../../problem/problems.js";
import { testTeam } from "../../support/team.js";
import { distance, sample, valuesOf } from "../spectral/helpers.js";

const { PI, sin, cos, cosh } = Math;

/** Solves for the density of `u` on a box with one corner at the origin. */
async function solve({ space, lengths, intervals, boundary, u, poisson = {}, more = {} }) {
  const problem = await problemWith({
    ...Object.fromEntries(lengths.map((length, axis) => [`grid.${"xyz"[axis]}`, [0, length]])),
    "grid.intervals": intervals,
    "grid.boundary": boundary,
    "equation.poisson": { coupling: 2, ...poisson },
    "initial.u": u,
    ...more,
  });
  checkPoisson(problem);
  const team = testTeam();
  const mesh = gridMesh(problem.axes);
  const warnings = [];
  const part = createPoisson({ team, problem, mesh, warn: (_, message) => warnings.push(message) }, space);
  const [field, phi] = [complexField(team, mesh), realField(team, mesh)];
  const fill = compilePass({ team, mesh }, (t) => assign(field, lower(problem.initial.u, { t })));
  team.start();
  fill(0);
  part.checkBackground([field]);
  part.solve(phi, [field]);
  const values = valuesOf(team, phi);
  return {
    values,
    warnings,
    energy: part.energy(phi, [field]),
    error: (exact) => distance(values, sample(problem.axes, exact)),
  };
}

async function observedOrder(settings, exact) {
  const [coarse, fine] = await Promise.all([32, 64].map((intervals) => solve({ ...settings, intervals })));
  return Math.log2(coarse.error(exact) / fine.error(exact));
}

describe("without a Dirichlet wall", () => {
  const box = { lengths: [2 * PI, PI, 2 * PI], intervals: [9, 8, 10], boundary: ["periodic", "neumann", "periodic"] };
  const wave = { ...box, space: "spectral", u: "sqrt(3+sin(x)*cos(2*y)*cos(z))" };

  test("the spectral solve removes the mean and is exact", async () => {
    const { error, energy } = await solve(wave);
    expect(error(([x, y, z]) => (sin(x) * cos(2 * y) * cos(z)) / 6)).toBeLessThan(1e-14);
    expect(energy).toBeCloseTo((4 * PI ** 3) / 8 / 6, 12);
  });

  test("only a background that differs from the mean density gets a warning", async () => {
    expect((await solve(wave)).warnings).toEqual([]);
    expect((await solve({ ...wave, poisson: { background: 3 } })).warnings).toEqual([]);
    const { warnings, values } = await solve({ ...wave, poisson: { background: 0 } });
    expect(warnings).toEqual([expect.stringContaining("background is 0, but the mean density is 3.")]);
    expect(values).toEqual((await solve(wave)).values);
  });
});

describe("with walls and a background", () => {
  const line = { lengths: [PI], boundary: "dirichlet", u: "sin(x)", poisson: { background: 2 } };
  const onLine = ([x]) => (1 - cos(2 * x)) / 8 - 0.75 * x * (PI - x);

  test.each([
    ["central", 2],
    ["compact", 4],
    ["spectral", 4],
  ])("%s has order %i, though the density reaches the walls", async (space, order) => {
    expect(await observedOrder({ ...line, space }, onLine)).toBeCloseTo(order, 1);
  });

  test.each(["compact", "spectral"])("the %s energy has the exact limit", async (space) => {
    const exact = (3 / 16) * PI ** 3 - (11 / 32) * PI;
    expect((await solve({ ...line, space, intervals: 1500 })).energy).toBeCloseTo(exact, 8);
  });

  test("the compact solve reads wall data", async () => {
    // The source rho - 4 is -Lap of a product that vanishes on the walls, while the source does not.
    const u = "sqrt(4+exp(x)*((x^2+2*x)*y*(2-y)+(x+2)*(2-y)*y-2*y*(2-y)+2*x*(1-x)))";
    const plane = { space: "compact", lengths: [1, 2], boundary: "dirichlet", u, poisson: { background: 4 } };
    const exact = ([x, y]) => Math.exp(x) * x * (1 - x) * y * (2 - y);
    expect(await observedOrder({ ...plane, more: { "walls.u": u } }, exact)).toBeGreaterThan(3.9);
  });

  /** The classical series for the rectangle [0, 2] x [0, 3]. */
  function torsion([x, y]) {
    if (y < 1e-9 || y > 3 - 1e-9) return 0;
    let value = (x * (2 - x)) / 2;
    for (let p = 1; p < 290; p += 2) {
      const k = (p * PI) / 2;
      value -= ((2 / k ** 3) * sin(k * x) * cosh(k * (y - 1.5))) / cosh(1.5 * k);
    }
    return value;
  }

  test("the spectral solve has the background's potential to rounding", async () => {
    const empty = { space: "spectral", u: "0", poisson: { background: -1 } };
    const plane = await solve({ ...empty, lengths: [2, 3], intervals: [21, 16], boundary: "dirichlet" });
    expect(plane.error(torsion)).toBeLessThan(1e-13);
    let rigidity = 2;
    for (let p = 1; p < 4000; p += 2) rigidity -= (256 / (PI * p) ** 5) * Math.tanh(0.75 * PI * p);
    expect(plane.energy).toBeCloseTo(rigidity, 12);
    const boundary = ["dirichlet", "periodic", "dirichlet"];
    const slab = await solve({ ...empty, lengths: [2, 1, 3], intervals: [21, 4, 16], boundary });
    expect(slab.error(([x, , z]) => torsion([x, z]))).toBeLessThan(1e-13);
    expect(slab.energy).toBeCloseTo(rigidity, 12);
  });
});

describe("a boundary of the potential's own", () => {
  const box = { space: "spectral", lengths: [PI, PI], intervals: [16, 9] };

  test("Dirichlet on a periodic grid", async () => {
    const { error } = await solve({
      ...box,
      boundary: "periodic",
      u: "sqrt(sin(x)*sin(y))",
      poisson: { boundary: "dirichlet" },
    });
    expect(error(([x, y]) => (sin(x) * sin(y)) / 2)).toBeLessThan(1e-14);
  });

  test.each(["periodic", "neumann"])("%s between Dirichlet walls", async (boundary) => {
    const { error } = await solve({ ...box, boundary: "dirichlet", u: "sin(x)*sin(y)", poisson: { boundary } });
    expect(error(([x, y]) => ((cos(2 * x) * cos(2 * y)) / 2 - cos(2 * x) - cos(2 * y)) / 16)).toBeLessThan(1e-14);
  });

  test.each([
    ["periodic", "neumann"],
    ["neumann", "periodic"],
  ])("a %s grid refuses %s", async (grid, boundary) => {
    expect(await refusal(solve({ ...box, boundary: grid, u: "1", poisson: { boundary } }))).toMatch(
      /^equation.poisson.boundary: .* Use /,
    );
  });
});
