// A wide kernel has a tail, which must give WebAssembly's bits.
import { beforeEach, describe, expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { firstOfEach, GROUND_STATES } from "../schemes/cases.js";
import { expectSameOnBackends } from "../schemes/invariance.js";
import { accepted } from "../schemes/methods.js";
import { BACKENDS_HERE, needNative } from "../support/backends.js";

beforeEach((context) => needNative(context));

/** The widest vector holds 8 real numbers. */
const REMAINDERS = [0, 1, 2, 3, 4, 5, 6, 7];

/** The same spacing along x, and with it the stable step. */
function resized(runFile, intervals) {
  const [from, to] = runFile.grid.x;
  const half = ((to - from) * intervals[0]) / [runFile.grid.intervals].flat()[0] / 2;
  const isLong = half > to - from;
  const { poisson } = runFile.equation;
  return withSettings(runFile, {
    "grid.intervals": intervals,
    ...(isLong && { "grid.x": [-half, half] }),
    // Phi grows with the length of the box.
    ...(isLong && poisson && { "equation.poisson.coupling": poisson.coupling / 100 }),
    ...(runFile.time?.steps && { "time.end": 0.03, "time.steps": 3, "output.snapshots": 1 }),
  });
}

async function expectSameOnGrids({ runFile }, grids) {
  const sized = grids.map((intervals) => resized(runFile, intervals));
  const taken = [];
  for (const each of sized) if (!each.method || (await accepted(each, each.method))) taken.push(each);
  // Some methods take even counts only.
  expect(2 * taken.length).toBeGreaterThanOrEqual(grids.length);
  for (const each of taken) await expectSameOnBackends(each, BACKENDS_HERE);
}

const ofEachMethod = ({ scheme, dimensions, plan: { options } }) =>
  `${scheme} ${dimensions} ${options.space} ${options.solver} ${options.degree}`;

describe("every remainder of the vector's width, along every axis", () => {
  const cases = firstOfEach(ofEachMethod, ({ scheme, dimensions, kind }) => `${scheme} ${dimensions} ${kind}`);
  const groundStates = GROUND_STATES.filter(({ dimensions }) => dimensions < 3);
  const grids = (dimensions) =>
    REMAINDERS.map((extra) =>
      dimensions === 3 ? [8 + extra, 12 - extra, 4 + extra] : [24 + extra, 18 - extra].slice(0, dimensions),
    );
  test.each([...cases, ...groundStates])("$name", (each) => expectSameOnGrids(each, grids(each.dimensions)));
});

describe("rows of several segments, and columns of several blocks", () => {
  const cases = firstOfEach(ofEachMethod).filter(({ dimensions }) => dimensions < 3);
  const grids = {
    1: [[2564], [2567]],
    2: [
      [1284, 6],
      [1287, 7],
      [70, 134],
      [67, 133],
    ],
  };
  test.each(cases)("$name", (each) => expectSameOnGrids(each, grids[each.dimensions]));
});
