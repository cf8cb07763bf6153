// The symbol w = a k^2 + D of each component, cut into what a pass along each axis can take.
import type { Complex } from "../../complex.js";
import type { Terms } from "../../equation/terms.js";
import type { Real } from "../../fields/algebra.js";
import { add, bottomUp, divide, multiply, negate, subtract } from "../../fields/formulas/graph.js";
import { wavenumberBindings, waveVector } from "../../operators/spectral/modes.js";
import type { Axis } from "../../problem/problem.js";

/** The place of the terms that mix several wavenumbers, after those of x, y and z. */
export const MIXED = 3;

const WAVENUMBERS = ["kx", "ky", "kz"];

interface Sum {
  /** A bit for each wavenumber that it depends on. */
  uses: number;
  /** By place. A constant counts for x. */
  parts: readonly Real[];
}

const byPlace = (part: (place: number) => Real): Real[] => [0, 1, 2, MIXED].map(part);

function partsOfCall(node: Extract<Real, { kind: "call" }>, [a, b]: Sum[], sumOf: (node: Real) => Sum) {
  const [first, second] = node.args;
  if (node.primitive === "sum") return byPlace((at) => add(a.parts[at], b.parts[at]));
  if (node.primitive === "difference") return byPlace((at) => subtract(a.parts[at], b.parts[at]));
  if (node.primitive === "negate") return a.parts.map(negate);
  if (node.primitive === "quotient" && b.uses === 0) return a.parts.map((part) => divide(part, second));
  if (node.primitive !== "product") return undefined;
  if (b.uses === 0) return a.parts.map((part) => multiply(part, second));
  if (a.uses === 0) return b.parts.map((part) => multiply(first, part));
  // k is a root, so this is k^2.
  const isRoot = first === second && typeof first === "object" && first.kind === "call" && first.primitive === "root";
  return isRoot ? sumOf(first.args[0]).parts : undefined;
}

function partsOf(value: Real): readonly Real[] {
  const sumOf: (node: Real) => Sum = bottomUp<Sum>((node, args) => {
    const axis = typeof node === "object" && node.kind === "coordinate" ? WAVENUMBERS.indexOf(node.name) : -1;
    const uses = args.reduce((all, argument) => all | argument.uses, axis < 0 ? 0 : 1 << axis);
    const place = (uses & (uses - 1)) === 0 ? Math.log2(uses || 1) : MIXED;
    const isCall = typeof node === "object" && node.kind === "call";
    const parts = place === MIXED && isCall ? partsOfCall(node, args, sumOf) : undefined;
    return { uses, parts: parts ?? byPlace((at) => (at === place ? node : 0)) };
  });
  return sumOf(value).parts;
}

/** The symbol in the equation of one component, or only its terms at a place: an axis, or MIXED. */
export function symbolOf(terms: Terms, axes: readonly Axis[], t: Real, place?: number): Complex<Real> {
  const { re, im } = terms.symbol({ t, wavenumbers: wavenumberBindings(waveVector(axes)) });
  return place === undefined ? { re, im } : { re: partsOf(re)[place], im: partsOf(im)[place] };
}
