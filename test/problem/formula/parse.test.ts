import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { Scope } from "../../../src/problem/formula/scope.js";
import { LIMITS } from "../../../src/problem/limits.js";
import { refusal } from "../problems.js";

const parse = (text, parameters = {}) => new Scope(parameters).formula("key", text, ["x", "t"]);
const at = (text, x = 3, parameters = {}) => evaluate(parse(text, parameters).tree, { x, t: 0.5 });

function expectValue(text, re, im = 0) {
  const value = at(text);
  expect(Math.hypot(value.re - re, value.im - im), text).toBeLessThanOrEqual(1e-14 * Math.hypot(re, im));
}

describe("meaning", () => {
  // biome-ignore format: a table
  test.each([
    ["-x^2+1", -8], ["-x**2", -9], ["2^x^2", 512], ["2^-x", 0.125], ["2^-x*4", 0.5], ["12/x/2", 2], ["1-x-2", -4],
    ["2*-x", -6], ["x > 2 ? 1 : x > 1 ? 2 : 4", 1], ["x < 2 ? 1 : x < 4 ? 2 : 4", 2], ["1 + x >= 4", 1], ["x != 3", 0],
    ["max(1, x, 2)", 3], ["min(5,x)", 3], ["ln(exp(x))", 3], ["sech(1000)", 0], ["sech(1000*x + i)", 0],
    ["tanh(1000*x + i)", 1], ["floor(-x/2)", -2], ["sign(-x)", -1], ["atan2(x, 0)", Math.PI / 2], ["arg(-x)", Math.PI],
    ["abs(x + 4*i)", 5], ["imag(conj(x*i))", -3], ["i^2", -1], [".5e1 + 2.", 7], ["x\n  + 1", 4],
    ["np.exp(0*x) + math.pi", 1 + Math.PI], ["2*π", 2 * Math.PI], ["−x²", -9], ["x⁻¹ × 6", 2], ["x.^2 .* 2", 18],
    ["1j*I*2i*i", 2], ["np.arctan2(x, x)", Math.PI / 4], ["1e−1*x", 0.3],
  ])("%s", (text, value) => expectValue(text, value));

  // From Python's cmath, at -0.7 + 1.3i.
  test.each([
    ["exp", 0.1328359870763869, 0.47848883422609606],
    ["log", 0.3896624384004988, 2.0647376957144776],
    ["sqrt", 0.6230900039413809, 1.0431879758757143],
    ["sin", -1.2696978072048746, 1.298994538184445],
    ["cos", 1.5074383508731426, 1.0941280057977618],
    ["tan", -0.1420166553694803, 0.9648016035093661],
    ["sinh", -0.2029202516557784, 1.209428369457654],
    ["cosh", 0.3357562387321653, -0.7309395352315577],
    ["tanh", -1.4716284458736202, 0.3983751953569774],
    ["asin", -0.4147526070737909, 1.1497994455842555],
    ["acos", 1.9855489338686876, -1.1497994455842555],
    ["atan", -1.13556447511185, 0.5747827145314895],
    ["asinh", -1.0331308903624445, 0.9636735189630229],
    ["acosh", 1.1497994455842555, 1.9855489338686876],
    ["atanh", -0.2362714084555249, 0.9984220549208925],
    ["sech", 0.518939287104652, 1.1297280514041337],
    ["(2-i)^", 0.20677160071529974, 1.0194689740464256],
  ])("%s of a complex value", (name, re, im) => expectValue(`${name}(x/3*(-0.7+1.3*i))`, re, im));

  test("arithmetic is real unless i enters it", () => {
    expect(at("sqrt(-x)").re).toBeNaN();
    expectValue("sqrt(-x-1+0*i)", 0, 2);
    expectValue("sqrt(-(x+1+0*i))", 0, 2);
    expect(parse("abs(x+i)").tree.complex).toBe(false);
    expect(parse("x > 0 ? i : 1").tree.complex).toBe(true);
  });

  test("constants fold, and a term with a zero coefficient leaves", () => {
    expect(parse("2*a^2", { a: "1+2" }).tree).toMatchObject({ kind: "number", complex: false, re: 18, im: 0 });
    expect(parse("x^2 - i*loss*t", { loss: 0 })).toMatchObject({ variables: ["x"], tree: { complex: false } });
  });

  test("parameters use coordinates and earlier names, and displace unreserved built-ins", () => {
    expect(at("b*I + ω + angle", 3, { a: "x+1", b: "a^2", I: 2, ω: 1, angle: 4, constructor: 0 }).re).toBe(37);
  });

  test("precedence agrees with a tree printed with the fewest brackets", () => {
    const OPERATORS = [
      ["+", 1, (a, b) => a + b],
      ["-", 1, (a, b) => a - b],
      ["*", 2, (a, b) => a * b],
      ["/", 2, (a, b) => a / b],
      ["^", 4, (a, b) => a ** b],
    ];
    const wrap = (part, least) => (part.level < least ? `(${part.text})` : part.text);
    const join = ([[sign, level, apply], a, b]) => ({
      text: sign === "^" ? `${wrap(a, 5)}^${wrap(b, 3)}` : `${wrap(a, level)}${sign}${wrap(b, level + 1)}`,
      level,
      value: apply(a.value, b.value),
      sound: a.sound && b.sound && Number.isFinite(apply(a.value, b.value)) && apply(a.value, b.value) !== 0,
    });
    const { part } = fc.letrec((tie) => ({
      part: fc.oneof(
        { maxDepth: 5 },
        fc
          .constantFrom(["x", 3], ["t", 0.5], ["2", 2])
          .map(([text, value]) => ({ text, level: 5, value, sound: true })),
        tie("part").map((a) => ({ ...a, text: `-${wrap(a, 3)}`, level: 3, value: -a.value })),
        { weight: 3, arbitrary: fc.tuple(fc.constantFrom(...OPERATORS), tie("part"), tie("part")).map(join) },
      ),
    }));
    const agrees = ({ text, value }) => at(text).re === value;
    fc.assert(
      fc.property(
        part.filter(({ sound }) => sound),
        agrees,
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe("refusals", () => {
  test.each([
    ["2x", /write 2\*x/],
    ["2 (x+1)", /write 2\*\(/],
    ["1,5*x", /Write 1\.5/],
    ["exp(1,5)", /takes 1 argument, not 2.*1\.5/],
    ["sehc(x)", /Did you mean "sech"/],
    ["omgea*x", /Did you mean "omega"/],
    ["sin x", /round brackets/],
    ["e^x", /exp\(/],
    ["(x+1", /never closed/],
    ["x+1)", /no matching/],
    ["x+", /ends where/],
    ["", /empty/],
    ["-1 < x < 1", /do not chain/],
    ["x > 0 and t > 0", /Write & between/],
    ["|x|", /abs/],
    ["x > 0 ? 1", /needs a ":"/],
    ["max(i*x, 0)", /"max" needs real values/],
    ["i*x < 1", /"<" needs real values/],
    ["0*rho", /cannot depend on rho/],
    ["r2", /y \(through the parameter r2\).*grid\.y/],
    ["rho_u1", /equation.components/],
    ["1/0", /not finite/],
    ["1e999", /too large/],
    ["process.exit(1)", /"process" is not defined/],
    ["constructor(x)", /no function/],
  ])("%j", async (text, cause) => {
    const message = await refusal(() => parse(text, { omega: 1, r2: "x^2+y^2" }));
    expect(message).toMatch(/^key: /);
    expect(message).toMatch(cause);
  });

  test("points at the place", async () => {
    expect(await refusal(() => parse("exp(-2x^2)"))).toMatch(/\n {4}exp\(-2x\^2\)\n {10}\^$/);
  });

  test.each(["x", "kz", "rho_a", "i", "pi", "exp", "ln"])("the parameter name %s", async (name) => {
    expect(await refusal(() => new Scope({ [name]: 1 }))).toContain(`parameters.${name}: "${name}" is a reserved name`);
  });

  test("a parameter that uses itself or a later one", async () => {
    expect(await refusal(() => new Scope({ a: "a+1" }))).toMatch(/only those above/);
    expect(await refusal(() => new Scope({ a: "I", I: 1 }))).toMatch(/only those above/);
  });

  test("length, depth and size after expansion are limited", async () => {
    expect(await refusal(() => parse("1".repeat(LIMITS.formulaCharacters + 1)))).toMatch(/limit is 20000/);
    for (const deep of [
      "(".repeat(9000),
      "-".repeat(9000),
      "x^".repeat(9000),
      "x+".repeat(9000),
      "x?x:".repeat(4000),
    ]) {
      expect(await refusal(() => parse(`${deep}x`))).toMatch(/500 levels deep/);
    }
    const doubling = Object.fromEntries(
      Array.from({ length: 60 }, (_, n) => [`p${n}`, n ? `p${n - 1}*p${n - 1}` : "x"]),
    );
    expect(await refusal(() => parse("p59", doubling))).toMatch(/more than 20000 parts/);
  });

  test("the deepest formula allowed can be sent to a thread", () => {
    const { tree } = parse(`${"abs(".repeat(LIMITS.formulaDepth - 1)}x${")".repeat(LIMITS.formulaDepth - 1)}`);
    expect(evaluate(structuredClone(tree), { x: -2 }).re).toBe(2);
  });

  test("any text parses or is refused as input", () => {
    const piece = fc.constantFrom(
      ..."x i 2 1.5 e exp max np. ( ) , + - * / ^ ** ? : < == . ² \\ $ _ toString".split(" "),
      " ",
    );
    const survives = (pieces) => {
      try {
        return parse(pieces.join("")).kind === "formula";
      } catch (error) {
        return error.kind === "input";
      }
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 10 }), survives), { seed: 2, numRuns: 3000 });
  });
});
