// `diff`. A scheme's derivative suits fields that meet its boundary conditions, which x^2 or arg(u) do not: a Fourier series
// would ring. So the chain rule takes any other formula apart.
import type { BuiltIn, Expression } from "../formula/expression.js";
import { isLookup } from "../formula/lookup.js";
import { call, isZero, realNumber } from "../formula/nodes.js";
import type { Continuation } from "../problem.js";

type Rule = (args: readonly Expression[], slopes: readonly Expression[], value: Expression) => Expression;

const [ZERO, HALF, ONE] = [0, 0.5, 1].map(realNumber);

const times = (...factors: Expression[]): Expression => factors.reduce((a, b) => call("multiply", a, b));
const over = (a: Expression, b: Expression): Expression => call("divide", a, b);
const negated = (a: Expression): Expression => call("negate", a);
const plus = (a: Expression, b: Expression): Expression => (isZero(a) ? b : isZero(b) ? a : call("add", a, b));
const minus = (a: Expression, b: Expression): Expression => (isZero(b) ? a : call("subtract", a, b));
const square = (a: Expression): Expression => times(a, a);
/** At a zero of a field, its modulus and its phase have no derivative. One point must not spoil an integral. */
const overUnlessZero = (a: Expression, b: Expression): Expression => call("select", call("abs", b), over(a, b), ZERO);

const chain =
  (outer: (a: Expression, value: Expression) => Expression): Rule =>
  ([a], [slope], value) =>
    times(outer(a, value), slope);

const linear =
  (operation: BuiltIn): Rule =>
  (_, [slope]) =>
    call(operation, slope);

/** Edges have none, so that a step keeps the force that differences give it. */
const RULES: Partial<Record<BuiltIn, Rule>> = {
  add: (_, [a, b]) => plus(a, b),
  subtract: (_, [a, b]) => minus(a, b),
  negate: linear("negate"),
  conj: linear("conj"),
  real: linear("real"),
  imag: linear("imag"),
  multiply: ([a, b], [da, db]) => plus(times(da, b), times(a, db)),
  divide: ([, b], [da, db], value) => over(minus(da, times(value, db)), b),
  power: ([a, b], [da, db], value) =>
    plus(times(b, call("power", a, minus(b, ONE)), da), isZero(db) ? ZERO : times(value, call("log", a), db)),
  abs: ([a], [slope], value) => overUnlessZero(call("real", times(call("conj", a), slope)), value),
  arg: ([a], [slope]) => call("imag", overUnlessZero(slope, a)),
  atan2: ([a, b], [da, db]) => overUnlessZero(minus(times(b, da), times(a, db)), plus(square(a), square(b))),
  sqrt: (_, [slope], value) => overUnlessZero(times(HALF, slope), value),
  log: ([a], [slope]) => over(slope, a),
  exp: chain((_, value) => value),
  sin: chain((a) => call("cos", a)),
  cos: chain((a) => negated(call("sin", a))),
  tan: chain((_, value) => plus(ONE, square(value))),
  sinh: chain((a) => call("cosh", a)),
  cosh: chain((a) => call("sinh", a)),
  tanh: chain((a) => square(call("sech", a))),
  sech: chain((a, value) => negated(times(value, call("tanh", a)))),
  atan: chain((a) => over(ONE, plus(ONE, square(a)))),
};

interface Along {
  coordinate: string;
  varies(tree: Expression): boolean;
  continuationOf(tree: Expression): Continuation;
  /** A density in terms of the components, and anything else as it is. */
  spelledOut(tree: Expression): Expression;
  /** The derivative that the run takes on its grid. */
  onGrid(tree: Expression, continuation: Continuation): Expression;
}

export function differentiate(whole: Expression, along: Along): Expression {
  const { coordinate, varies, continuationOf, onGrid, spelledOut } = along;
  const known = new Map<Expression, Expression>();
  function slopeOf(given: Expression): Expression {
    // The rounding error of a derivative of rho does not shrink with rho, so a root or a quotient would amplify it.
    const tree = spelledOut(given);
    if (!varies(tree)) return ZERO;
    if (tree.kind === "variable" && tree.name === coordinate) return ONE;
    const rule = tree.kind === "call" && !isLookup(tree.operation) && RULES[tree.operation];
    if (!rule) return onGrid(tree, continuationOf(tree));
    if (!known.has(tree)) known.set(tree, rule(tree.args, tree.args.map(slopeOf), tree));
    return known.get(tree) as Expression;
  }
  const continuation = continuationOf(whole);
  return continuation !== "open" && varies(whole) ? onGrid(whole, continuation) : slopeOf(whole);
}
