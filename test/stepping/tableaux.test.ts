import { expect, test } from "vitest";
import { BOGACKI_SHAMPINE, CLASSICAL, FEHLBERG, nodesOf } from "../../src/stepping/tableaux.js";

const dot = (weights, values) => weights.reduce((sum, weight, j) => sum + weight * values[j], 0);

/** The rooted trees with so many nodes, some more than once. A tree is the list of its subtrees. */
const trees = (size) =>
  size === 1
    ? [[]]
    : Array.from({ length: size - 1 }, (_, index) => index + 1).flatMap((first) =>
        trees(first).flatMap((branch) => trees(size - first).map((rest) => [branch, ...rest])),
      );

const sizeOf = (tree) => tree.reduce((size, branch) => size + sizeOf(branch), 1);
const densityOf = (tree) => tree.reduce((product, branch) => product * densityOf(branch), sizeOf(tree));

/** The highest order up to which Butcher's conditions hold. */
function orderOf({ stages }, weights) {
  const elementary = (tree) =>
    stages.map((row) => tree.reduce((product, branch) => product * dot(row, elementary(branch)), 1));
  let order = 0;
  while (trees(order + 1).every((tree) => Math.abs(dot(weights, elementary(tree)) - 1 / densityOf(tree)) < 1e-15))
    order++;
  return order;
}

test.each([
  ["classical", CLASSICAL, 4, 4],
  ["Fehlberg", FEHLBERG, 4, 5],
  ["Bogacki-Shampine", BOGACKI_SHAMPINE, 5, 4],
])("the %s tableau has its orders, and its nodes", (_, tableau, order, embedded) => {
  const { stages, weights, errorWeights = [] } = tableau;
  const others = stages.map((_, j) => (weights[j] ?? 0) - (errorWeights[j] ?? 0));
  expect([orderOf(tableau, weights), orderOf(tableau, others)]).toEqual([order, embedded]);
  for (const [i, node] of nodesOf(tableau).entries())
    expect(stages[i].reduce((a, b) => a + b, 0)).toBeCloseTo(node, 15);
});
