// A poor guess costs only passes of the iteration, so no test of accuracy would notice one.
import { expect, test } from "vitest";
import { createLevel } from "../../../src/fields/domain.js";
import { rowValues } from "../../../src/fields/field.js";
import { gridMesh } from "../../../src/fields/mesh.js";
import { prepare } from "../../../src/run/prepare.js";
import { withHistory } from "../../../src/stepping/implicit/history.js";
import { SOLITON } from "../../support/run-files.js";
import { onOneThread } from "../../support/team.js";

const { problem } = await prepare(SOLITON, {});

/** The guess that follows these uniform levels. */
function guessAfter([first, ...later]) {
  const { team, u, history } = onOneThread((team) => {
    const context = { team, problem, mesh: gridMesh(problem.axes) };
    const u = createLevel(context);
    return { u, history: withHistory(context, u) };
  });
  rowValues(team, u[0], 0).fill(first);
  history.start();
  for (const value of later) {
    history.guess();
    rowValues(team, history.next[0], 0).fill(value);
    history.accept();
  }
  history.guess();
  return [...new Set(rowValues(team, history.next[0], 0))];
}

test("the guess continues a parabola", () => {
  const parabola = (n) => 100 + 10 * n + n * n;
  expect(guessAfter([0, 1, 2, 3].map(parabola))).toEqual([parabola(4)]);
});

test("the guess is the present level where steps do not resolve the solution", () => {
  expect(guessAfter([1, -1, 1, -1])).toEqual([-1]);
});
