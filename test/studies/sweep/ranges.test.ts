import { expect, test } from "vitest";
import { parseVariations } from "../../../src/studies/sweep/ranges.js";

const valuesOf = (list) => parseVariations([`parameters.g=${list}`])["parameters.g"];

test.each([
  ["linspace(0,2,5)", [0, 0.5, 1, 1.5, 2]],
  ["np.linspace(0.3, -0.3, 7)", [0.3, 0.2, 0.1, 0, -0.1, -0.2, -0.3]],
  ["linspace(0,1,4)", [0, 1 / 3, 2 / 3, 1]],
  ["linspace(0,2*pi,3)", [0, Math.PI, 2 * Math.PI]],
  ["linspace(3,4,1)", [3]],
  ["logspace(-5,0,6)", [1e-5, 1e-4, 0.001, 0.01, 0.1, 1]],
  ["logspace(-34,-33,3)", [1e-34, expect.closeTo(Math.sqrt(10) * 1e-34, 48), 1e-33]],
  ["1..4", [1, 2, 3, 4]],
  ["1..-1,7..7,linspace(8,9,2),x^2", [1, 0, -1, 7, 8, 9, "x^2"]],
  ['"1..4",x>0?1:2,../a.h5', ["1..4", "x>0?1:2", "../a.h5"]],
])("%s", (list, values) => {
  expect(valuesOf(list)).toEqual(values);
});

test.each([
  ["linspace(0,1,0.1)", /number of values, not a step/],
  ["linspace(0,1)", /two ends and the number/],
  ["linspace(0,x,3)", /must be a constant/],
  ["linspace(0,1,1e9)", /The most is 10000/],
  ["1..1000000000", /The most is 10000/],
  ["logspace(1,1000,4)", /exponents of ten/],
  ["0.5..2", /no range.*linspace/],
  ["0:0.1:1", /no range.*linspace/],
  ["arange(0,1,0.1)", /no range.*linspace/],
])("%s is refused", (list, message) => {
  expect(() => valuesOf(list)).toThrow(message);
  expect(() => valuesOf(list)).toThrow(/^parameters.g: /);
});
