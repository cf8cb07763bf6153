// The functions that a parameter may hide. Most are written in others, which tells the searches for edges all about them.
import { type Expression, isComparison } from "./expression.js";
import { call, imaginaryNumber, realNumber } from "./nodes.js";

/** Gives the tree of a call. `fail` points at the function's name. */
export type Functional = (args: Expression[], fail: (cause: string) => never) => Expression;

export const TAKES_REALS = "needs real values, but got a complex one. Take its abs, real or imag.";

/** The work for each point grows with the order. */
const HIGHEST_ORDER = 200;
const [ZERO, HALF, ONE, TWO] = [0, 0.5, 1, 2].map(realNumber);

/** Checks a call against its form, as in "mod(a, b)". An argument named z may be complex. */
export function ofForm(form: string, build: Functional): Functional {
  const [name, ...places] = form.match(/[^(), ]+/g) ?? [];
  return (args, fail) => {
    if (args.length !== places.length) {
      const count = `${places.length || "no"} argument${places.length === 1 ? "" : "s"}`;
      fail(`${name} takes ${count}, not ${args.length}. Write ${form}.`);
    }
    if (args.some(({ complex }, place) => complex && !places[place].startsWith("z"))) fail(`"${name}" ${TAKES_REALS}`);
    return build(args, fail);
  };
}

/** 1 where a value is not 0, and 0 elsewhere. */
export const truthOf = (tree: Expression): Expression =>
  tree.kind === "call" && isComparison(tree.operation) ? tree : call("select", tree, ONE, ZERO);

const ceil = (a: Expression): Expression => call("subtract", ZERO, call("floor", call("negate", a)));

function round(a: Expression): Expression {
  const halved = (operation: "add" | "subtract"): Expression => call("divide", call(operation, a, HALF), TWO);
  return call("add", ceil(halved("subtract")), call("floor", halved("add")));
}

function mod(a: Expression, b: Expression): Expression {
  const quotient = call("divide", a, b);
  const whole = call("floor", quotient);
  // A multiple leaves exactly 0, whichever way it was rounded.
  return call("multiply", call("subtract", a, call("multiply", b, whole)), call("notEqual", quotient, whole));
}

const hypot = (a: Expression, b: Expression): Expression =>
  call("abs", call("add", a, call("multiply", imaginaryNumber(1), b)));

function log10(a: Expression): Expression {
  const tree = call("divide", call("log", a), realNumber(Math.LN10));
  return tree.kind === "number" && a.kind === "number" && !a.complex ? { ...tree, re: Math.log10(a.re) } : tree;
}

/** Rounding may keep an order such as 0.3/0.1 from being whole. */
function orderOf(tree: Expression, name: string, fail: (cause: string) => never): number {
  if (tree.kind !== "number") fail(`the first argument of ${name} is its order n, which must be a constant.`);
  const order = Math.abs(tree.re - Math.round(tree.re)) <= 1e-14 * Math.abs(tree.re) ? Math.round(tree.re) : tree.re;
  const isAllowed = name === "besselj" ? Number.isInteger(order) || order > -1 : Number.isInteger(order) && order >= 0;
  if (isAllowed && Math.abs(order) <= HIGHEST_ORDER) return order;
  const kind = name === "besselj" ? "whole or above -1, and of a size" : "a whole number from 0";
  fail(`the order n of ${name} must be ${kind} up to ${HIGHEST_ORDER}, but is ${order}.`);
}

const ofOrder = (name: "besselj" | "hermite" | "laguerre", rest: string): Functional =>
  ofForm(`${name}(n, ${rest})`, ([order, ...args], fail) =>
    call(name, realNumber(orderOf(order, name, fail)), ...args),
  );

const step = ofForm("heaviside(a)", ([a]) => call("multiply", HALF, call("add", ONE, call("sign", a))));
/** NumPy's, with the value at 0. */
const stepThrough = ofForm("heaviside(a, b)", ([a, b]) => call("select", a, call("greater", a, ZERO), b));
const inPlane = ofForm("hypot(a, b)", (args) => args.reduce(hypot));
const inSpace = ofForm("hypot(a, b, c)", (args) => args.reduce(hypot));

export const MORE_FUNCTIONS: Readonly<Record<string, Functional>> = {
  where: ofForm("where(condition, z1, z2)", (args) => call("select", ...args)),
  heaviside: (args, fail) => (args.length === 2 ? stepThrough : step)(args, fail),
  mod: ofForm("mod(a, b)", ([a, b]) => mod(a, b)),
  hypot: (args, fail) => (args.length === 3 ? inSpace : inPlane)(args, fail),
  ceil: ofForm("ceil(a)", ([a]) => ceil(a)),
  round: ofForm("round(a)", ([a]) => round(a)),
  log10: ofForm("log10(z)", ([z]) => log10(z)),
  erf: ofForm("erf(a)", ([a]) => call("erf", a)),
  erfc: ofForm("erfc(a)", ([a]) => call("erfc", a)),
  besselj: ofOrder("besselj", "a"),
  hermite: ofOrder("hermite", "z"),
  laguerre: ofOrder("laguerre", "alpha, z"),
};

/** These need the grid, so a scope supplies them. */
export const GRID_FUNCTIONS = ["rand", "randn", "normalize"] as const;
