import { beforeEach, describe, expect, test } from "vitest";
import { chooseBackend } from "../../../src/backend/choose.js";
import { BACKENDS_HERE, needNative } from "../../support/backends.js";
import { sameBits } from "../../support/solve.js";
import { axis, recover } from "./support.js";

beforeEach((context) => needNative(context));

const backends = await Promise.all(BACKENDS_HERE.map((name) => chooseBackend(name)));
const POTENTIALS = {
  constant: [30, -20],
  real: (x, y) => 90 * Math.sin(5 * x + y),
  complex: (x, y) => [200 * x * y, 10 - 90 * y],
  deep: (x, y) => -400 * (1 + x * y),
};
/** Every remainder of the widest block, on the grid and on the next level, and rows shorter than a vector. */
const WIDTHS = [4, 5, 6, 7, ...Array.from({ length: 16 }, (_, extra) => 16 + extra)];

function expectSameEverywhere(options) {
  const label = options.axes.map(({ intervals }) => intervals).join(" by ");
  const [first, ...others] = backends.map((backend) => recover("multigrid", { ...options, backend }));
  expect(first.error, label).toBeLessThan(1e-10);
  for (const { found, iterations } of others) {
    expect(iterations, label).toBe(first.iterations);
    expect(sameBits(found, first.found), label).toBe(true);
  }
}

describe.each(["dirichlet", "periodic"])("multigrid gives the same bits on every back end, with a %s x", (boundary) => {
  describe.each(["central", "compact"])("and %s differences", (space) => {
    test.each(Object.keys(POTENTIALS))("for a %s W, at every width", (kind) => {
      for (const width of WIDTHS) {
        const height = width < 8 ? 20 : 8;
        const axes = [axis("x", width, boundary, width / 32), axis("y", height, "dirichlet", height / 32)];
        expectSameEverywhere({ axes, space, W: POTENTIALS[kind] });
      }
    });
  });

  test.each([1 / 4, 4])("where one axis waits, at hy/hx = %s", (ratio) => {
    for (const width of WIDTHS) {
      const axes = [axis("x", width, boundary, width / 32), axis("y", 19, "periodic", (ratio * 19) / 32)];
      expectSameEverywhere({ axes, space: "compact", W: POTENTIALS.real });
    }
  });
});
