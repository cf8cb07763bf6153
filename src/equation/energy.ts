// The energy densities of pointwise terms N that are a gradient: 2 Re of the integral of conj(u) N(s u) over s from 0 to 1.
// That is exact for powers of the components, and otherwise comes from a quadrature to rounding level.
import { imaginary, plus, type Real, real, square, times } from "../fields/algebra.js";
import { meanValue } from "../fields/formulas/antiderivative.js";
import { select } from "../fields/formulas/graph.js";
import { type Bindings, lower } from "../fields/formulas/lower.js";
import type { Formula, Variable } from "../problem/formula/expression.js";
import { isDensity } from "../problem/formula/variables.js";
import type { Equation, FieldSource } from "../problem/problem.js";
import { selfFieldsOf } from "./conservation.js";
import { componentsAt, densitiesAt, densityAt, givenAt, type Local } from "./local.js";

/** Noise has no energy. A field that the components make counts half, since each pair of points is met twice. */
function forEnergy(equation: Equation, at: Local): Local {
  const named: Bindings = { ...at.named };
  for (const { name } of equation.noises ?? []) named[name] = 0;
  for (const { name } of selfFieldsOf(equation)) {
    const field = named[name];
    if (field !== undefined) named[name] = times(1 / 2, real(field));
  }
  return { ...at, named };
}

/** The mean over s from 0 to 1 of a function of some variables, which are scaled by the factors that s gives them. */
function meanAlongRay(
  names: readonly Variable[],
  { t, ...bindings }: Bindings,
  factorOf: (name: Variable, s: Real) => Real,
  integrand: (scaled: Bindings, s: Real) => Real,
): Real {
  const known = [...new Set(names)].filter((name) => bindings[name] !== undefined);
  const parts = known.flatMap((name) => [real(bindings[name] ?? 0), imaginary(bindings[name] ?? 0)]);
  function at(s: Real, time: Real, given: readonly Real[]): Real {
    const scaled = known.map((name, index) => {
      const [re, im] = [2 * index, 2 * index + 1].map((part) => (parts[part] === 0 ? 0 : given[part]));
      return [name, times(factorOf(name, s), { re, im })];
    });
    return integrand({ ...Object.fromEntries(scaled), t: time }, s);
  }
  return meanValue(at, 0, 1, real(t ?? 0), parts);
}

/** With no `component`, the term stands in all alike. */
export function potentialEnergy(equation: Equation, V: FieldSource, at: Local, component?: number): Real {
  return times(lower(V, givenAt(forEnergy(equation, at))).re, densityAt(at, component));
}

/** For g, the integral is one over the share s^2 of the densities. */
export function nonlinearEnergy(equation: Equation, g: Formula, at: Local, component?: number): Real {
  const mean = meanAlongRay(
    g.variables,
    densitiesAt(equation.components, forEnergy(equation, at)),
    (name, share) => (isDensity(name) ? share : 1),
    (scaled) => lower(g, scaled).re,
  );
  const rho = densityAt(at, component);
  return select(rho, times(rho, mean), 0);
}

export function couplingEnergy(equation: Equation, C: Formula, at: Local, component: number): Real {
  const { components } = equation;
  const bindings = componentsAt(components, forEnergy(equation, at));
  // No formula has a name with a space, so this copy of u is not scaled.
  const [own, value] = ["own component", at.u?.[component] ?? 0];
  const mean = meanAlongRay(
    [...C.variables, own],
    { ...bindings, [own]: { re: real(value), im: imaginary(value) } },
    (name, s) => (isDensity(name) ? square(s) : components.includes(name) ? s : 1),
    (scaled) => {
      const [u, { re, im }] = [scaled[own] ?? 0, lower(C, scaled)];
      return plus(times(real(u), re), times(imaginary(u), im));
    },
  );
  return select(densityAt(at, component), times(2, mean), 0);
}
