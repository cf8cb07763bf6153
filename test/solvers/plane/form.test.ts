import { describe, expect, it } from "vitest";
import { gridMesh } from "../../../src/fields/mesh.js";
import { createKrylov } from "../../../src/solvers/krylov.js";
import { createForm, matrixFactors, rightSideFactors } from "../../../src/solvers/plane/form.js";
import { maxDifference } from "../../support/solve.js";
import { axis, noise, setUp } from "./support.js";

const GRIDS = {
  "a box": [axis("x", 9), axis("y", 6, "dirichlet", 2)],
  "a torus": [axis("x", 5, "periodic"), axis("y", 8, "periodic")],
  "a tube": [axis("x", 8), axis("y", 4, "periodic")],
};
const POTENTIALS = [[3, -2], (x, y) => 9 * Math.sin(5 * x + y), (x, y) => [Math.cos(3 * x), -y - Math.sin(x)]];

describe.each(["central", "compact"])("the %s stencil operator", (space) => {
  it.each(Object.keys(GRIDS))("agrees with its definition on %s, and spares the walls", (grid) => {
    for (const W of POTENTIALS) {
      const { matrix, step, fields, size, write, read, reference, merge } = setUp(
        { axes: GRIDS[grid], space, kinetic: -0.7, weight: 0.02, W },
        (team, system) => ({
          matrix: createForm(team, system, matrixFactors(system)),
          step: createForm(team, system, rightSideFactors(system)),
        }),
      );
      const values = [1, 2, 3].map((seed) => noise(size, seed));
      for (const [index, field] of fields.entries()) write(field, values[index]);
      const [target, u, source] = fields;
      matrix.apply(target, u);
      expect(maxDifference(read(target), merge(reference({ sign: 1 }, values[1]), values[0]))).toBeLessThan(1e-13);
      step.apply(target, u, { source });
      const rightSide = reference({ sign: -1, forcing: -0.04 }, values[1], values[2]);
      expect(maxDifference(read(target), merge(rightSide, values[0]))).toBeLessThan(1e-13);
    }
  });
});

describe("the Krylov method", () => {
  function solveWith(goal, amplitude) {
    const axes = [axis("x", 24), axis("y", 18, "periodic")];
    const { krylov, matrix, negative, fields, size, write, read, reference } = setUp(
      { axes, space: "compact", W: (x) => -900 * x },
      (team, system) => ({
        krylov: createKrylov(team, gridMesh(axes)),
        matrix: createForm(team, system, matrixFactors(system)),
        negative: createForm(team, system, matrixFactors(system, -1)),
      }),
    );
    const exact = noise(size).map((value, at) => ((at >> 1) % 25) % 24 && value * amplitude);
    const [solution, base] = fields;
    write(base, reference({ sign: 1 }, exact));
    const system = { apply: matrix.apply, residual: (target, x) => negative.apply(target, x, { base }) };
    return { ...krylov(solution, system, goal), error: maxDifference(read(solution), exact) / amplitude };
  }

  it.each([1, 1e-200, 1e200])("solves an indefinite system whose solution has size %s", (amplitude) => {
    const { converged, error } = solveWith({ tolerance: 1e-11, roundingLevel: 0 }, amplitude);
    expect(converged).toBe(true);
    expect(error).toBeLessThan(1e-10);
  });

  it("accepts rounding level, and otherwise admits that a tolerance is out of reach", () => {
    expect(solveWith({ tolerance: 1e-20, roundingLevel: 1e-13 }, 1).converged).toBe(true);
    expect(solveWith({ tolerance: 1e-20, roundingLevel: 0 }, 1).converged).toBe(false);
  });
});
