import { expect, test } from "vitest";
import { largestCurvature, polynomialStencil, quadratureStencil } from "../../../src/operators/differences/weights.js";

const axis = { from: 0, to: 50, spacing: 0.1 };
const close = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test("five points give the textbook differences", () => {
  const { first, second } = polynomialStencil({ spacing: 1 }, 5);
  expect(first).toEqual(close([8 / 12, -1 / 12], 14));
  expect(second).toEqual(close([16 / 12, -1 / 12], 14));
});

test("the quadrature has the weights of Panmei and Thoudam's formulas", () => {
  const { first, second } = quadratureStencil(axis, 5);
  expect(first).toEqual(close([6.666732, -0.833366], 5));
  expect(second).toEqual(close([133.334211, -8.333553], 5));
});

test("the largest curvature rises with the width towards (pi/h)^2, and never overflows", () => {
  const scaled = [3, 5, 11, 19, 501].map((points) => largestCurvature(quadratureStencil(axis, points)) * 0.01);
  expect(scaled.slice(0, 4)).toEqual(close([4, 5.333, 6.827, 7.56], 2));
  expect(scaled[4]).toBeGreaterThan(9.3);
  expect(scaled[4]).toBeLessThan(Math.PI ** 2);
});
