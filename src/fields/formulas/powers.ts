// The nonlinearities whose integrals have closed forms: sums of powers of rho, and logarithms.
import type { Formula } from "../../problem/formula/expression.js";
import {
  add,
  bottomUp,
  call,
  divide,
  expm1,
  less,
  log,
  max,
  memoized,
  min,
  multiply,
  negate,
  type Primitive,
  type Real,
  rowInput,
  select,
  sqrt,
  subtract,
} from "./graph.js";
import { lower } from "./lower.js";
import { log1p, power } from "./real-functions.js";

/** The coefficient of each power of sqrt(rho), so that rho^1.5 is covered too. Coefficients may vary in space and time. */
type Powers = readonly Real[];

const MOST_POWERS = 33;
/** Products of sums are multiplied out up to rho^3 only: beyond that, the terms of (rho - 1)^n cancel badly. */
const MOST_EXPANDED_POWERS = 7;

function sum(a: Powers, b: Powers): Powers {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, degree) => add(a[degree] ?? 0, b[degree] ?? 0));
}

const times = (a: Powers, b: Powers): Powers =>
  a.map((factor, shift): Powers => [...Array(shift).fill(0), ...b.map((term) => multiply(factor, term))]).reduce(sum);

const isMonomial = (powers: Powers): boolean => powers.filter((coefficient) => coefficient !== 0).length <= 1;

/** Of a whole power of rho times a coefficient. */
function rootOf(powers: Powers): Powers | undefined {
  const degree = powers.findIndex((coefficient) => coefficient !== 0);
  return isMonomial(powers) && degree % 2 === 0 ? [...Array(degree / 2).fill(0), sqrt(powers[degree])] : undefined;
}

/** Gives a function that writes a value as a sum of powers of rho, if it is one. */
function powersIn(rho: Real): (value: Real) => Powers | undefined {
  return bottomUp<Powers | undefined>((node, args) => {
    if (node === rho) return [0, 0, 1];
    if (typeof node === "number" || node.kind !== "call") return [node];
    if (args.every((argument) => argument?.length === 1)) return [node];
    const [a, b] = args;
    if (a && node.primitive === "negate") return a.map(negate);
    if (a && node.primitive === "root") return rootOf(a);
    if (!a || !b) return undefined;
    if (node.primitive === "sum") return sum(a, b);
    if (node.primitive === "difference") return sum(a, b.map(negate));
    if (node.primitive === "quotient" && b.length === 1) return a.map((term) => divide(term, b[0]));
    const limit = isMonomial(a) || isMonomial(b) ? MOST_POWERS : MOST_EXPANDED_POWERS;
    return node.primitive === "product" && a.length + b.length - 1 <= limit ? times(a, b) : undefined;
  });
}

export const powersOf = (g: Real, rho: Real): Powers | undefined => powersIn(rho)(g);

const hasRoots = (powers: Powers): boolean =>
  powers.some((coefficient, degree) => degree % 2 === 1 && coefficient !== 0);
const wholePowers = (powers: Powers): Powers => powers.filter((_, degree) => degree % 2 === 0);

/** c0, c1, ... of c0 + c1 rho + ..., if the powers are whole and their coefficients constant. */
function constantPolynomial(powers: Powers | undefined): number[] | undefined {
  if (!powers || hasRoots(powers)) return undefined;
  const coefficients = wholePowers(powers);
  return coefficients.every((coefficient) => typeof coefficient === "number") ? [...coefficients] : undefined;
}

/** The sum of terms[n] (b^(n+1) - a^(n+1)) / (b - a), with the division carried out. */
function dividedDifference(terms: Powers, a: Real, b: Real): Real {
  let inner: Real = 0;
  let outer: Real = 0;
  for (const term of terms.toReversed()) {
    inner = add(multiply(inner, a), term);
    outer = add(multiply(outer, b), inner);
  }
  return outer;
}

/** The mean of the sum over the densities from p to q. */
function meanOfPowers(powers: Powers, p: Real, q: Real): Real {
  const integrated = powers.map((coefficient, degree) => divide(coefficient, degree / 2 + 1));
  const whole = dividedDifference(wholePowers(integrated), p, q);
  if (!hasRoots(powers)) return whole;
  const roots = [0, ...integrated.map((coefficient, degree) => (degree % 2 === 1 ? coefficient : 0))];
  // The floor only keeps 0/0 away: no root of a positive double is that small.
  return add(whole, divide(dividedDifference(roots, sqrt(p), sqrt(q)), add(add(sqrt(p), sqrt(q)), 1e-300)));
}

/** The mean of log w over w from a to b. */
function meanOfLogarithm(a: Real, b: Real): Real {
  const [low, high] = [min(a, b), max(a, b)];
  const excess = divide(subtract(high, low), low);
  const ratio = select(less(excess, Number.POSITIVE_INFINITY), select(excess, divide(log1p(excess), excess), 1), 0);
  return add(log(high), subtract(ratio, 1));
}

/** The mean of rho^exponent from p to q, for any positive exponent. */
function meanOfPower(exponent: number, p: Real, q: Real): Real {
  const high = max(p, q);
  const drop = divide(subtract(min(p, q), high), high);
  const ratio = divide(expm1(multiply(exponent + 1, log1p(drop))), multiply(exponent + 1, drop));
  return multiply(power(high, exponent), select(less(drop, 0), ratio, 1));
}

/** The number a, if the value is exp(a log rho): that is what becomes of rho^a. */
function exponentOf(value: Real, rho: Real): number | undefined {
  const argumentsOf = (node: Real | undefined, primitive: Primitive): readonly Real[] =>
    typeof node === "object" && node.kind === "call" && node.primitive === primitive ? node.args : [];
  const [exponent, logarithm] = argumentsOf(argumentsOf(value, "exp")[0], "product");
  return typeof exponent === "number" && argumentsOf(logarithm, "log")[0] === rho ? exponent : undefined;
}

/** The mean of g over the densities from p to q, if it has a closed form. */
export function closedMean(g: Real, rho: Real, p: Real, q: Real): Real | undefined {
  const expand = powersIn(rho);
  const isFixed = (value: Real): boolean => expand(value)?.length === 1;
  const visit = memoized((node: Real): Real | undefined => {
    const powers = expand(node);
    if (powers) return meanOfPowers(powers, p, q);
    if (typeof node === "number" || node.kind !== "call") return undefined;
    const exponent = exponentOf(node, rho) ?? 0;
    if (exponent > 0) return meanOfPower(exponent, p, q);
    const { primitive, args } = node;
    if (primitive === "log") {
      const [constant, root, slope, ...higher] = expand(args[0]) ?? [];
      const at = (density: Real): Real => add(constant, multiply(slope, density));
      return root === 0 && slope !== undefined && higher.length === 0 ? meanOfLogarithm(at(p), at(q)) : undefined;
    }
    if (primitive === "branch" && isFixed(args[0])) {
      const [chosen, otherwise] = [visit(args[1]), visit(args[2])];
      return chosen === undefined || otherwise === undefined ? undefined : select(args[0], chosen, otherwise);
    }
    const isScaling = primitive === "product" ? args.some(isFixed) : primitive === "quotient" && isFixed(args[1]);
    if (!isScaling && primitive !== "sum" && primitive !== "difference" && primitive !== "negate") return undefined;
    const means = args.map(visit);
    return means.every((mean) => mean !== undefined) ? call(primitive, ...means) : undefined;
  });
  return visit(g);
}

/** The coefficients of 1, rho, rho^2 and so on, if g is a polynomial with constant ones. */
export function polynomialOf(g: Formula | undefined): number[] | undefined {
  const rho = rowInput(0);
  return constantPolynomial(powersOf(lower(g, { rho }).re, rho));
}
