// Recognises a nonlinearity that is a sum of powers of rho, whose integrals then have closed forms.
import { add, divide, memoized, multiply, negate, type Real, sqrt } from "./graph.js";

/** The coefficient of each power of sqrt(rho), so that rho^1.5 is covered too. Coefficients may vary in space and time. */
export type Powers = readonly Real[];

const MOST_POWERS = 33;
/** Products of sums are multiplied out up to rho^3 only: beyond that, the terms of (rho - 1)^n cancel badly. */
const MOST_EXPANDED_POWERS = 7;

function sum(a: Powers, b: Powers): Powers {
  return Array.from({ length: Math.max(a.length, b.length) }, (_, power) => add(a[power] ?? 0, b[power] ?? 0));
}

const times = (a: Powers, b: Powers): Powers =>
  a.map((factor, shift): Powers => [...Array(shift).fill(0), ...b.map((term) => multiply(factor, term))]).reduce(sum);

const isMonomial = (powers: Powers): boolean => powers.filter((coefficient) => coefficient !== 0).length <= 1;

export function powersOf(g: Real, rho: Real): Powers | undefined {
  const visit = memoized((node: Real): Powers | undefined => {
    if (node === rho) return [0, 0, 1];
    if (typeof node === "number" || node.kind !== "call") return [node];
    if (node.primitive === "root" && node.args[0] === rho) return [0, 1];
    const args = node.args.map(visit);
    if (args.every((argument) => argument?.length === 1)) return [node];
    const [a, b] = args;
    if (a && node.primitive === "negate") return a.map(negate);
    if (!a || !b) return undefined;
    if (node.primitive === "sum") return sum(a, b);
    if (node.primitive === "difference") return sum(a, b.map(negate));
    if (node.primitive === "quotient" && b.length === 1) return a.map((term) => divide(term, b[0]));
    const limit = isMonomial(a) || isMonomial(b) ? MOST_POWERS : MOST_EXPANDED_POWERS;
    return node.primitive === "product" && a.length + b.length - 1 <= limit ? times(a, b) : undefined;
  });
  return visit(g);
}

const hasRoots = (powers: Powers): boolean => powers.some((coefficient, power) => power % 2 === 1 && coefficient !== 0);
const wholePowers = (powers: Powers): Powers => powers.filter((_, power) => power % 2 === 0);

/** c0, c1, ... of c0 + c1 rho + ..., if the powers are whole and their coefficients constant. */
export function constantPolynomial(powers: Powers | undefined): number[] | undefined {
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
export function meanOfPowers(powers: Powers, p: Real, q: Real): Real {
  const integrated = powers.map((coefficient, power) => divide(coefficient, power / 2 + 1));
  const whole = dividedDifference(wholePowers(integrated), p, q);
  if (!hasRoots(powers)) return whole;
  const roots = [0, ...integrated.map((coefficient, power) => (power % 2 === 1 ? coefficient : 0))];
  // The floor only keeps 0/0 away: no root of a positive double is that small.
  return add(whole, divide(dividedDifference(roots, sqrt(p), sqrt(q)), add(add(sqrt(p), sqrt(q)), 1e-300)));
}
