import { expect, test } from "vitest";
import { minus, plus, times } from "../../../src/fields/algebra.js";
import { complexField, realField } from "../../../src/fields/field.js";
import { coordinate } from "../../../src/fields/formulas/graph.js";
import { assign, compilePass, integrate } from "../../../src/fields/pass.js";
import { createElements } from "../../../src/operators/galerkin/elements.js";
import { projected, sampled } from "../../../src/operators/galerkin/projection.js";
import { onOneThread } from "../../support/team.js";
import { axisOf, distance, noise, setValues, valuesOf } from "../spectral/helpers.js";

// With 700 cells, a row of coefficients or of points has several segments.
const CASES = [1, 2, 3].flatMap((degree) => [5, 700].map((across) => ({ degree, across })));

const elementsOf = (team, { degree, across }) =>
  createElements(
    { team, problem: { axes: [axisOf(across, "periodic", 0), axisOf(3, "neumann", 1)] } },
    { degree, penalty: 10, wallPenalty: 20 },
  );

test.each(CASES)("Pr gives back a sampled combination: degree $degree, $across cells", (each) => {
  const { team, a, b, result, pass } = onOneThread((team) => {
    const elements = elementsOf(team, each);
    const [a, b, result] = [0, 1, 2].map(() => complexField(team, elements.mesh));
    const pass = compilePass(elements, (p, q) =>
      assign(result, projected(elements, times(p, sampled(elements, minus(a, times(q, b)))))),
    );
    return { a, b, result, pass };
  });
  const [first, second] = [1, 2].map((seed) => noise(2 * a.width * a.rows, seed));
  setValues(team, a, first);
  setValues(team, b, second);
  for (const [p, q] of [
    [2, 3],
    [-1, 0.5],
  ]) {
    pass(p, q);
    expect(
      distance(
        valuesOf(team, result),
        first.map((value, at) => p * (value - q * second[at])),
      ),
    ).toBeLessThan(1e-13);
  }
});

test.each(CASES)("Pr keeps a polynomial and its integral: degree $degree, $across cells", (each) => {
  const { axes, fill, measure } = onOneThread((team) => {
    const elements = elementsOf(team, each);
    const field = realField(team, elements.mesh);
    const [x, y] = ["x", "y"].map(coordinate);
    return {
      axes: elements.problem.axes,
      fill: compilePass(elements, () => assign(field, projected(elements, plus(1, times(x, y))))),
      measure: compilePass({ team, mesh: elements.points }, () => integrate(times(x, sampled(elements, field)))),
    };
  });
  const moment = (axis, power) => (axes[axis].to ** (power + 1) - axes[axis].from ** (power + 1)) / (power + 1);
  fill();
  expect(measure()[0] / (moment(0, 1) * moment(1, 0) + moment(0, 2) * moment(1, 1))).toBeCloseTo(1, 12);
});
