// From a user's formula to graphs of its real and imaginary parts.
import type { Complex } from "../../complex.js";
import type { Expression, Operation, Variable } from "../../problem/formula/expression.js";
import type { FieldSource } from "../../problem/problem.js";
import * as complex from "./complex-functions.js";
import type { Real } from "./graph.js";
import * as real from "./graph.js";
import * as functions from "./real-functions.js";

const ON_REALS: Record<Operation, (a: Real, b: Real, c: Real) => Real> = {
  ...real,
  ...functions,
  greater: (a, b) => real.less(b, a),
  greaterOrEqual: (a, b) => real.lessOrEqual(b, a),
  notEqual: (a, b) => real.subtract(1, real.equal(a, b)),
  real: (a) => a,
  imag: () => 0,
  conj: (a) => a,
  arg: (a) => complex.argument({ re: a, im: 0 }),
};

const realValued = (re: Real): Complex<Real> => ({ re, im: 0 });
const areEqual = (a: Complex<Real>, b: Complex<Real>): Real =>
  real.multiply(real.equal(a.re, b.re), real.equal(a.im, b.im));

/** The parser lets no complex value reach the other operations. */
const ON_COMPLEX: Partial<Record<Operation, (a: Complex<Real>, b: Complex<Real>, c: Complex<Real>) => Complex<Real>>> =
  {
    ...complex,
    select: (condition, a, b) => complex.select(condition.re, a, b),
    equal: (a, b) => realValued(areEqual(a, b)),
    notEqual: (a, b) => realValued(real.subtract(1, areEqual(a, b))),
    abs: (a) => realValued(complex.modulus(a)),
    arg: (a) => realValued(complex.argument(a)),
    real: (a) => realValued(a.re),
    imag: (a) => realValued(a.im),
  };

/** Variables that are not bound are coordinates of the mesh, or the time. An absent source is zero. */
export function lower(source: FieldSource | undefined, bindings: Partial<Record<Variable, Real>> = {}): Complex<Real> {
  if (!source) return realValued(0);
  if (source.kind === "array") {
    const part = (part: 0 | 1): Real => ({ kind: "array", array: source, part });
    return { re: part(0), im: source.complex ? part(1) : 0 };
  }
  const visit = real.memoized((tree: Expression): Complex<Real> => {
    if (tree.kind === "number") return { re: tree.re, im: tree.im };
    if (tree.kind === "variable") {
      return realValued(bindings[tree.name] ?? (tree.name === "t" ? real.TIME : real.coordinate(tree.name)));
    }
    const [a, b = a, c = a] = tree.args.map(visit);
    const onComplex = tree.args.some((argument) => argument.complex) ? ON_COMPLEX[tree.operation] : undefined;
    return onComplex ? onComplex(a, b, c) : realValued(ON_REALS[tree.operation](a.re, b.re, c.re));
  });
  return visit(source.tree);
}
