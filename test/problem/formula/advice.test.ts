import { expect, test } from "vitest";
import { evaluate } from "../../../src/problem/formula/evaluate.js";
import { Scope } from "../../../src/problem/formula/scope.js";
import { refusal } from "../problems.js";

const parse = (text, allowed = ["x", "y", "t"]) => new Scope({ omega: 1, k1: 2 }).formula("key", text, allowed);
const adviceOn = async (text, allowed) => (await refusal(() => parse(text, allowed))).split("\n")[0];

// biome-ignore format: a table
test.each([
  ["Exp[x]", "Write exp(...)"], ["Sqrt[x]", "Write sqrt(...)"], ["ArcTan[x, y]", "atan2(y, x)"], ["Conjugate[x]", "conj(...)"],
  ["Re[x]", "real(a)"], ["UnitStep[x]", "(x > 0)"], ["If[x > 0, 1, 0]", "condition ? a : b"], ["ArcSin(x)", '"asin"'],
  ["E^x", "exp(1)"], ["2*Pi", "Write pi"], ["Infinity", "Dirichlet wall"], ["sp.exp(x)", "Leave out such a prefix"],
  ["2it", "write 2*i*t"], ["2pi", "write 2*pi"], ["2pix", "write 2*pi*x"], ["isin(x)", "write i*sin(...)"], ["xy(1 + x)", "write x*y*(...)"],
  ["1_000", "Write 1000"], ["1_000_000.5e3", "Write 1000000.5e3"], ["1 000", "Write 1000"], ["1'000", "Write 1000"], ["0.000_1", "Write 0.0001"],
  ["1d-3", "Write 1e-3"], ["1.5*^-3", "Write 1.5e-3"], ["1.0_dp", "Write 1.0"], ["1.5.2", "one decimal point"],
  ["sinc(x)", "np.sinc(x) for sin(pi*x)/(pi*x), or np.sinc(x/pi) for sin(x)/x"], ["Sinc[x]", "two conventions"], ["math.sinc(x)", "two conventions"],
  ["gamma(x)", "[tables]"], ["log2(x)", "log(a)/log(2)"], ["sec(x)", "1/cos(a)"], ["cot(x)", "1/tan(a)"], ["coth(x)", "1/tanh(a)"],
  ["expm1(x)", "exp(a) - 1"], ["fmod(x, 2)", "mod(a, b)"], ["sind(x)", "radians"], ["random()", "rand()"],
])("%s is told: %s", async (text, advice) => {
  const message = await adviceOn(text);
  expect(message).toContain(advice);
  expect(message).not.toMatch(/\[parameters\]|\*_/);
  if (!advice.startsWith('"')) expect(message).not.toContain("Did you mean");
});

// biome-ignore format: a table
test.each([
  ["exp(ix)", "i*x"], ["exp(-it)", "i*t"], ["cos(omegat)", "omega*t"], ["exp(ik1x)", "i*k1*x"], ["exp(ikx)", "i*k0*x"], ["xy", "x*y"],
  ["sinx", "sin(x)"], ["x2", "x^2"],
])("%s is offered %s", async (text, meant) => {
  expect(await adviceOn(text)).toContain(`Did you mean ${meant}?`);
});

test("a product is offered only of names that the formula may use", async () => {
  for (const text of ["xz", "x0", "dx"]) expect(await adviceOn(text)).toMatch(/is not defined\. Define it under/);
  expect(await adviceOn("exp(i*kx)")).toMatch(/write k0\*x/);
  expect(await adviceOn("exp(i*kx)")).not.toMatch(/dispersion/i);
});

test("np.sinc is NumPy's", () => {
  const at = (x, text = "np.sinc(x)") => evaluate(parse(text).tree, { x }).re;
  expect(at(0)).toBe(1);
  expect(at(0.5)).toBeCloseTo(2 / Math.PI, 15);
  expect(at(-1.5, "numpy.sinc(x)")).toBeCloseTo(-2 / (3 * Math.PI), 15);
  expect(at(2, "np.sinc(i*x/pi)")).toBeCloseTo(Math.sinh(2) / 2, 14);
  expect(new Scope({ sinc: 3 }).constant("key", "sinc")).toBe(3);
});
