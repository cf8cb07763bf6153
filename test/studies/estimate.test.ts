import { expect, test } from "vitest";
import { estimateErrors } from "../../src/studies/estimate.js";

const estimate = (differences, expected, topics = []) =>
  estimateErrors({ differences, expected, size: 1, noise: 1e-12, topics });

test.each([
  ["the expected order", 2, 2, 3],
  ["a lower order that repeats", 1, 2, 4],
  ["an order below 1 that repeats", 0.6, 4, 4],
])("errors of %s are found from their differences", (_, order, expected, levels) => {
  const errors = Array.from({ length: levels }, (_, level) => 0.01 * 2 ** (-order * level));
  const differences = errors.slice(1).map((error, level) => errors[level] - error);
  expect(estimate(differences, expected)).toEqual({ errors: errors.map((error) => expect.closeTo(error, 12)) });
});

test.each([
  ["differences that grow", [1e-3, 2e-3], null, [], /hardly shrink/],
  ["an order far below the expected one", [1e-2, 5e-3], 2, [], /order, 1\.00, is far from the expected 2/],
  ["an order far above it", [1e-1, 1e-4], 2, [], /far from the expected/],
  ["levels that are the same", [0, 0], null, [], /same to the last bit/],
  ["two levels that are far apart", [0.3], 2, [], /differ by 30%/],
  ["a step too long for the finest level", [4e-2, 1e-2], 2, ["step too long 4000"], /finest level has a warning/],
  ["a drift, and no order to go by", [1e-2], 2, ["energy drift"], /finest level has a warning/],
])("%s: no estimate", (_, differences, expected, topics, doubt) => {
  expect(estimate(differences, expected, topics)).toEqual({ doubt: expect.stringMatching(doubt) });
});

test.each([
  ["rounding", [2e-14, 3e-14], []],
  ["the floor of an iteration", [2e-11, 3e-11], []],
  ["a drift whose order is confirmed", [4e-2, 1e-2], ["energy drift"]],
  ["a field that wraps round", [1e-2], ["edge"]],
])("%s does not stop an estimate", (_, differences, topics) => {
  expect(estimate(differences, 2, topics)).toHaveProperty("errors");
});
