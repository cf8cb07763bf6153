import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { realField } from "../../../src/fields/field.js";
import { lower } from "../../../src/fields/formulas/lower.js";
import { assign, compilePass } from "../../../src/fields/pass.js";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { testTeam } from "../../support/team.js";
import { compiledValues, formula, meshAt, spaced } from "../support.js";

const REAL_FUNCTIONS =
  "exp log sqrt sin cos tan sinh cosh tanh sech asin acos atan asinh acosh atanh abs arg real imag conj".split(" ");
const sizes = [...spaced(-323, 308, 900).map((power) => 10 ** power), ...spaced(0.003, 4, 700), ...spaced(4, 750, 700)];
const edges = [
  0,
  1,
  1 - 2 ** -53,
  1 + 2 ** -52,
  709.7,
  710.4,
  745,
  1000,
  1e6,
  1.6e6,
  Math.PI,
  Math.PI / 2,
  Number.MAX_VALUE,
];
const everySize = [...sizes, ...edges].flatMap((size) => [size, -size]);

/** The largest error over the mesh, in units of `scale(expected)`. What is not finite must be so in both. */
function worstError(text, coordinates, scale) {
  const source = formula(text);
  const [values] = compiledValues(source, meshAt(coordinates));
  let worst = { error: 0 };
  for (const [index, [re, im]] of values.entries()) {
    const point = {
      x: coordinates.x[index % coordinates.x.length],
      y: coordinates.y?.[Math.floor(index / coordinates.x.length)],
    };
    const expected = evaluate(source.tree, point);
    const size = Math.hypot(expected.re, expected.im);
    const distance = Math.hypot(re - expected.re, im - expected.im);
    const mismatch = Number.isFinite(size) === Number.isFinite(re + im) ? 0 : Number.POSITIVE_INFINITY;
    const error = Number.isFinite(distance) ? distance / scale(size, point) : mismatch;
    if (error > worst.error) worst = { error, point, re, im, expected };
  }
  return worst;
}

function expectAccurate(text, coordinates, scale, bound) {
  const worst = worstError(text, coordinates, scale);
  expect(worst.error, JSON.stringify(worst)).toBeLessThan(bound);
}

describe("compiled functions", () => {
  it.each([...REAL_FUNCTIONS, "sign", "floor"])("%s is right to rounding for real arguments of every size", (name) => {
    // Past 1.5e6 an angle is reduced to an absolute error.
    const isCircular = ["sin", "cos", "tan"].includes(name);
    const scale = (size, { x }) => (isCircular && Math.abs(x) > 1.5e6 ? 1 + size * size : size + 1e-293);
    expectAccurate(`${name}(x)`, { x: everySize }, scale, 1e-15);
  });

  it.each(REAL_FUNCTIONS)("%s is right in the complex plane, on its cuts too", (name) => {
    const axis = [-30, -3, -1.5, -0.7, -0.1, 0, 0.2, 0.6, 1.2, 2, 25];
    expectAccurate(`${name}(x + i*y)`, { x: axis, y: axis }, (size) => size + 1, 1e-14);
  });

  it.each(["atan2(y, x)", "x^y", "abs(x + i*y)", "min(x, y)", "max(x, y)", "(x + i*y)^(y - i*x)", "(1 + i)/(x + i*y)"])(
    "%s is right",
    (text) => {
      const axis = [-7, -2, -1, -0.3, 0, 0.5, 1, 2, 3, 4.5];
      expectAccurate(text, { x: axis, y: axis }, (size) => size + 1e-300, 1e-14);
    },
  );

  it("neither overflows nor underflows on the way to a moderate value", () => {
    const at = (text, x) => compiledValues(formula(text), meshAt({ x: [x] }))[0][0];
    expect(at("sech(x)", 1000)).toEqual([0, 0]);
    expect(Math.hypot(...at("sech(x + i)", -1000))).toBe(0);
    expect(at("1/cosh(x) + 1/sinh(x)", 1e4)).toEqual([0, 0]);
    expect(at("tanh(x + i)", 1000)[0]).toBeCloseTo(1, 15);
    expect(at("abs(3*x + 4*i*x)/x", 2 ** 900)).toEqual([5, 0]);
    expect(at("x/(x + i*x)", 2 ** -900)).toEqual([0.5, -0.5]);
    expect(at("asinh(x + i*x)/x", 1e-20)[0]).toBeCloseTo(1, 15);
  });

  it("ignores what the other branch of ?: gives", () => {
    const [values] = compiledValues(formula("x > 0 ? log(x) + i/x : 7"), meshAt({ x: [-1, 0, 1] }));
    expect(values).toEqual([
      [7, 0],
      [7, 0],
      [0, 1],
    ]);
  });
});

describe("compiled formulas", () => {
  // Every function is kept smooth and moderate here, so that rounding errors cannot grow.
  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 6, depthSize: "medium" },
      fc.constantFrom("x", "y", "z", "t", "i", "0", "1", "2", "0.3", "(x*y)", "exp(x*z)"),
      fc.tuple(tie("term"), fc.constantFrom("+", "-", "*"), tie("term")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("term"), tie("term")).map(([a, b]) => `(${a}/(2 + i*real(${b})))`),
      fc
        .tuple(fc.constantFrom("x < y", "t >= z", "x != 0"), tie("term"), tie("term"))
        .map(([c, a, b]) => `(${c} ? ${a} : ${b})`),
      fc
        .tuple(fc.constantFrom(...REAL_FUNCTIONS), tie("term"))
        .map(([name, a]) => `${name}(0.5 + 0.4*i + ${a}/(3 + 3*abs(${a})))`),
      fc
        .tuple(fc.constantFrom("-", "sin", "tanh", "atan", "asinh"), tie("term"))
        .map(([name, a]) => `(${name}(real(${a}))^2)`),
    ),
  }));
  // A row is longer than the widest vector, which is all the room that a value constant along it has.
  const coordinates = { x: spaced(-1, 1, 19), y: [-0.7, 0.1, 0.9], z: [0.4, -0.6] };

  it("keep a stored row apart from the numbers that went into it", () => {
    const axes = { x: spaced(-1, 1, 40), y: [-0.7, 0.1, 0.9] };
    expectAccurate("(1 - i/5)*(x^2 + y^2 + x*y)/9", axes, () => 1, 1e-15);
  });

  it("agree with a direct evaluation, whichever axis the rows follow and whatever is hoisted", () => {
    const order = fc.shuffledSubarray(["x", "y", "z"], { minLength: 3 });
    const property = fc.property(term, order, fc.boolean(), fc.boolean(), (text, names, once, isOneRow) => {
      const axes = names.map((name, axis) => coordinates[name].slice(0, isOneRow && axis > 0 ? 1 : undefined));
      const source = formula(text);
      const times = [0, 0.8, 0.8, -0.5];
      const results = compiledValues(
        source,
        meshAt(Object.fromEntries(names.map((name, axis) => [name, axes[axis]]))),
        times,
        { once },
      );
      const points = axes[2].flatMap((c) =>
        axes[1].flatMap((b) => axes[0].map((a) => ({ [names[0]]: a, [names[1]]: b, [names[2]]: c }))),
      );
      return times.every((t, round) =>
        points.every((point, index) => {
          const { re, im } = evaluate(source.tree, { ...point, t });
          const [gotRe, gotIm] = results[round][index];
          return Math.hypot(gotRe - re, gotIm - im) <= 1e-12 * (1 + Math.hypot(re, im));
        }),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it("serve rows of several segments", () => {
    const x = spaced(0, 3, 3001);
    const [, values] = compiledValues(formula("sin(x + t)*y + exp(x*y)"), meshAt({ x, y: [1, 2] }), [0, 1]);
    const expected = [1, 2].flatMap((y) => x.map((x) => Math.sin(x + 1) * y + Math.exp(x * y)));
    expect(Math.max(...values.map(([re], index) => Math.abs(re / expected[index] - 1)))).toBeLessThan(1e-15);
  });

  it("may be nested deeply", () => {
    const source = formula(`${"asinh(".repeat(150)}x + i${")".repeat(150)}`);
    const [[[re, im]]] = compiledValues(source, meshAt({ x: [0.5] }));
    const expected = evaluate(source.tree, { x: 0.5 });
    expect(Math.hypot(re - expected.re, im - expected.im)).toBeLessThan(1e-13);
  });

  it("read input arrays", () => {
    const array = {
      kind: "array",
      key: "key",
      text: "file",
      complex: true,
      buffer: Float64Array.from(spaced(0, 11, 12)).buffer,
    };
    for (const once of [false, true]) {
      expect(compiledValues(array, meshAt({ x: [0, 1, 2], y: [0, 1] }), [0], { once })[0].flat()).toEqual(
        spaced(0, 11, 12),
      );
    }
  });

  it("store a field only for what is static and expensive", () => {
    const storedFields = (text, options) => {
      const team = testTeam();
      const mesh = meshAt({ x: spaced(0, 1, 500), y: spaced(0, 1, 500) });
      const field = realField(team, mesh);
      const before = team.allocatedBytes;
      compilePass({ team, mesh }, (t) => assign(field, lower(formula(text), { t })), options);
      return Math.round((team.allocatedBytes - before) / (500 * 500 * 8));
    };
    expect(storedFields("(x^2 + y^2)/2 + sin(x)")).toBe(0);
    expect(storedFields("exp(-(x - t)^2 - y^2)")).toBe(0);
    expect(storedFields("cos(t)*exp(-x^2 - y^2)")).toBe(1);
    expect(storedFields("exp(-x^2 - y^2)", { once: true })).toBe(0);
  });
});
