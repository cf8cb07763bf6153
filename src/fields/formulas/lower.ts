// From a user's formula to graphs of its real and imaginary parts.
import type { Complex } from "../../complex.js";
import type { BuiltIn, Formula, Variable, ZeroWall } from "../../problem/formula/expression.js";
import { boundedTablesIn, isLookup } from "../../problem/formula/lookup.js";
import { isPolynomialIn, vanishesAt } from "../../problem/formula/nodes.js";
import { type Arithmetic, Computation, hasEdge } from "../../problem/formula/rounding.js";
import * as special from "../../problem/formula/special.js";
import { isDensity } from "../../problem/formula/variables.js";
import type { FieldSource } from "../../problem/problem.js";
import * as complex from "./complex-functions.js";
import type { Real } from "./graph.js";
import * as real from "./graph.js";
import { lookUp, notingOverrun } from "./lookups.js";
import * as functions from "./real-functions.js";

const GRAPHS: special.Reals<Real> & special.Ring<Real> = {
  ...real,
  ...functions,
  constant: (value) => value,
  choose: (condition, a, b) => real.select(condition, a(), b()),
};

const ON_REALS: Record<BuiltIn, (a: Real, b: Real, c: Real) => Real> = {
  ...real,
  ...functions,
  erf: (a) => special.erf(GRAPHS, a),
  erfc: (a) => special.erfc(GRAPHS, a),
  besselj: (order, a) => special.besselj(GRAPHS, order as number, a),
  hermite: (order, a) => special.hermite(GRAPHS, order as number, a),
  laguerre: (order, alpha, a) => special.laguerre(GRAPHS, order as number, alpha, a),
  normalize() {
    throw new Error("normalize has not been given its factor");
  },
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

const COMPLEX_GRAPHS: special.Ring<Complex<Real>> = { ...complex, constant: realValued };

/** The parser lets no complex value reach the other operations. */
const ON_COMPLEX: Partial<Record<BuiltIn, (a: Complex<Real>, b: Complex<Real>, c: Complex<Real>) => Complex<Real>>> = {
  ...complex,
  hermite: (order, a) => special.hermite(COMPLEX_GRAPHS, order.re as number, a),
  laguerre: (order, alpha, a) => special.laguerre(COMPLEX_GRAPHS, order.re as number, alpha, a),
  select: (condition, a, b) => complex.select(condition.re, a, b),
  equal: (a, b) => realValued(areEqual(a, b)),
  notEqual: (a, b) => realValued(real.subtract(1, areEqual(a, b))),
  abs: (a) => realValued(complex.modulus(a)),
  arg: (a) => realValued(complex.argument(a)),
  real: (a) => realValued(a.re),
  imag: (a) => realValued(a.im),
};

export type Bindings = Partial<Record<Variable, Real | Complex<Real>>>;

const isOn = ({ name, at }: ZeroWall): Real => real.equal(real.coordinate(name), at);

/** 1 on any of the walls, and 0 elsewhere. */
export function onWalls(walls: readonly ZeroWall[]): Real {
  const alongAxes = ["x", "y", "z"].map((axis) =>
    walls
      .filter(({ name }) => name === axis)
      .map(isOn)
      .reduce(real.add, 0),
  );
  return alongAxes.reduce((either, each) =>
    either === 0 || each === 0 ? real.add(either, each) : real.max(either, each),
  );
}

/** Coordinates that take a point on a wall for the one beside it. They depend on one axis each, so they cost a step nothing. */
function besideWalls(walls: readonly ZeroWall[]): Bindings {
  const moved: Record<string, Real> = {};
  for (const wall of walls)
    moved[wall.name] = real.select(isOn(wall), wall.beside, moved[wall.name] ?? real.coordinate(wall.name));
  return moved;
}

function bound(name: Variable, { [name]: value }: Bindings): Complex<Real> {
  if (value !== undefined) return typeof value === "object" && "re" in value ? value : realValued(value);
  if (name === "t") return realValued(real.TIME);
  if (["x", "y", "z"].includes(name)) return realValued(real.coordinate(name));
  throw new Error(`a formula needs a value for ${name}`);
}

function graphArithmetic(bindings: Bindings): Arithmetic<Complex<Real>> {
  return {
    number: (re, im = 0) => ({ re, im }),
    variable: (name) => bound(name, bindings),
    apply(operation, args, isComplex) {
      if (isLookup(operation))
        return lookUp(
          operation,
          args.map(({ re }) => re),
        );
      const [a, b = a, c = a] = args;
      const onComplex = isComplex ? ON_COMPLEX[operation] : undefined;
      return onComplex ? onComplex(a, b, c) : realValued(ON_REALS[operation](a.re, b.re, c.re));
    },
  };
}

/** Whether a nonlinearity may be singular where the density is 0. The usual ones are not, and need no guard. */
function needsDensity({ tree, variables }: Formula): boolean {
  return variables.some((name) => isDensity(name) && !isPolynomialIn(tree, name) && !vanishesAt(tree, name, 0));
}

/** The coordinates of the mesh and the time need no binding. An absent source is zero. */
export function lower(source: FieldSource | number | undefined, bindings: Bindings = {}): Complex<Real> {
  if (typeof source !== "object") return realValued(source ?? 0);
  if (source.kind === "array") {
    const part = (part: 0 | 1): Real => ({ kind: "array", array: source, part });
    return { re: part(0), im: source.complex ? part(1) : 0 };
  }
  const { tree, start, zeroWalls = [] } = source;
  const arithmetic = graphArithmetic({ ...besideWalls(zeroWalls), ...bindings });
  const computation = new Computation(arithmetic, hasEdge(tree), start);
  let value = computation.value(tree);
  for (const { operation, args } of boundedTablesIn(tree)) {
    const place = computation.value(args[0]).re;
    value = { re: notingOverrun(value.re, operation, place), im: notingOverrun(value.im, operation, place) };
  }
  return zeroWalls.length > 0 && needsDensity(source)
    ? complex.select(onWalls(zeroWalls), realValued(0), value)
    : value;
}
