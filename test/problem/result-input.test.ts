import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { run } from "../../src/run/run.js";
import { BASE, folder, problemWith, refusal } from "./problems.js";

const file = join(folder, "earlier.h5");

// A constant potential turns the field by a quarter.
beforeAll(() => run({ ...BASE, equation: { kinetic: 0, potential: "-pi/2" }, initial: { u: "x" }, output: { file } }));

test("a result gives its last snapshot, also to a component of another name", async () => {
  const { initial, warnings } = await problemWith({ "equation.components": ["psi"], initial: { psi: { file } } });
  expect([...new Float64Array(initial.psi.buffer)]).toEqual(
    [0, 1, 2, 3, 4].flatMap((x) => [expect.closeTo(0, 12), expect.closeTo(x, 12)]),
  );
  expect(warnings).toEqual([]);
});

test("a result on other points is refused, and its field is not taken for a potential unasked", async () => {
  expect(await refusal(problemWith({ "initial.u": { file }, "grid.x": [1, 6] }))).toMatch(/from 0 to 4.*from 1 to 5/);
  expect(await refusal(problemWith({ "initial.u": { file }, "grid.intervals": 10 }))).toMatch(/\(5\).*\(10\)/);
  expect(await refusal(problemWith({ "equation.potential": { file } }))).toMatch(/say which dataset/);
});
